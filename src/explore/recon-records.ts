/** RECON as a flat list of records, in the order of LIST.RECON. */

import type { Micros } from "../../events/values.js";
import { withPartitions } from "../../projections/recon/queries.js";
import type { DbdsRecord, DbRecord } from "../../projections/recon/records.js";
import type { State } from "../../projections/state.js";
import { printDatabase, printDataSet, printHeader } from "../dbrc/listing/definitions.js";
import {
  printAccumulationGroup,
  printDataSetGroup,
  printRun,
  printSubsystem,
} from "../dbrc/listing/groups.js";
import {
  printAllocation,
  printCopy,
  printLog,
  printRecovery,
  printReorganization,
} from "../dbrc/listing/history.js";
import { Printer } from "../dbrc/listing/printer.js";
import { plural } from "../formats/figures.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { describeKey } from "../haldb/planning/report.js";

export const RECORD_KINDS = [
  ...["RECON", "DB", "PART", "DBDS", "IMAGE", "ALLOC", "REORG", "RECOV"],
  ...["PRILOG", "SUBSYS", "CAGRP", "CA", "DBDSGRP"],
] as const;

export type RecordKind = (typeof RECORD_KINDS)[number];

export interface ReconRecord {
  readonly kind: RecordKind;
  /** Its database, partition, subsystem or group. */
  readonly name: string;
  readonly ddn?: string;
  /** The time that is part of its key. */
  readonly time?: Micros;
  /** The databases and partitions that it concerns. */
  readonly about: readonly string[];
  readonly flags: readonly string[];
  /** Without the records that hang from it. */
  readonly fields: object;
  detail(): string;
  listing(): readonly string[];
}

/** `imageCopyNeeded` reads as IMAGE COPY NEEDED. */
const on = (flags: Readonly<Record<string, unknown>>): string[] =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .map((name) => name.replace(/[A-Z]/g, " $&").toUpperCase());

/** A record's own flags that are on, and those of its data sets. */
export const flagsOf = ({ flags, dataSets, partition, recoverable }: DbRecord): string[] => [
  ...new Set(dataSets.flatMap((dataSet) => on(dataSet.flags))),
  ...on({ ...flags, olrCursorActive: partition?.olr, nonrecoverable: !recoverable }),
];

const when = (time: Micros) => formatIsoTime(time).replace("T", " ").slice(0, -1);

export function reconRecords(state: State): ReconRecord[] {
  const { recon } = state;
  const printer = new Printer(state);
  const { options, lastDmbNumber } = recon;
  const databases = Object.values(recon.databases)
    .filter(({ partition }) => !partition)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const header: ReconRecord = {
    ...{ kind: "RECON", name: "", about: [], flags: [], fields: { ...options, lastDmbNumber } },
    detail: () =>
      `${options.registrationForced ? "FORCER" : "NOFORCER"}, ${plural(databases.length, "database")}`,
    listing: () => printHeader(printer),
  };
  return [
    header,
    ...databases
      .flatMap((record) => withPartitions(recon, record))
      .flatMap((record) => databaseRecords(printer, record)),
    ...groupRecords(printer),
    ...systemRecords(printer),
  ];
}

function databaseRecords(printer: Printer, record: DbRecord): ReconRecord[] {
  const { dataSets, ...fields } = record;
  const { name, type, shareLevel, partition } = record;
  const own: ReconRecord = {
    ...{ kind: partition ? "PART" : "DB", name, about: [name], flags: flagsOf(record), fields },
    detail: () =>
      partition
        ? `of ${partition.master}, high key ${describeKey(partition.highKey)}`
        : `TYPE=${type}, share level ${shareLevel}`,
    listing: () => printDatabase(printer, record),
  };
  return [own, ...dataSets.flatMap((dataSet) => dataSetRecords(printer, dataSet))];
}

function dataSetRecords(printer: Printer, dataSet: DbdsRecord): ReconRecord[] {
  const { allocations, imageCopies, reorganizations, recoveries, ...fields } = dataSet;
  const of = { name: dataSet.db, ddn: dataSet.ddn, about: [dataSet.db] };
  const timed = <T extends { readonly time: Micros }>(
    kind: RecordKind,
    all: readonly T[],
    print: (printer: Printer, each: T) => string[],
    detail: (each: T) => string,
    flags: (each: T) => string[] = () => [],
  ) =>
    all.map((each) => ({
      ...{ kind, ...of, time: each.time, flags: flags(each), fields: each },
      detail: () => detail(each),
      listing: () => print(printer, each),
    }));
  const history = [
    ...timed("ALLOC", allocations, printAllocation, ({ deallocated }) =>
      deallocated ? `until ${when(deallocated)}` : "no DEALLOC",
    ),
    ...timed(
      "IMAGE",
      imageCopies,
      printCopy,
      ({ dsn }) => dsn,
      ({ invalid, duplicate }) => on({ invalid, duplicateInvalid: duplicate?.invalid }),
    ),
    ...timed("REORG", reorganizations, printReorganization, ({ online }) =>
      online ? "online (OLR)" : "",
    ),
    ...timed("RECOV", recoveries, printRecovery, ({ target, pitr }) =>
      target ? `to ${when(target)}${pitr ? ", point in time" : ""}` : "full",
    ),
  ];
  const own: ReconRecord = {
    ...{ kind: "DBDS", ...of, flags: on(dataSet.flags), fields },
    detail: () => dataSet.dsn,
    listing: () => printDataSet(printer, dataSet),
  };
  return [own, ...history.sort((a, b) => a.time - b.time)];
}

const databasesOf = (members: readonly { readonly db: string }[]) => members.map(({ db }) => db);

function groupRecords(printer: Printer): ReconRecord[] {
  const { accumulationGroups, dataSetGroups } = printer.recon;
  return [
    ...Object.values(accumulationGroups).flatMap((group): ReconRecord[] => {
      const { runs, ...fields } = group;
      const { name, members } = group;
      return [
        {
          ...{ kind: "CAGRP", name, about: databasesOf(members), flags: [], fields },
          detail: () => plural(members.length, "member"),
          listing: () => printAccumulationGroup(printer, group)[0] ?? [],
        },
        ...runs.map((run) => ({
          ...{ kind: "CA" as const, name, time: run.time, about: databasesOf(run.dataSets) },
          ...{ flags: on({ invalid: run.invalid }), fields: run },
          detail: () => run.dsn,
          listing: () => printRun(printer, name, run),
        })),
      ];
    }),
    ...Object.entries(dataSetGroups).map(([name, members]) => ({
      ...{ kind: "DBDSGRP" as const, name, about: databasesOf(members), flags: [] },
      fields: { name, members },
      detail: () => plural(members.length, "member"),
      listing: () => printDataSetGroup(name, members),
    })),
  ];
}

function systemRecords(printer: Printer): ReconRecord[] {
  const { logs, subsystems, databases } = printer.recon;
  const updated = new Map(logs.map(({ start }) => [start, new Set<string>()]));
  for (const { db, allocations } of Object.values(databases).flatMap(({ dataSets }) => dataSets))
    for (const { logStart } of allocations) updated.get(logStart)?.add(db);
  return [
    ...Object.values(subsystems).map((subsystem) => ({
      ...{ kind: "SUBSYS" as const, name: subsystem.ssid, about: databasesOf(subsystem.holds) },
      flags: on({ abnormalTerm: subsystem.abnormal, recoveryStarted: subsystem.recoveryStarted }),
      fields: subsystem,
      detail: () => `${subsystem.type}, holds ${plural(subsystem.holds.length, "database")}`,
      listing: () => printSubsystem(printer, subsystem),
    })),
    ...logs.map((log) => ({
      ...{ kind: "PRILOG" as const, name: log.ssid, time: log.start, fields: log },
      about: [...(updated.get(log.start) ?? [])],
      flags: on({ open: !log.stop, inError: log.dataSets.some(({ inError }) => inError) }),
      detail: () => log.dataSets[0]?.dsn ?? "",
      listing: () => printLog(printer, log),
    })),
  ];
}
