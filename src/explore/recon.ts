/** RECON at a moment: a page of its records, and one record in full. */
import type { State } from "../../projections/state.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { namesUnder } from "../history/events.js";
import type { Site } from "../home/site.js";
import { type Fields, fieldsOf } from "./event-fields.js";
import { databaseNames, type Page, pageOf, stateAt } from "./overview-state.js";
import { RECORD_KINDS, type ReconRecord, type RecordKind, reconRecords } from "./recon-records.js";

export interface RecordRow extends Pick<ReconRecord, "kind" | "name" | "ddn" | "flags"> {
  /** Made of its key, so it names the same record at every moment. */
  readonly id: string;
  readonly time?: string;
  readonly detail: string;
}

export interface ReconPage extends Page<RecordRow> {
  /** Of the chosen database's records, whatever kind is chosen. */
  readonly kinds: readonly { readonly kind: RecordKind; readonly count: number }[];
  readonly databases: readonly string[];
}

export interface RecordDetail extends RecordRow, Fields {
  /** As LIST.RECON prints it. */
  readonly listing: readonly string[];
  readonly linesLeftOut: number;
}

const MOST_LINES = 300;

const listed = new WeakMap<State, Map<string, ReconRecord>>();

function recordsOf(state: State): Map<string, ReconRecord> {
  const known = listed.get(state);
  if (known) return known;
  const records = new Map<string, ReconRecord>();
  for (const record of reconRecords(state)) {
    const key = [record.kind, record.name, record.ddn, record.time].filter(Boolean).join(".");
    // Sharing systems can allocate a data set in the same microsecond.
    let id = key;
    for (let twin = 2; records.has(id); twin++) id = `${key}.${twin}`;
    records.set(id, record);
  }
  listed.set(state, records);
  return records;
}

/** A database brings its partitions and primary index, and the logs, groups and subsystems that name them. */
export async function reconPage(
  site: Site,
  { at, db, kind, page = 1 }: { at?: string; db?: string; kind?: RecordKind; page?: number },
): Promise<ReconPage> {
  const { state } = await stateAt(site, at);
  const names = db && namesUnder(state, db.toUpperCase());
  const records = [...recordsOf(state)].filter(
    ([, { about }]) => !names || about.some((name) => names.has(name)),
  );
  const ofKind = (wanted: RecordKind) => records.filter(([, record]) => record.kind === wanted);
  return {
    ...pageOf(kind ? ofKind(kind) : records, page, ([id, record]) => rowOf(id, record)),
    kinds: RECORD_KINDS.map((each) => ({ kind: each, count: ofKind(each).length })),
    databases: databaseNames(state).filter((name) => state.recon.databases[name]),
  };
}

/** Null where RECON does not hold it at that moment. */
export async function reconRecord(
  site: Site,
  { at, id }: { at?: string; id: string },
): Promise<{ readonly record: RecordDetail | null }> {
  const record = recordsOf((await stateAt(site, at)).state).get(id);
  if (!record) return { record: null };
  const lines = record.listing();
  const listing = lines.slice(0, MOST_LINES);
  const linesLeftOut = lines.length - listing.length;
  return { record: { ...rowOf(id, record), ...fieldsOf(record.fields), listing, linesLeftOut } };
}

const rowOf = (id: string, { kind, name, ddn, time, flags, detail }: ReconRecord): RecordRow => ({
  ...{ id, kind, name, ddn, flags },
  time: time === undefined ? undefined : formatIsoTime(time),
  detail: detail(),
});
