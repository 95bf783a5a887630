import { join } from "node:path";
import { ReconlogError, refusal } from "../../../events/errors.js";
import { toHex } from "../../../events/values.js";
import { lockHome } from "../../home/lock.js";
import type { Site } from "../../home/site.js";
import { requireWholeLog } from "../../home/witness.js";
import { ORIGIN } from "../../log/chain.js";
import { copyLog } from "../../log/copy-log.js";
import type { EventLog, Head } from "../../log/event-log.js";
import { parseLogUrl } from "../../log/log-url.js";
import { openLogAt } from "../../log/open-log.js";
import { SqliteLog } from "../../log/sqlite-log.js";
import { chunksOf, type Input, nameOf } from "../input.js";
import type { Watched } from "../options.js";
import { MethodGroup } from "./group.js";

export interface LogTransfer {
  /** The log that was written to, without its password. */
  readonly log: string;
  /** Its head, after its whole chain was verified. */
  readonly position: number;
  readonly hash: string;
  /** The events that it lacked. */
  readonly added: number;
}

export interface LogStatus {
  readonly log: string;
  /** Where the log ends. */
  readonly head: number;
  /** How far this home's projections have come. */
  readonly position: number;
  readonly lagEvents: number;
  /** The time that those events span. */
  readonly lagMs: number;
}

const logName = ({ sharedLog, paths }: Site) => sharedLog ?? paths.log;

/** When the first commit after `from` was made. */
async function timeAfter(log: EventLog, from: Head, end: Head): Promise<number> {
  for await (const [next] of log.read(from.position, end.position)) if (next) return next.time;
  return end.time;
}

async function transfer(source: EventLog, target: EventLog, log: string, { onProgress }: Watched) {
  const { head, added } = await copyLog(source, target, log, (done, total) =>
    onProgress?.({ phase: "Copy log", done, total, unit: "events" }),
  );
  return { log, position: head.position, hash: toHex(head.hash), added };
}

/** @internal After a change has been made, what stops its replay must not read as a refusal of it. */
export async function warningsOfCatchUp(home: LogMethods, options: Watched): Promise<string[]> {
  try {
    await home.catchUp(options);
    return [];
  } catch (error) {
    if (!(error instanceof ReconlogError) || error.exitCode !== 8) throw error;
    return [`${error.message}. Then run "reconlog log sync"`];
  }
}

/** @internal For what must not mix with a history that is in use. */
export async function requireEmptyLog(url: string): Promise<void> {
  const address = parseLogUrl(url);
  const log = await openLogAt(address, { create: true });
  const { position } = await log.head().finally(() => log.close());
  if (position === 0) return;
  throw refusal("LOG_IN_USE", `${address.url} has ${position} events already; name an empty log`);
}

/** Moving its history, and for sharing it with other homes. */
export class LogMethods extends MethodGroup {
  /** The history up to now as a file's bytes, which are verified as they are read. */
  async exportLog(): Promise<{
    readonly position: number;
    readonly hash: string;
    readonly content: AsyncIterable<Uint8Array>;
  }> {
    const { writeExport } = await import("../../log/export-file.js");
    const { log } = this.session.site;
    await requireWholeLog(this.session.site);
    const head = await log.head();
    return { position: head.position, hash: toHex(head.hash), content: writeExport(log, head) };
  }

  /** Adds what this home's log lacks of an export, once all of the export has proved sound. */
  async importLog(
    input: Input,
    options: Watched = {},
  ): Promise<LogTransfer & { readonly warnings: readonly string[] }> {
    const { readExport } = await import("../../log/export-file.js");
    const { site } = this.session;
    const directory = site.files.makeTemporaryDirectory();
    let staged: EventLog | undefined;
    try {
      staged = new SqliteLog(join(directory, "log.sqlite"), { create: true });
      let { position } = ORIGIN;
      for await (const commits of readExport(chunksOf(input), nameOf(input))) {
        await staged.append(position, commits);
        position = (await staged.head()).position;
        options.onProgress?.({ phase: "Verify export", done: position, unit: "events" });
      }
      await this.session.releaseWriter();
      const unlock = lockHome(site, "an import");
      const result = await transfer(staged, site.log, logName(site), options).finally(unlock);
      return { ...result, warnings: await warningsOfCatchUp(this, options) };
    } finally {
      await staged?.close();
      site.files.remove(directory);
    }
  }

  /** Adds what the log at `url` lacks of this one, and creates it if need be. */
  async copyLog(url: string, options: Watched = {}): Promise<LogTransfer> {
    const address = parseLogUrl(url);
    await requireWholeLog(this.session.site);
    const target = await openLogAt(address, { create: true });
    return transfer(this.session.site.log, target, address.url, options).finally(() =>
      target.close(),
    );
  }

  /** Builds the data sets, image copies and accumulations of commits that were made elsewhere. */
  async catchUp({ onProgress }: Watched = {}): Promise<LogStatus> {
    const { catchUp } = await import("../../home/catch-up.js");
    const { session } = this;
    await (session.site.sharedLog
      ? session.catchUp(onProgress)
      : catchUp(session.site, onProgress));
    return this.logStatus();
  }

  /** How far this home is behind its log. */
  async logStatus(): Promise<LogStatus> {
    const { savedPosition } = await import("../../home/catch-up.js");
    const { site } = this.session;
    const writer = await this.session.writerIfOpen();
    const position = writer?.view.head.position ?? savedPosition(site);
    const [here, head] = [await site.log.headAt({ position }), await site.log.head()];
    return {
      log: logName(site),
      head: head.position,
      position: here.position,
      lagEvents: head.position - here.position,
      lagMs: Math.round((head.time - (await timeAfter(site.log, here, head))) / 1000),
    };
  }
}
