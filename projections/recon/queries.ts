import type { DataSetName } from "../../events/recon-events.js";
import type { Micros, Position } from "../../events/values.js";
import type {
  AccumulationGroup,
  AllocRecord,
  DataSetSet,
  DbdsRecord,
  DbRecord,
  ImageRecord,
  PartitionDbRecord,
  PartitionRecord,
  PrilogRecord,
  Recon,
} from "./records.js";

export const findDataSet = (recon: Recon, { db, ddn }: DataSetName): DbdsRecord | undefined =>
  recon.databases[db]?.dataSets.find((dataSet) => dataSet.ddn === ddn);

export const allDataSets = (recon: Recon): DbdsRecord[] =>
  Object.values(recon.databases).flatMap(({ dataSets }) => dataSets);

export const findLog = (recon: Recon, start: Micros, ssid?: string): PrilogRecord | undefined =>
  recon.logs.findLast((log) => log.start === start && (ssid === undefined || log.ssid === ssid));

/** Orders high keys as if both were padded with X'FF'. */
export function compareHighKeys(a: string, b: string): number {
  const [left, right] = [a.padEnd(b.length, "f"), b.padEnd(a.length, "f")];
  return left < right ? -1 : Number(left > right);
}

/** In key order. */
export const partitionsOf = (recon: Recon, master: string): PartitionDbRecord[] =>
  Object.values(recon.databases)
    .filter((record): record is PartitionDbRecord => record.partition?.master === master)
    .sort((a, b) => compareHighKeys(a.partition.highKey, b.partition.highKey));

/** A record with the partitions that it governs, if it is a HALDB master. */
export const withPartitions = (recon: Recon, record: DbRecord): DbRecord[] =>
  record.type === "HALDB" ? [record, ...partitionsOf(recon, record.name)] : [record];

export const sameDataSet = (a: DataSetName, b: DataSetName): boolean =>
  a.db === b.db && a.ddn === b.ddn;

export const accumulationGroupOf = (
  recon: Recon,
  name: DataSetName,
): AccumulationGroup | undefined =>
  Object.values(recon.accumulationGroups).find(({ members }) =>
    members.some((member) => sameDataSet(member, name)),
  );

/** An allocation without a DEALLOC runs until its log closes. Undefined while it has no end. */
export const endOfAllocation = (recon: Recon, allocation: AllocRecord): Micros | undefined =>
  allocation.deallocated ?? findLog(recon, allocation.logStart)?.stop;

export const isFinished = ({
  concurrent,
  stop,
}: Pick<ImageRecord, "concurrent" | "stop">): boolean => !concurrent || stop !== undefined;

export const isRestorable = (copy: ImageRecord): boolean =>
  isFinished(copy) &&
  !copy.nonstandard &&
  !(copy.invalid && (copy.duplicate?.invalid ?? !copy.duplicate));

/** Whether a copy that the recovery utility can restore was begun after `time`. */
export const copiedSince = ({ imageCopies }: DbdsRecord, time: number): boolean =>
  imageCopies.some((copy) => copy.time > time && isRestorable(copy));

/** The last offline reorganization or point-in-time recovery, before which no copy is of use. */
export const lastBreak = ({ reorganizations, recoveries }: DbdsRecord): number =>
  Math.max(
    reorganizations.findLast(({ online }) => !online)?.time ?? 0,
    recoveries.findLast(({ pitr }) => pitr)?.time ?? 0,
  );

/** A partition's ILDS and primary index are rebuilt from its data, and never copied. */
export const isRebuilt = (recon: Recon, { db, ddn }: DataSetName): boolean =>
  recon.databases[db]?.type === "PART" && /[LXY]$/.test(ddn);

/** While a cursor is active, the input. */
export const activeSet = ({ switches = [] }: PartitionRecord, at?: Position): DataSetSet =>
  switches.findLast(({ position }) => at === undefined || position <= at)?.active ?? "A-J";

export const otherSet = (set: DataSetSet): DataSetSet => (set === "A-J" ? "M-V" : "A-J");

export const partitionDsn = (dsnPrefix: string, letter: string, id: number): string =>
  `${dsnPrefix}.${letter}${String(id).padStart(5, "0")}`;
