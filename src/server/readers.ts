import { once } from "node:events";
import { MessageChannel, Worker } from "node:worker_threads";
import { refusal } from "../../events/errors.js";
import type { Arguments } from "./operations/operation.js";
import { errorOf, LIMITS } from "./protocol.js";
import type { ReadOrder, ReadReport } from "./read-worker.js";
import type { Reply } from "./reply.js";
import { unlessAborted } from "./waiting.js";

const THREADS = 4;
/** How long a cancelled read gets to remove its temporary files. */
const TIDYING_MS = 1000;

interface Thread {
  readonly worker: Worker;
  /** Counts a cancelled read too, until the thread is really free of it. */
  reads: number;
  /** It serves only the reads that name it. */
  readonly name?: string;
}

/** Reads compute without yielding, so they run on other threads than the writer's. */
export class Readers {
  private readonly threads = new Set<Thread>();

  constructor(private readonly directory: string) {}

  async read(name: string, given: Arguments, reply: Reply, threadName?: string): Promise<void> {
    const thread = this.leastBusy(threadName);
    const { port1: port, port2 } = new MessageChannel();
    const order: ReadOrder = { name, given, medium: reply.medium, port: port2 };
    thread.worker.postMessage(order, [port2]);
    thread.reads++;
    const ended = new Promise<void>((resolve, reject) => {
      let written = Promise.resolve();
      port.on("close", () => reject(new Error("the thread of this read ended")));
      port.on("message", (report: ReadReport) => {
        written = written.then(async () => {
          if (reply.signal.aborted) return;
          if ("done" in report) return resolve();
          if ("failure" in report) return reject(errorOf(report.failure));
          await reply.write(report.chunk);
          port.postMessage("written");
        });
      });
    });
    await unlessAborted(ended, reply.signal).finally(() => port.close());
  }

  async close(): Promise<void> {
    const signal = AbortSignal.timeout(TIDYING_MS);
    for (const thread of [...this.threads]) {
      while (thread.reads > 0 && !signal.aborted) {
        await once(thread.worker, "message", { signal }).catch(() => {});
      }
      await thread.worker.terminate();
    }
  }

  private leastBusy(name: string | undefined): Thread {
    const all = [...this.threads].sort((a, b) => a.reads - b.reads);
    if (all.reduce((sum, { reads }) => sum + reads, 0) >= LIMITS.reads) {
      throw refusal("SERVER_BUSY", `${LIMITS.reads} reads are under way; try again later`);
    }
    const threads = all.filter((thread) => thread.name === name);
    const [best] = threads;
    if (best && (name || best.reads === 0 || threads.length === THREADS)) return best;
    const options = { workerData: this.directory, execArgv: [] };
    const worker = new Worker(new URL("./read-worker.js", import.meta.url), options);
    const thread = { worker, reads: 0, name };
    worker.on("message", () => thread.reads--);
    worker.on("error", console.error);
    worker.on("exit", () => this.threads.delete(thread));
    this.threads.add(thread);
    return thread;
  }
}
