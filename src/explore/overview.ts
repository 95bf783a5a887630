/** Each database and partition as RECON and the catalog have it at a moment. */
import { primaryIndexOf } from "../../events/definitions.js";
import { isRebuilt, isRestorable, partitionsOf } from "../../projections/recon/queries.js";
import type { DbRecord, PartitionDbRecord } from "../../projections/recon/records.js";
import type { State } from "../../projections/state.js";
import { pdfRecords } from "../catalog/pdf.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { describeKey } from "../haldb/planning/report.js";
import type { Site } from "../home/site.js";
import { databaseNames, type Page, pageOf, stateAt } from "./overview-state.js";
import { flagsOf } from "./recon-records.js";

export interface Standing {
  readonly name: string;
  /** A database has each flag that any of its partitions has, and says how many do. */
  readonly flags: readonly { readonly name: string; readonly partitions?: number }[];
  /** The oldest among its data sets' newest copies that can be restored. */
  readonly lastCopy?: string;
  /** The data sets that are copied, and how many of them have no such copy. */
  readonly dataSets: number;
  readonly uncopied: number;
  /** The newest REORG record. */
  readonly lastReorganization?: string;
}

export interface DatabaseRow extends Standing {
  readonly organization: string;
  /** Partitioned by PDF, of which RECON knows nothing. */
  readonly pdf: boolean;
  readonly defined: boolean;
  readonly registered: boolean;
  /** The database that this one is an index of. */
  readonly indexOf?: { readonly db: string; readonly primary: boolean };
  readonly partitions: number;
}

export interface PartitionRow extends Standing {
  readonly highKey: string;
}

export interface Overview extends Page<DatabaseRow> {
  readonly time: string;
  /** Whatever the name. */
  readonly databases: number;
}

export async function overview(
  site: Site,
  { at, name = "", page = 1 }: { at?: string; name?: string; page?: number },
): Promise<Overview> {
  const { head, state } = await stateAt(site, at);
  const all = databaseNames(state);
  const named = all.filter((db) => db.includes(name.trim().toUpperCase()));
  return {
    time: formatIsoTime(head.time),
    databases: all.length,
    ...pageOf(named, page, (db) => databaseRow(state, db)),
  };
}

/** In key order. */
export async function overviewPartitions(
  site: Site,
  { at, db, page = 1 }: { at?: string; db: string; page?: number },
): Promise<Page<PartitionRow>> {
  const { state } = await stateAt(site, at);
  return pageOf(partitionRecords(state, db), page, (record) => ({
    ...historyOf(state, record.name, [record]),
    flags: flagsOf(record).map((name) => ({ name })),
    highKey: record.partition.highKey && describeKey(record.partition.highKey),
  }));
}

export function partitionRecords({ catalog, recon }: State, db: string): PartitionDbRecord[] {
  const dbd = catalog.databases[db];
  return dbd?.parts ? pdfRecords(dbd, catalog, recon.databases[db]) : partitionsOf(recon, db);
}

function databaseRow(state: State, name: string): DatabaseRow {
  const { catalog, recon } = state;
  const [dbd, record] = [catalog.databases[name], recon.databases[name]];
  const known = dbd ?? record?.organization;
  const partitions = partitionsOf(recon, name);
  const own = record ? flagsOf(record) : [];
  const theirs = partitions.flatMap(flagsOf);
  return {
    ...historyOf(state, name, record ? [record, ...partitions] : []),
    flags: [...new Set([...own, ...theirs])].map((flag) => ({
      name: flag,
      partitions: own.includes(flag) ? undefined : theirs.filter((each) => each === flag).length,
    })),
    organization: known ? `${known.access}/${known.method}` : `TYPE=${record?.type}`,
    pdf: dbd?.parts !== undefined,
    defined: dbd !== undefined,
    registered: record !== undefined,
    indexOf: indexOf(state, name),
    partitions: dbd?.parts?.length ?? partitions.length,
  };
}

function indexOf({ catalog: { databases } }: State, name: string): DatabaseRow["indexOf"] {
  const dbd = databases[name];
  if (dbd?.indexed) return { db: dbd.indexed, primary: false };
  const owner = Object.values(databases).find((each) => primaryIndexOf(each)?.dbd === name);
  return owner && { db: owner.name, primary: true };
}

function historyOf({ recon }: State, name: string, records: readonly DbRecord[]) {
  const all = records.flatMap(({ dataSets }) => dataSets);
  const copied = all.filter((dataSet) => !isRebuilt(recon, dataSet));
  const copies = copied.flatMap(
    ({ imageCopies }) => imageCopies.findLast(isRestorable)?.time ?? [],
  );
  const reorganizations = all.flatMap((dataSet) => dataSet.reorganizations.at(-1)?.time ?? []);
  return {
    name,
    lastCopy: copies.length > 0 ? formatIsoTime(Math.min(...copies)) : undefined,
    dataSets: copied.length,
    uncopied: copied.length - copies.length,
    lastReorganization:
      reorganizations.length > 0 ? formatIsoTime(Math.max(...reorganizations)) : undefined,
  };
}
