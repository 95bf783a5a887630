/** Finds the RECON records that a command names, or says why it cannot. */
import { refusal } from "../../../events/errors.js";
import type { DataSetName } from "../../../events/recon-events.js";
import type { Micros } from "../../../events/values.js";
import { isRebuilt, withPartitions } from "../../../projections/recon/queries.js";
import type {
  AccumulationGroup,
  DbdsRecord,
  DbRecord,
  Recon,
} from "../../../projections/recon/records.js";
import { formatImsTime } from "../../formats/ims-time.js";
import { nearest, suggestion } from "../../formats/text/nearest.js";
import { describeHolder, holdersOf } from "../sharing.js";
import { conflicts, needs } from "./parameters.js";

export function recordNamed<T>(
  records: Readonly<Record<string, T>>,
  kind: string,
  name: string,
  creator: string,
): T {
  const record = records[name];
  if (record) return record;
  const similar = nearest(name, Object.keys(records));
  const remedy = similar ? `did you mean ${similar}?` : `${creator} adds one`;
  throw refusal("RECORD_NOT_FOUND", `RECON has no ${kind} ${name}; ${remedy}`);
}

export const databaseNamed = (recon: Recon, name: string): DbRecord =>
  recordNamed(recon.databases, "database", name, "INIT.DB");

export const accumulationGroupNamed = (recon: Recon, name: string): AccumulationGroup =>
  recordNamed(recon.accumulationGroups, "change accumulation group", name, "INIT.CAGRP");

export const nameOf = ({ db, ddn }: DataSetName): DataSetName => ({ db, ddn });

export function dataSetNamed(recon: Recon, db: string, ddn: string): DbdsRecord {
  const { type, dataSets } = databaseNamed(recon, db);
  const record = dataSets.find((each) => each.ddn === ddn);
  if (record) return record;
  const known = dataSets.map((each) => each.ddn);
  const remedy =
    type === "HALDB"
      ? "it is a HALDB master, so put the partition's name in DBD"
      : known.length > 0
        ? suggestion(ddn, known)
        : "INIT.DBDS adds one";
  throw refusal("RECORD_NOT_FOUND", `${db} has no data set ${ddn}; ${remedy}`);
}

/** A data set that has a history of its own. */
export function recoveredDataSet(recon: Recon, db: string, ddn: string): DbdsRecord {
  const record = dataSetNamed(recon, db, ddn);
  if (!isRebuilt(recon, record)) return record;
  throw refusal(
    "REBUILT_DATA_SET",
    `${ddn} is an ILDS or a primary index, which is rebuilt from its partition's data and never ` +
      "copied, logged or recovered; name a data set from A to J",
  );
}

export interface Selection {
  readonly DBD?: string;
  readonly DDN?: string;
  readonly GROUP?: string;
}

/** One data set, all of a database and its partitions, or the members of a group. */
export function selectDataSets(recon: Recon, { DBD, DDN, GROUP }: Selection): DbdsRecord[] {
  if (GROUP !== undefined) {
    if (DBD ?? DDN) throw conflicts("GROUP excludes DBD and DDN; remove one or the other");
    const members =
      recon.accumulationGroups[GROUP]?.members ??
      recordNamed(recon.dataSetGroups, "group", GROUP, "INIT.DBDSGRP");
    return members.map(({ db, ddn }) => dataSetNamed(recon, db, ddn));
  }
  if (DBD === undefined) throw needs("the command needs DBD or GROUP; add one");
  if (DDN !== undefined) return [dataSetNamed(recon, DBD, DDN)];
  return withPartitions(recon, databaseNamed(recon, DBD)).flatMap(({ dataSets }) => dataSets);
}

/** Those of a selection that are copied and recovered. There is at least one. */
export function selectRecovered(recon: Recon, selection: Selection): DbdsRecord[] {
  const { DBD, DDN, GROUP } = selection;
  if (DBD && DDN && !GROUP) return [recoveredDataSet(recon, DBD, DDN)];
  const found = selectDataSets(recon, selection).filter((record) => !isRebuilt(recon, record));
  if (found.length > 0) return found;
  throw refusal("NO_DATA_SETS", `${DBD ?? GROUP} has no data sets in RECON; register them first`);
}

/** A record is named by its exact time. */
export function recordAtTime<T>(
  records: readonly T[],
  timeOf: (record: T) => Micros,
  time: Micros,
  what: string,
): T {
  const found = records.findLast((record) => timeOf(record) === time);
  if (found) return found;
  const [closest] = records.map(timeOf).sort((a, b) => Math.abs(a - time) - Math.abs(b - time));
  const remedy = closest ? `the nearest is at ${formatImsTime(closest)}` : "there is none at all";
  throw refusal("RECORD_NOT_FOUND", `there is no ${what} at ${formatImsTime(time)} UTC; ${remedy}`);
}

export const byTime = ({ time }: { time: Micros }): Micros => time;

export const exists = (what: string, remedy = "delete that one first") =>
  refusal("RECORD_EXISTS", `RECON has ${what} already; ${remedy}`);

export function requireTimeFree(records: readonly { time: Micros }[], time: Micros, what: string) {
  if (records.some((record) => record.time === time)) {
    throw exists(`${what} at ${formatImsTime(time)} UTC`);
  }
}

export function requireUnheld(recon: Recon, records: readonly DbRecord[]): void {
  const [holder] = holdersOf(recon, records);
  if (holder) throw refusal("AUTHORIZATION_CONFLICT", describeHolder(holder));
}
