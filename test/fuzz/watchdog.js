/** A loop that never yields can be noticed only from another thread, and ended only with its process. */
import { writeSync } from "node:fs";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

export function watchdog(patienceMs) {
  const worker = new Worker(new URL(import.meta.url), { workerData: { patienceMs }, execArgv: [] });
  return { starting: (what) => worker.postMessage(what), stop: () => worker.terminate() };
}

if (!isMainThread && workerData?.patienceMs) {
  let timer;
  parentPort.on("message", (what) => {
    clearTimeout(timer);
    if (!what) return;
    timer = setTimeout(() => {
      writeSync(2, `hangs: ${what}\n`);
      process.kill(process.pid, "SIGKILL");
    }, workerData.patienceMs);
  });
}
