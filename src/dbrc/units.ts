import { type Dbd, isPartitioned, isSequenced, primaryIndexOf } from "../../events/definitions.js";
import { GROUP_LETTERS, INDEX_LETTER } from "../../events/layout.js";
import { pdfPartitionsOf } from "../../events/pdf.js";
import { endOfAllocation, findDataSet, partitionsOf } from "../../projections/recon/queries.js";
import type { DbdsRecord, DbRecord, PartitionDbRecord } from "../../projections/recon/records.js";
import type { State } from "../../projections/state.js";
import { pdfRecords } from "../catalog/pdf.js";
import { partitionLetters } from "../catalog/register.js";
import { nearest } from "../formats/text/nearest.js";
import { accept, type Decision, refuse } from "../home/decision.js";
import { type Holder, holdersOf } from "./sharing.js";

/** What RECON knows of one store: a partition, or a whole database that has none. */
export interface Unit {
  /** The store's name. */
  readonly name: string;
  readonly partition?: PartitionDbRecord;
  /** Every DB record that has a say: its own first, then its master's or its index's. */
  readonly records: readonly DbRecord[];
  /** The data sets that are copied and recovered. A partition's index and ILDS are rebuilt instead. */
  readonly dataSets: readonly { readonly letter: string; readonly record: DbdsRecord }[];
  /** The notified subsystems that hold any of the records. */
  readonly holders?: readonly Holder[];
  /** A reorganization is open on it, whichever flag that has set. */
  readonly reorganizing?: boolean;
  /** The job whose delayed takeover has stopped it. */
  readonly delayedBy?: string;
  /** The records that it has marked read only, and whether updates had begun by then. */
  readonly readOnlyMark?: { readonly names: readonly string[]; readonly updating: boolean };
  /** RECON says FORCER. */
  readonly registrationForced?: boolean;
}

export const isRegistered = (unit: Unit): boolean => unit.records.length > 0;

/** The units of a stored database in key order, or just the partition that is named. */
export function unitsOf(state: State, dbd: Dbd, partition?: string): Decision<Unit[]> {
  const record = state.recon.databases[dbd.name];
  if (record && (record.type === "HALDB") !== isPartitioned(dbd)) {
    return disagrees(dbd, `RECON has it as type ${record.type}, but its DBD says ${dbd.access}`);
  }
  if (isPartitioned(dbd)) return partitionUnits(state, dbd, record, partition);
  if (dbd.parts) return pdfUnits(state, dbd, record, partition);
  if (partition !== undefined) {
    return refuse(
      "UNKNOWN_PARTITION",
      `${dbd.name} is a ${dbd.access} database and has no partitions`,
    );
  }
  const { registrationForced } = state.recon.options;
  if (!record) return accept([{ name: dbd.name, records: [], dataSets: [], registrationForced }]);

  const dataSets: Unit["dataSets"][number][] = [];
  for (const [letter, ddn] of ddNamesOf(dbd)) {
    const dataSet = findDataSet(state.recon, { db: dbd.name, ddn });
    if (!dataSet) return disagrees(dbd, `RECON has no data set with its DD name ${ddn}`);
    dataSets.push({ letter, record: dataSet });
  }
  // An index that RECON does not know is kept all the same, and rebuilt as a partition's is.
  const index = state.recon.databases[primaryIndexOf(dbd)?.dbd ?? ""];
  if (index?.dataSets[0]) dataSets.push({ letter: INDEX_LETTER, record: index.dataSets[0] });
  const records = index ? [record, index] : [record];
  return accept([{ name: dbd.name, records, dataSets, ...usersOf(state, records) }]);
}

/** Where there is an overflow data set, it has the segments and the first has their index. */
const ddNamesOf = (dbd: Dbd) =>
  dbd.dataSets.flatMap(({ ddn, secondDdn }, group): [string, string][] =>
    isSequenced(dbd) && secondDdn
      ? [
          [GROUP_LETTERS.charAt(group), secondDdn],
          [INDEX_LETTER, ddn],
        ]
      : [[GROUP_LETTERS.charAt(group), ddn]],
  );

function usersOf({ recon, reorganizations }: State, records: readonly DbRecord[]) {
  const [own] = records;
  const open = Object.values(reorganizations).find(({ flagged }) =>
    flagged.includes(own?.name ?? ""),
  );
  // Not "is allocated now": takeover, and any other job that closes the log, ends the allocation.
  const allocatedAt = (moment: number) =>
    (own?.dataSets ?? []).some(({ allocations }) =>
      allocations.some(
        (each) => each.time < moment && (endOfAllocation(recon, each) ?? Infinity) > moment,
      ),
    );
  return {
    holders: holdersOf(recon, records),
    reorganizing: open !== undefined,
    delayedBy: open?.delayed && !open.takenOver ? open.job : undefined,
    readOnlyMark: open?.readOnly
      ? { names: open.flagged, updating: allocatedAt(open.started) }
      : undefined,
  };
}

function partitionUnits(
  state: State,
  dbd: Dbd,
  master: DbRecord | undefined,
  wanted: string | undefined,
): Decision<Unit[]> {
  const { recon } = state;
  const partitions = partitionsOf(recon, dbd.name);
  if (!master || partitions.length === 0) {
    return refuse(
      "NOT_REGISTERED",
      `${dbd.name} is a HALDB without partitions in RECON; register it`,
    );
  }
  const chosen = partitions.filter(({ name }) => wanted === undefined || name === wanted);
  if (chosen.length === 0) return unknownPartition(dbd, partitions, wanted);
  const letters = partitionLetters(dbd).filter((letter) => GROUP_LETTERS.includes(letter));
  const units: Unit[] = [];
  for (const partition of chosen) {
    const { name } = partition;
    const dataSets = letters.flatMap((letter) => {
      const record = findDataSet(recon, { db: name, ddn: name + letter });
      return record ? { letter, record } : [];
    });
    if (dataSets.length < letters.length) {
      return disagrees(dbd, `partition ${name} has fewer data sets than the DBD has groups`);
    }
    const records = [partition, master];
    units.push({ name, partition, records, dataSets, ...usersOf(state, records) });
  }
  return accept(units);
}

/** The partitions of a PDF database share its DB record, and so its flags and its authorization. */
function pdfUnits(
  state: State,
  dbd: Dbd,
  record: DbRecord | undefined,
  wanted: string | undefined,
): Decision<Unit[]> {
  const { recon, catalog } = state;
  const missing =
    record && dbd.dataSets.find(({ ddn }) => !findDataSet(recon, { db: dbd.name, ddn }));
  if (missing) return disagrees(dbd, `RECON has no data set with its DD name ${missing.ddn}`);
  const indexName = primaryIndexOf(dbd)?.dbd ?? "";
  const [index, indexDbd] = [recon.databases[indexName], catalog.databases[indexName]];
  const records = record ? [record, ...(index ? [index] : [])] : [];
  const users = record
    ? usersOf(state, records)
    : { registrationForced: recon.options.registrationForced };
  const stated = pdfPartitionsOf(dbd);
  const units = pdfRecords(dbd, catalog, record).map((partition, at): Unit => {
    const named = (stated[at]?.dataSets ?? []).map(({ ddn }, group) => ({
      letter: GROUP_LETTERS.charAt(group),
      db: dbd.name,
      ddn,
    }));
    // One index for all partitions is no part of any of them, and is rebuilt from the data.
    const own = indexDbd?.parts && indexDbd.dataSets[at];
    if (record && own) named.push({ letter: INDEX_LETTER, db: indexName, ddn: own.ddn });
    const dataSets = named.flatMap(({ letter, ...name }) => {
      const found = findDataSet(recon, name);
      return found ? { letter, record: found } : [];
    });
    return { name: partition.name, partition, records, dataSets, ...users };
  });
  const chosen = units.filter(({ name }) => wanted === undefined || name === wanted);
  return chosen.length > 0 ? accept(chosen) : unknownPartition(dbd, units, wanted);
}

function unknownPartition(dbd: Dbd, partitions: readonly { name: string }[], wanted = "") {
  const names = partitions.map(({ name }) => name);
  const remedy = `try ${nearest(wanted, names) ?? names.slice(0, 8).join(", ")}`;
  return refuse("UNKNOWN_PARTITION", `${dbd.name} has no partition ${wanted}; ${remedy}`);
}

const disagrees = ({ name }: Dbd, cause: string) =>
  refuse("RECON_DISAGREES", `${name}: ${cause}; correct its RECON records or its DBD`);
