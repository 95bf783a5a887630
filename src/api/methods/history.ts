import { toHex } from "../../../events/values.js";
import type { AuditResult } from "../../audit/audit.js";
import type { Difference, DiffOptions } from "../../history/diff.js";
import type { EventQuery, LoggedEvent } from "../../history/events.js";
import type { HistoryEntry, HistoryOptions } from "../../history/record-history.js";
import { requireWholeLog } from "../../home/witness.js";
import { verifyLog } from "../../log/chain.js";
import type { Watched } from "../options.js";
import { MethodGroup } from "./group.js";

/** Readers of the log. */
export class HistoryMethods extends MethodGroup {
  /** What differs between two moments, by field. */
  async *diff(db: string, options: DiffOptions): AsyncIterable<Difference> {
    const { diff } = await import("../../history/diff.js");
    yield* diff(this.session.site, db.toUpperCase(), options);
  }

  /** The life of the record with this root key. */
  async *history(
    db: string,
    key: string | Uint8Array,
    options: HistoryOptions = {},
  ): AsyncIterable<HistoryEntry> {
    const { recordHistory } = await import("../../history/record-history.js");
    yield* recordHistory(this.session.site, db.toUpperCase(), key, options);
  }

  /** Derives each reorganization again, of one database or one job or all, and judges it. */
  async audit(subject?: string, options: Watched = {}): Promise<AuditResult> {
    await this.session.catchUp(options.onProgress);
    return (await import("../../audit/audit.js")).audit(this.session.site, subject, options);
  }

  /** The log's events, in order. */
  async *events(query: EventQuery = {}): AsyncIterable<LoggedEvent> {
    const { queryEvents } = await import("../../history/events.js");
    yield* queryEvents(this.session.site, query);
  }

  /**
   * Checks the whole hash chain. Rejects with `LOG_DAMAGED`, naming the place, if it is broken, or if
   * it lacks `head`: a hash that an earlier call gave.
   */
  async verifyLog({
    head,
  }: {
    readonly head?: string;
  } = {}): Promise<{ readonly position: number; readonly hash: string }> {
    const { position, hash } = await verifyLog(this.session.site.log, head);
    await requireWholeLog(this.session.site);
    return { position, hash: toHex(hash) };
  }
}
