/** A worker thread's life: one task on its own view of a home. */
import { setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { ReconlogError } from "../../events/errors.js";
import type { InspectionOrder } from "../check/inspect-stores.js";
import type { OnProgress } from "../home/progress.js";
import type { Site } from "../home/site.js";
import type { ShadowOrder } from "../reorg/build-shadow.js";
import { openSite } from "./open-site.js";
import { otherCores, type ThreadMessage, type ThreadOrder } from "./threads.js";

const shadows = () => import("../reorg/build-shadow.js");

const TASKS = {
  buildShadow: async (site: Site, order: ShadowOrder, report: OnProgress) =>
    (await shadows()).buildShadow(site, order, report, otherCores(site, "reloadShadow")),
  reloadShadow: async (site: Site, order: ShadowOrder) =>
    (await shadows()).reloadShadow(site, order),
  inspectStores: async (site: Site, order: InspectionOrder) =>
    (await import("../check/inspect-stores.js")).inspectAt(site, order),
};

const { home, poolBytes, task, order } = workerData as ThreadOrder;
const send = (message: ThreadMessage) => parentPort?.postMessage(message);

// Only Linux gives each thread a priority of its own. A commit then never waits for a core.
if (process.platform === "linux" && task !== "inspectStores") {
  try {
    setPriority(5);
  } catch {
    // The process has a lower one already.
  }
}

try {
  const site = openSite(home, { poolBytes });
  try {
    send({ result: await TASKS[task](site, order as never, (progress) => send({ progress })) });
  } finally {
    await site.log.close();
  }
} catch (error) {
  if (!(error instanceof ReconlogError)) throw error;
  const { code, message, exitCode } = error;
  send({ failed: { code, message, exitCode } });
}
