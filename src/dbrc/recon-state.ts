import { primaryIndexOf } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import type { State } from "../../projections/state.js";
import { isFileName } from "../catalog/lookup.js";
import { nearest } from "../formats/text/nearest.js";
import { type DatabaseReport, type LogReport, reportDatabase, reportLog } from "./recon-report.js";

export interface ReconReport {
  readonly position: number;
  readonly databases: readonly DatabaseReport[];
  readonly logs: readonly LogReport[];
}

/** One database's records, its primary index's, and the logs that they were updated on. */
export interface DatabaseReconReport extends DatabaseReport {
  readonly position: number;
  readonly index?: DatabaseReport;
  readonly logs: readonly LogReport[];
}

export const reportRecon = (state: State, position: number): ReconReport => ({
  position,
  databases: Object.values(state.recon.databases)
    .filter(({ partition }) => !partition)
    .map((record) => reportDatabase(state, record)),
  logs: state.recon.logs.map(reportLog),
});

export function reportReconOf(state: State, position: number, db: string): DatabaseReconReport {
  const { databases, logs } = state.recon;
  const record = databases[db];
  const dbd = state.catalog.databases[db];
  if (!record) {
    const similar = dbd ? undefined : nearest(db, Object.keys(databases));
    const remedy = similar
      ? `did you mean ${similar}?`
      : isFileName(db)
        ? 'to read a listing, use "reconlog recon import"'
        : '"reconlog recon" shows the databases that it has';
    throw refusal(
      dbd ? "NOT_REGISTERED" : "UNKNOWN_DATABASE",
      `RECON has no record of ${db}; ${remedy}`,
    );
  }
  const report = reportDatabase(state, record);
  const index = databases[(dbd && primaryIndexOf(dbd)?.dbd) ?? ""];
  const used = new Set(
    [report, ...(report.partitions ?? [])]
      .flatMap(({ dataSets }) => dataSets)
      .flatMap(({ allocations }) => allocations.map(({ logStart }) => logStart)),
  );
  return {
    position,
    ...report,
    index: index && reportDatabase(state, index),
    logs: logs.map(reportLog).filter(({ start }) => used.has(start)),
  };
}
