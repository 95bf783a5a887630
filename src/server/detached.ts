/** Changes that go on without the client that asked for them, as a page may be closed at any time. */
import { randomUUID } from "node:crypto";
import { z } from "zod";
import { ReconlogError, refusal } from "../../events/errors.js";
import { type Failure, failureOf } from "./protocol.js";

/** Private to the console. POST starts a run, and GET lists them. */
export const RUNS = {
  path: "/console/runs",
  schema: z.strictObject({
    operation: z.enum(["reorganize", "restartReorganization"]),
    /** As the operation's own route takes them. */
    given: z.record(z.string(), z.unknown()),
    awaitsReply: z.boolean().optional(),
  }),
};

export interface DetachedRun {
  readonly id: string;
  readonly operation: string;
  readonly db: string;
  /** Absent while it runs. */
  readonly ended?: string;
  readonly result?: unknown;
  readonly failure?: Failure;
}

const MOST_RUNNING = 32;
const MOST_ENDED = 20;

export class Detached {
  private readonly running = new Map<
    DetachedRun,
    { cancel: AbortController; done: Promise<void> }
  >();
  private ended: DetachedRun[] = [];

  /** Those that run, and then the latest that have ended, newest first. */
  list(): DetachedRun[] {
    return [...this.running.keys(), ...this.ended];
  }

  start(operation: string, db: string, work: (signal: AbortSignal) => Promise<unknown>) {
    if (this.running.size >= MOST_RUNNING) {
      throw refusal("SERVER_BUSY", `${MOST_RUNNING} jobs are running; wait until one has ended`);
    }
    const run: DetachedRun = { id: randomUUID(), operation, db };
    const failed = (error: unknown) => {
      if (!(error instanceof ReconlogError)) console.error(error);
      return { failure: failureOf(error) };
    };
    const cancel = new AbortController();
    const done = work(cancel.signal)
      .then((result) => ({ result }), failed)
      .then((ending) => {
        this.running.delete(run);
        this.ended = [{ ...run, ...ending, ended: new Date().toISOString() }, ...this.ended].slice(
          0,
          MOST_ENDED,
        );
      });
    this.running.set(run, { cancel, done });
    return run;
  }

  /** Cancels them all, and waits until they have cleared up. */
  async stop(): Promise<void> {
    const all = [...this.running.values()];
    for (const { cancel } of all)
      cancel.abort(refusal("SERVER_STOPPING", "the server is stopping"));
    await Promise.all(all.map(({ done }) => done));
  }
}
