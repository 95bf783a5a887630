import { execFileSync } from "node:child_process";

export async function rate(count, work) {
  const started = performance.now();
  await work();
  const seconds = (performance.now() - started) / 1000;
  return { perSecond: count / seconds, seconds };
}

/** Waits for write-back, so that no measurement pays for what came before it. */
export function settle() {
  execFileSync("sync");
}

/** Of this process so far, with its threads. */
export const peakMb = () => process.resourceUsage().maxRSS / 1024;
