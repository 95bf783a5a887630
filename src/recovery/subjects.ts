import { isRight } from "fp-ts/lib/Either.js";
import { type Dbd, primaryIndexOf } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import { ILDS_LETTER, INDEX_LETTER } from "../../events/layout.js";
import { partitionsOf } from "../../projections/recon/queries.js";
import type { DbdsRecord, DbRecord } from "../../projections/recon/records.js";
import type { State } from "../../projections/state.js";
import { decideStorable } from "../catalog/lookup.js";
import { authorizeAll } from "../dbrc/authorization.js";
import { type Unit, unitsOf } from "../dbrc/units.js";
import { nearest } from "../formats/text/nearest.js";
import { decided } from "../home/decision.js";

/** A partition, or a database without partitions, as recovery sees it. */
export interface Subject {
  /** The database; for a partition, its master. */
  readonly db: string;
  readonly record: DbRecord;
  /** Those that are recovered from copies and logs. */
  readonly dataSets: readonly DbdsRecord[];
  /** Those that are built again from the data instead. */
  readonly rebuilt: readonly DbdsRecord[];
  /** Where this home has copies of its data. Otherwise there are only RECON's records. */
  readonly stored?: { readonly dbd: Dbd; readonly unit: Unit };
}

/** The subjects of databases, partitions and data set groups, each once. */
export function subjectsOf(state: State, names: readonly string[]): Subject[] {
  const records = new Set(names.flatMap((name) => recordsNamed(state, name)));
  const subjects = new Map<string, Subject>();
  const unitsByDb = new Map<string, readonly Unit[]>();
  for (const named of records) {
    const record = indexedBy(state, named) ?? named;
    const db = record.partition?.master ?? record.name;
    if (!unitsByDb.has(db)) unitsByDb.set(db, storedUnits(state, db));
    // The DB record of a PDF database has a unit for each partition.
    const units = unitsByDb.get(db)?.filter(({ records }) => records[0] === record) ?? [];
    const isHere = units
      .flatMap(({ dataSets }) => dataSets)
      .some(({ record }) => record.imageCopies.some(({ content }) => content));
    const found = isHere
      ? units.map((unit) => storedSubject(state, db, unit.partition ?? record, unit))
      : [modelledSubject(named)];
    for (const subject of found) subjects.set(`${subject.db} ${subject.record.name}`, subject);
  }
  return [...subjects.values()];
}

function recordsNamed(state: State, name: string): DbRecord[] {
  const { recon, catalog } = state;
  const record = recon.databases[name];
  if (record?.type === "HALDB") return partitionsOf(recon, name);
  if (record) return [record];
  const members = recon.dataSetGroups[name] ?? recon.accumulationGroups[name]?.members;
  if (members) return members.flatMap(({ db }) => recordsNamed(state, db));
  if (catalog.databases[name]) {
    throw refusal(
      "NOT_REGISTERED",
      `${name} is not registered in RECON, so nothing records its copies or logs`,
    );
  }
  const similar = nearest(name, [
    ...Object.keys(recon.databases),
    ...Object.keys(recon.dataSetGroups),
  ]);
  throw refusal(
    "UNKNOWN_DATABASE",
    `RECON has no database or group ${name}${similar ? `; did you mean ${similar}?` : ""}`,
  );
}

/** The database whose primary index this is. */
export function indexedBy({ catalog, recon }: State, index: DbRecord): DbRecord | undefined {
  const indexed = catalog.databases[index.name]?.segments[0]?.lchildren[0]?.dbd ?? "";
  const dbd = catalog.databases[indexed];
  return dbd && primaryIndexOf(dbd)?.dbd === index.name ? recon.databases[indexed] : undefined;
}

function storedUnits(state: State, db: string): Unit[] {
  const dbd = state.catalog.databases[db];
  const units = dbd && isRight(decideStorable(dbd)) ? unitsOf(state, dbd) : undefined;
  return units && isRight(units) ? units.right : [];
}

const isRebuilt = ({ partition }: DbRecord, { db, ddn }: DbdsRecord) =>
  partition !== undefined &&
  partition.master !== db &&
  [ILDS_LETTER, INDEX_LETTER].includes(ddn.slice(-1));

const modelledSubject = (record: DbRecord): Subject => ({
  db: record.partition?.master ?? record.name,
  record,
  dataSets: record.dataSets.filter((dataSet) => !isRebuilt(record, dataSet)),
  rebuilt: record.dataSets.filter((dataSet) => isRebuilt(record, dataSet)),
});

const storedSubject = ({ catalog }: State, db: string, record: DbRecord, unit: Unit): Subject => ({
  ...modelledSubject(record),
  dataSets: unit.dataSets.map((dataSet) => dataSet.record),
  stored: { dbd: catalog.databases[db] as Dbd, unit },
});

export const byDatabase = <T extends { subject: Subject }>(
  parts: readonly T[],
): Map<string, T[]> => {
  const grouped = new Map<string, T[]>();
  for (const part of parts)
    grouped.set(part.subject.db, [...(grouped.get(part.subject.db) ?? []), part]);
  return grouped;
};

/** Comes before planning, since a plan made while another job holds a database would mislead. */
export function authorizeSubjects(subjects: readonly Subject[], intent: "copy" | "recover"): void {
  for (const { db, stored } of subjects)
    if (stored) decided(authorizeAll(db, [stored.unit], intent));
}
