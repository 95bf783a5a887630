import type { Recorded } from "../../events/event.js";
import type { DataSetName } from "../../events/recon-values.js";
import { findLog, partitionsOf } from "../../projections/recon/queries.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { type Entries, type MarkKind, recordKey } from "./timeline-entries.js";

const DELETIONS = {
  AllocationDeleted: "allocation",
  ImageCopyDeleted: "copy",
  ReorgDeleted: "reorganization",
  RecoveryDeleted: "recovery",
} as const;

/** These write REORG records, and have entries of their own that say more. */
const NOTIFIERS = new Set(["LoadCompleted", "TakeoverCommitted", "OlrStarted", "OlrCompleted"]);

/** RECON's records, kept when RECON deletes them. Comes before the event is folded into the state. */
export function foldRecords(entries: Entries, event: Recorded, commit: readonly Recorded[]): void {
  const { type, data, time } = event;
  const record = (
    kind: MarkKind,
    title: string,
    of: DataSetName & { readonly time?: number },
    { name = of.ddn, note, to, keys = [] }: Particulars = {},
  ) => {
    const from = of.time ?? time;
    const heading = { kind, title, note, stated: of.time };
    const filed = [recordKey(kind, of, from), `records ${of.db}`, `records ${of.db} ${of.ddn}`];
    entries.add(event, heading, of.db, { name, from, to: to ?? from }, ...filed, ...keys);
  };
  switch (type) {
    case "DataSetAllocated": {
      const log = findLog(entries.state.recon, data.logStart);
      const dsn = log?.dataSets.at(-1)?.dsn;
      record("allocation", "Allocation", data, {
        to: Infinity,
        note: dsn && `Logged on ${dsn}`,
        keys: [`log ${data.logStart}`],
      });
      if (log?.stop !== undefined) entries.presume(`log ${data.logStart}`, log.stop);
      break;
    }
    case "DataSetDeallocated":
      entries.end(recordKey("allocation", data, data.allocated), data.time ?? time);
      break;
    case "LogClosed":
      entries.presume(`log ${data.logStart}`, time);
      break;
    case "LogStopNotified":
      entries.presume(`log ${data.logStart}`, data.stop);
      break;
    case "ImageCopyTaken":
      record("copy", "Image copy", data, { name: data.dsn });
      break;
    case "ImageCopyNotified": {
      const title = data.concurrent ? "Concurrent image copy" : "Image copy";
      const to = data.stop ?? (data.concurrent ? Infinity : undefined);
      record("copy", title, data, { name: data.dsn, to, note: "Made elsewhere, and notified" });
      break;
    }
    case "ImageCopyFinished":
      entries.end(recordKey("copy", data, data.time), data.stop);
      break;
    case "ReorgNotified":
      if (commit.some((other) => NOTIFIERS.has(other.type))) break;
      record("reorganization", "REORG record", data, {
        to: data.stop ?? (data.online ? Infinity : undefined),
      });
      break;
    case "ReorgFinished":
      entries.end(recordKey("reorganization", data, data.time), data.stop);
      break;
    case "RecoveryRecorded": {
      const { target, pitr } = data;
      if (target === undefined) {
        record("recovery", "Full recovery", data);
        break;
      }
      const note = `Back to ${formatIsoTime(target)}`;
      record("recovery", pitr ? "Point-in-time recovery" : "Time-stamp recovery", data, { note });
      const why = "A recovery went back past these updates. They can still be read";
      const heading = { title: "Abandoned span", note: why, stated: target };
      const share = { name: data.ddn, from: target, to: data.time ?? time };
      entries.add(event, { kind: "abandoned", ...heading }, data.db, share);
      break;
    }
    case "ChangesAccumulated": {
      const from = data.time ?? time;
      const note = `Group ${data.group}, with changes up to ${formatIsoTime(data.stop)}`;
      const heading = { title: "Change accumulation", note, stated: data.time };
      for (const db of new Set(data.dataSets.map((part) => part.db))) {
        const share = { name: data.dsn, from, to: from };
        const keys = [`run ${data.group} ${from}`, `group ${data.group}`];
        entries.add(event, { kind: "accumulation", ...heading }, db, share, ...keys);
      }
      break;
    }
    case "AccumulationDeleted":
      entries.drop(`run ${data.group} ${data.time}`, data.cause);
      break;
    case "AllocationDeleted":
    case "ImageCopyDeleted":
    case "ReorgDeleted":
    case "RecoveryDeleted":
      entries.drop(recordKey(DELETIONS[type], data, data.time), data.cause);
      break;
    case "DataSetUnregistered":
      entries.drop(`records ${data.db} ${data.ddn}`, "the deletion of its DBDS record");
      break;
    case "DatabaseUnregistered":
      for (const { name } of [{ name: data.db }, ...partitionsOf(entries.state.recon, data.db)])
        entries.drop(`records ${name}`, "the deletion of its DB record");
      break;
    case "PartitionUnregistered":
      entries.drop(`records ${data.partition}`, "the deletion of its partition");
      break;
    case "AccumulationGroupUnregistered":
      entries.drop(`group ${data.group}`, "the deletion of its group");
      break;
    default:
  }
}

interface Particulars {
  readonly name?: string;
  readonly note?: string;
  readonly to?: number;
  readonly keys?: readonly string[];
}
