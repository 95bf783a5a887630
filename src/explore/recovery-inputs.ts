import type { Recon } from "../../projections/recon/records.js";
import type { Site } from "../home/site.js";
import { withLogicalGroups } from "../recovery/relatives.js";
import { subjectsOf } from "../recovery/subjects.js";
import { type Asset, assetsOf } from "../simulation/inventory.js";
import { databasesOf } from "./timeline.js";
import { withIndex } from "./timeline-index.js";
import type { Interval } from "./timeline-marks.js";

const MOST_INPUTS = 600;

/** A copy at its time, or an accumulation or a log over the changes that it holds. */
export interface RecoveryInput extends Interval {
  readonly dsn: string;
  readonly kind: Exclude<Asset["kind"], "data set">;
  /** The DD name that a copy is of. */
  readonly ddn?: string;
}

export interface RecoveryInputs {
  /** Those that can be asked for. */
  readonly databases: readonly string[];
  /** The one that was asked for, or else the first that has a copy. */
  readonly db: string | null;
  /** The newest, in time order. */
  readonly inputs: readonly RecoveryInput[];
  readonly total: number;
}

/** What a simulation can take away from a database and those that go back in time with it. */
export const recoveryInputs = (site: Site, asked: { db?: string }): Promise<RecoveryInputs> =>
  withIndex(site, (index) => {
    const { state, entries } = index;
    const databases = databasesOf(index).filter((name) => name in state.recon.databases);
    const isCopied = (name: string) =>
      entries.byDatabase.get(name)?.some(({ kind }) => kind === "copy");
    const db = asked.db ?? databases.find(isCopied) ?? databases[0];
    if (!db || !databases.includes(db)) return { databases, db: db ?? null, inputs: [], total: 0 };
    const assets = assetsOf(state.recon, subjectsOf(state, withLogicalGroups(state, [db])));
    const covered = coverage(state.recon);
    const inputs = assets
      .flatMap(({ dsn, kind, ddn, time = 0 }) =>
        kind === "data set" ? [] : { dsn, kind, ddn, from: time, to: time, ...covered.get(dsn) },
      )
      .sort((a, b) => a.from - b.from);
    return { databases, db, inputs: inputs.slice(-MOST_INPUTS), total: inputs.length };
  });

function coverage({ logs, accumulationGroups }: Recon): Map<string, Interval> {
  const covered = new Map<string, Interval>();
  for (const { dsn, start, stop } of logs.flatMap(({ dataSets }) => dataSets))
    covered.set(dsn, { from: start, to: stop ?? null });
  for (const { dsn, stop, dataSets } of Object.values(accumulationGroups).flatMap(
    ({ runs }) => runs,
  ))
    covered.set(dsn, { from: Math.min(stop, ...dataSets.map(({ purge }) => purge)), to: stop });
  return covered;
}
