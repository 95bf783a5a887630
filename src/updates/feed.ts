import { ReconlogError } from "../../events/errors.js";
import { LIMITS } from "../../events/limits.js";
import { readLines, type TextOptions } from "../formats/text/stream.js";
import type { Writer } from "../home/writer.js";
import { parseFeedLine } from "./feed-line.js";
import { Gate } from "./gate.js";
import { changeResolver, type TypedChange } from "./typed-change.js";
import { type Acknowledgement, startCommit, unitTooLarge } from "./unit-of-work.js";

/**
 * Applies a change feed, and acknowledges each commit once it is durable. The commits in one piece
 * of input go to the disk together. A bad line rolls back its own unit of work and ends the feed.
 */
export async function* applyFeed(
  writer: Writer,
  job: string,
  db: string,
  input: { name: string; chunks: AsyncIterable<Uint8Array> } & TextOptions,
  encoding?: string,
): AsyncGenerator<Acknowledgement> {
  // An unknown database is refused even where the feed is empty.
  Gate.to(writer, db);
  const resolve = changeResolver(writer, db, encoding);
  let pending: { change: TypedChange; line: number }[] = [];
  let pendingBytes = 0;
  let inFlight: Promise<Acknowledgement>[] = [];

  const atLine = <T>(line: number, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw error instanceof ReconlogError ? error.at(`${input.name}:${line}`) : error;
    }
  };
  const takePending = () => {
    const taken = pending;
    [pending, pendingBytes] = [[], 0];
    return taken;
  };
  const commit = async () => {
    const changes = takePending();
    const { durable } = await startCommit(writer, job, db, (unit) => {
      for (const { change, line } of changes) atLine(line, () => unit.make(resolve(change)));
    });
    inFlight.push(durable);
  };
  async function* acknowledge() {
    const commits = inFlight;
    inFlight = [];
    for (const durable of commits) yield await durable;
  }

  const release = writer.use(job, { db });
  try {
    for await (const lines of readLines(input.chunks, input.name, input)) {
      for (const { line, text } of lines) {
        const change = atLine(line, () => parseFeedLine(text));
        if ("path" in change) {
          // Until it is resolved, a change by fields is as large as its text.
          if (change.op !== "delete") pendingBytes += change.data?.length ?? text.length;
          const count = pending.push({ change, line });
          if (count > LIMITS.updatesPerUnitOfWork || pendingBytes > LIMITS.bytesPerUnitOfWork) {
            throw unitTooLarge().at(`${input.name}:${line}`);
          }
        } else if (change.op === "commit") await commit();
        else takePending();
      }
      yield* acknowledge();
    }
    if (pending.length > 0) await commit();
  } catch (error) {
    yield* acknowledge();
    throw error;
  } finally {
    release();
  }
  yield* acknowledge();
}
