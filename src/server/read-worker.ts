/** The thread that serves reads, each on a view of its own. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { type Home, openHome } from "../api/home.js";
import { openSite } from "../api/open-site.js";
import { encodeItem, line, type Medium } from "./encoding.js";
import { type Arguments, invoke, type Operation } from "./operations/operation.js";
import { OPERATIONS } from "./operations/table.js";
import { type Failure, failureOf, MEDIA } from "./protocol.js";
import type { Question } from "./questions/question.js";
import { questionAt } from "./questions/table.js";
import { unlessAborted } from "./waiting.js";

export interface ReadOrder {
  /** An operation, or the path of a question. */
  readonly name: string;
  readonly given: Arguments;
  readonly medium: Medium;
  /** Takes `ReadReport`s. Each chunk is answered once it has been written; closing it cancels. */
  readonly port: MessagePort;
}

export type ReadReport =
  { readonly chunk: Uint8Array | string } | { readonly done: true } | { readonly failure: Failure };

const CHUNK_BYTES = 2 ** 16;

async function read(home: Home, { name, given, medium, port }: ReadOrder, signal: AbortSignal) {
  const operation = OPERATIONS.find((each) => each.name === name) as Operation;
  const answer = invoke(home, operation, given, { signal });
  if (!operation.yields) {
    const result = await answer;
    port.postMessage({ chunk: line(medium === MEDIA.messages ? { result } : result) });
    return;
  }
  let gathered: Uint8Array[] = [];
  let [bytes, unwritten] = [0, 0];
  let wake = () => {};
  port.on("message", () => {
    unwritten--;
    wake();
  });
  const flush = () => {
    if (bytes === 0) return;
    port.postMessage({ chunk: Buffer.concat(gathered) });
    [gathered, bytes] = [[], 0];
    unwritten++;
  };
  try {
    for await (const item of answer as AsyncIterable<unknown>) {
      // Whatever has gathered goes out when the source has to wait, as a followed log does.
      if (bytes === 0) setImmediate(flush);
      const encoded = Buffer.from(encodeItem(medium, item));
      gathered.push(encoded);
      bytes += encoded.length;
      if (bytes >= CHUNK_BYTES) flush();
      while (unwritten > 2) await unlessAborted(new Promise<void>((go) => (wake = go)), signal);
    }
  } finally {
    flush();
  }
}

async function answer(question: Question, { given, port }: ReadOrder, signal: AbortSignal) {
  // Lets a closed port be heard, so that questions which were overtaken in the queue cost nothing.
  await nextTurn();
  signal.throwIfAborted();
  const site = openSite(workerData);
  const result = await question.answer(site, given).finally(() => site.log.close());
  port.postMessage({ chunk: line(result) });
}

parentPort?.on("message", async (order: ReadOrder) => {
  const cancel = new AbortController();
  order.port.on("close", () => cancel.abort()).on("message", () => {});
  let report: ReadReport = { done: true };
  try {
    const question = questionAt(order.name);
    if (question) await answer(question, order, cancel.signal);
    else {
      const home = await openHome(workerData);
      await read(home, order, cancel.signal).finally(() => home.close());
    }
  } catch (error) {
    report = { failure: failureOf(error) };
    if (report.failure.exitCode === 16 && !cancel.signal.aborted) console.error(error);
  }
  order.port.postMessage(report);
  parentPort?.postMessage("ended");
});
