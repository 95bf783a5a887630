import { damage, refusal } from "../../events/errors.js";
import { savedPassword, savePassword } from "../home/log-password.js";
import { type Paths, pathsOf } from "../home/paths.js";
import { HOME_FORMAT, readSettings, writeSettings } from "../home/settings.js";
import type { Derive, Site } from "../home/site.js";
import { DeferredLog } from "../log/deferred-log.js";
import type { EventLog } from "../log/event-log.js";
import { type LogAddress, parseLogUrl } from "../log/log-url.js";
import { openLogAt } from "../log/open-log.js";
import { SqliteLog } from "../log/sqlite-log.js";
import { type Clock, systemClock } from "../ports/clock.js";
import { type FileSystem, makeDurableDirectory } from "../ports/file-system.js";
import { nodeFileSystem } from "../ports/node-file-system.js";
import { nodeProcesses } from "../ports/node-processes.js";
import type { Processes } from "../ports/processes.js";

export interface SitePorts {
  readonly files?: FileSystem;
  readonly clock?: Clock;
  readonly processes?: Processes;
  /** In place of the home's own SQLite log. */
  readonly log?: EventLog;
  readonly poolBytes?: number;
}

export const DEFAULT_POOL_BYTES = 128 * 2 ** 20;

/** Most views never pass one of these events, so their code is loaded when one does. */
async function replay(...[view, event]: Parameters<Derive>): ReturnType<Derive> {
  switch (event.type) {
    case "LoadCompleted":
      return (await import("../load/replay-load.js")).replayLoad(view, event);
    case "TakeoverCommitted":
      return (await import("../reorg/replay-takeover.js")).replayTakeover(view, event);
    case "DatabaseRecovered":
      return (await import("../recovery/replay-recovery.js")).replayRecovery(view, event);
  }
}

const derive: Derive = async (view, event) => {
  const image = await replay(view, event);
  if (image.digest === event.data.digest) return image;
  throw damage(
    "REPLAY_FAILED",
    `replaying job ${event.job} gives content digest ${image.digest}, but @${event.position} ` +
      `recorded ${event.data.digest}`,
  );
};

function openLog(files: FileSystem, paths: Paths, shared: LogAddress | undefined): EventLog {
  if (shared) {
    const password = () => shared.password ?? savedPassword(paths);
    return new DeferredLog(() => openLogAt({ ...shared, password: password() }));
  }
  if (files.size(paths.log) !== undefined) return new SqliteLog(paths.log);
  throw damage("LOG_DAMAGED", `${paths.log} is missing; restore it from a backup`);
}

/** Puts a home's parts together. */
export function openSite(directory: string, ports: SitePorts = {}): Site {
  const { files = nodeFileSystem, clock = systemClock, processes = nodeProcesses } = ports;
  const paths = pathsOf(directory);
  const { log: url } = readSettings(files, paths);
  const shared = url ? parseLogUrl(url) : undefined;
  const { log = openLog(files, paths, shared), poolBytes = DEFAULT_POOL_BYTES } = ports;
  return { paths, files, clock, processes, poolBytes, derive, log, sharedLog: shared?.url };
}

/** The settings are written last: until they are there, the directory is not a home. */
export async function createSite(
  directory: string,
  { files = nodeFileSystem, log, url }: SitePorts & { readonly url?: string } = {},
) {
  const paths = pathsOf(directory);
  if (files.size(paths.settings) !== undefined) {
    throw refusal(
      "HOME_EXISTS",
      `${paths.home} is a reconlog home already; use it, or name another`,
    );
  }
  const shared = url === undefined ? undefined : parseLogUrl(url);
  // First, so that a log which cannot be reached leaves nothing behind.
  if (shared) await (await openLogAt(shared, { create: true })).close();
  if (files.size(paths.home) === undefined) makeDurableDirectory(files, paths.home);
  files.makeDirectory(paths.snapshots);
  if (shared) savePassword(paths, shared.password);
  else if (!log) await new SqliteLog(paths.log, { create: true }).close();
  writeSettings(files, paths, { format: HOME_FORMAT, log: shared?.url });
}
