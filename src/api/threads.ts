import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { ReconlogError } from "../../events/errors.js";
import type { OnProgress, Progress } from "../home/progress.js";
import type { Helpers } from "../home/shares.js";
import type { Site } from "../home/site.js";
import type { ShadowBuilder } from "../reorg/build-shadow.js";

export interface ThreadOrder {
  readonly home: string;
  readonly poolBytes: number;
  readonly task: "buildShadow" | "reloadShadow" | "inspectStores";
  readonly order: unknown;
}

export type ThreadMessage =
  | { readonly progress: Progress }
  | { readonly result: unknown }
  | { readonly failed: Pick<ReconlogError, "code" | "message" | "exitCode"> };

/** Each has its own buffer pools, so more would cost more memory than the time is worth. */
const MOST_THREADS = 4;
/** Below this, starting a thread takes longer than its share of the work. */
const SEGMENTS_FOR_A_THREAD = { reloadShadow: 200_000, inspectStores: 750_000 };

function onThread<Result>(
  { paths, poolBytes }: Site,
  task: ThreadOrder["task"],
  order: unknown,
  onProgress?: OnProgress,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const workerData: ThreadOrder = { home: paths.home, poolBytes, task, order };
    // The flags of the host program, such as --input-type, may not suit a worker.
    const options = { workerData, execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 12 } };
    const worker = new Worker(new URL("./thread-main.js", import.meta.url), options);
    worker.on("message", (message: ThreadMessage) => {
      if ("progress" in message) return onProgress?.(message.progress);
      if ("result" in message) return resolve(message.result as Result);
      const { code, message: reason, exitCode } = message.failed;
      reject(new ReconlogError(code, reason, exitCode));
    });
    worker.on("error", reject);
    worker.on("exit", (code) =>
      reject(new Error(`the thread for ${task} ended with code ${code}`)),
    );
  });
}

/** Builds the shadow on another thread, so that this one goes on committing updates. */
export const buildOnWorker: ShadowBuilder = async (site, order, onProgress) => {
  // Starting a thread takes milliseconds, so whoever shared the job's first commit hears of it first.
  await nextTurn();
  return onThread(site, "buildShadow", order, onProgress);
};

export const otherCores = <Order, Result>(
  site: Site,
  task: keyof typeof SEGMENTS_FOR_A_THREAD,
): Helpers<Order, Result> => ({
  count: Math.min(MOST_THREADS, availableParallelism()) - 1,
  leastSegments: SEGMENTS_FOR_A_THREAD[task],
  run: (order) => onThread(site, task, order),
});
