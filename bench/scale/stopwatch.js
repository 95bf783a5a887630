import { peakMb } from "../timing.js";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** `cores` is the processor time of all threads, over the time that passed. The peak leaves out
 * the reads that verify the result afterwards. */
export async function timed(work) {
  const [started, usage] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const seconds = (performance.now() - started) / 1000;
  const { user, system } = process.cpuUsage(usage);
  return { result, seconds, cores: (user + system) / 1e6 / seconds, peakMb: peakMb() };
}
