/** ALLOC, IMAGE, REORG, RECOV and PRILOG records. An asterisk follows a time that is a key. */
import type { Micros } from "../../../events/values.js";
import { endOfAllocation, sameDataSet } from "../../../projections/recon/queries.js";
import type {
  AllocRecord,
  DbdsRecord,
  ImageRecord,
  PrilogRecord,
  RecovRecord,
  ReorgRecord,
} from "../../../projections/recon/records.js";
import { printRun } from "./groups.js";
import { digits, line, type Printer, record } from "./printer.js";

export const printAllocation = (printer: Printer, allocation: AllocRecord) =>
  record(
    "ALLOC",
    `ALLOC   = ${printer.time(allocation.time)}*`,
    line(
      `DSSN=${digits(allocation.dssn ?? 0, 10)}`,
      `USID=${digits(allocation.usid ?? 0, 10)}`,
      `START = ${printer.time(allocation.logStart)}`,
    ),
    allocation.deallocated !== undefined && `DEALLOC = ${printer.time(allocation.deallocated)}`,
  );

export function printCopy(printer: Printer, copy: ImageRecord): string[] {
  const kind = copy.concurrent ? "CONCUR" : "BATCH";
  const dataSets = copy.nonstandard ? [] : [copy, copy.duplicate ?? []].flat();
  return record(
    "IMAGE",
    line(`RUN     = ${printer.time(copy.time)}*`),
    line(`STOP    = ${printer.time(copy.stop)}`, copy.nonstandard ? `USER-${kind}` : kind),
    copy.nonstandard && `USERDATA='${copy.dsn}'`,
    ...dataSets.flatMap(({ dsn, invalid }, index) => [
      `IC${index + 1}`,
      line([`  DSN=${dsn}`, 52], invalid ? "ERROR" : ""),
    ]),
  );
}

export const printReorganization = (printer: Printer, { time, online, stop }: ReorgRecord) =>
  record(
    "REORG",
    `RUN     = ${printer.time(time)}*`,
    online && line(`STOP    = ${printer.time(stop)}`, "ONLINE"),
  );

export const printRecovery = (printer: Printer, { time, target, pitr }: RecovRecord) =>
  record(
    "RECOV",
    `RUN     = ${printer.time(time)}*`,
    target !== undefined && `RECOV TO= ${printer.time(target)}`,
    pitr && "POINT-IN-TIME",
  );

export const printLog = (printer: Printer, { ssid, start, stop, dataSets }: PrilogRecord) =>
  record(
    "PRILOG",
    line([`START = ${printer.time(start)}*`, 44], `SSID=${ssid}`),
    line([`STOP  = ${printer.time(stop)}`, 44], `#DSN=${dataSets.length}`),
    ...dataSets.flatMap((entry) => [
      "",
      line([`DSN=${entry.dsn}`, 52], entry.inError ? "ERROR" : ""),
      `START = ${printer.time(entry.start)}`,
      `STOP  = ${printer.time(entry.stop)}`,
    ]),
  );

interface Scope {
  within?(start: Micros, stop: Micros | undefined): boolean;
  /** Adds the logs and the accumulations that hold the data set's changes. */
  readonly withInputs?: boolean;
}

/** A data set's records in time order. */
export function printHistory(printer: Printer, dataSet: DbdsRecord, scope: Scope = {}): string[][] {
  const { within = () => true, withInputs } = scope;
  const { recon } = printer;
  const { allocations, imageCopies, reorganizations, recoveries, available } = dataSet;
  const entry = (start: Micros, stop: Micros | undefined, lines: string[]) =>
    within(start, stop) ? { start, lines } : [];
  const logStarts = new Set(allocations.map(({ logStart }) => logStart));
  const inputs = () => [
    ...recon.logs
      .filter(({ start }) => logStarts.has(start))
      .map((log) => entry(log.start, log.stop, printLog(printer, log))),
    ...Object.values(recon.accumulationGroups).flatMap(({ name, runs }) =>
      runs
        .filter((run) => run.dataSets.some((part) => sameDataSet(part, dataSet)))
        .map((run) => entry(run.time, run.time, printRun(printer, name, run))),
    ),
  ];
  const timed = [
    ...(withInputs ? inputs() : []),
    ...allocations.map((each) =>
      entry(each.time, endOfAllocation(recon, each), printAllocation(printer, each)),
    ),
    ...imageCopies.map((each) =>
      entry(each.time, each.stop ?? each.time, printCopy(printer, each)),
    ),
    ...reorganizations.map((each) =>
      entry(each.time, each.stop ?? each.time, printReorganization(printer, each)),
    ),
    ...recoveries.map((each) => entry(each.time, each.time, printRecovery(printer, each))),
  ].flat();
  return [
    ...timed.sort((a, b) => a.start - b.start).map(({ lines }) => lines),
    ...available.map((dsn) => record("IMAGE", "AVAILABLE", "IC1", `  DSN=${dsn}`)),
  ];
}
