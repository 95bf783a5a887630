/** The findings of `health`, gathered by database and code. It reads today's files, so it has no moment. */
import type { State } from "../../projections/state.js";
import { formatIsoTime } from "../formats/ims-time.js";
import type { Site } from "../home/site.js";
import { type HealthFinding, health } from "../recovery/health.js";
import { partitionRecords } from "./overview.js";
import { databaseNames, stateAt } from "./overview-state.js";

export interface FindingGroup extends Pick<HealthFinding, "code" | "severity"> {
  /** Absent for a subsystem, a log or an accumulation. */
  readonly db?: string;
  readonly count: number;
  readonly partitions: readonly string[];
  readonly examples: readonly HealthFinding[];
}

export interface OverviewHealth {
  readonly checked: string;
  readonly position: number;
  readonly errors: number;
  readonly warnings: number;
  /** Errors first. */
  readonly groups: readonly FindingGroup[];
  readonly groupsLeftOut: number;
}

const MOST_GROUPS = 1000;
const EXAMPLES = 3;

export async function overviewHealth(site: Site): Promise<OverviewHealth> {
  const { head, state } = await stateAt(site);
  const { findings } = await health(site, {});
  const owners = ownersIn(state);
  const gathered = new Map<string, HealthFinding[]>();
  for (const finding of findings) {
    const key = `${finding.severity} ${owners.get(finding.subject)?.db ?? ""} ${finding.code}`;
    if (!gathered.has(key)) gathered.set(key, []);
    gathered.get(key)?.push(finding);
  }
  const groups = [...gathered]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .slice(0, MOST_GROUPS)
    .map(([, all]): FindingGroup => {
      const { code, severity, subject } = all[0] as HealthFinding;
      const partitions = new Set(all.flatMap((each) => owners.get(each.subject)?.partition ?? []));
      const { db } = owners.get(subject) ?? {};
      const examples = all.slice(0, EXAMPLES);
      return { db, code, severity, count: all.length, partitions: [...partitions], examples };
    });
  const errors = findings.filter(({ severity }) => severity === "error").length;
  return {
    checked: formatIsoTime(site.clock.now()),
    position: head.position,
    errors,
    warnings: findings.length - errors,
    groups,
    groupsLeftOut: gathered.size - groups.length,
  };
}

/** Where each database, partition and image copy belongs. */
function ownersIn(state: State) {
  const owners = new Map<string, { db: string; partition?: string }>();
  for (const db of databaseNames(state)) {
    owners.set(db, { db });
    const own = state.recon.databases[db];
    for (const { name, partition, dataSets } of [
      ...(own ? [own] : []),
      ...partitionRecords(state, db),
    ]) {
      const owner = { db, partition: partition && name };
      owners.set(name, owner);
      for (const { dsn, duplicate } of dataSets.flatMap(({ imageCopies }) => imageCopies))
        owners.set(dsn, owner).set(duplicate?.dsn ?? dsn, owner);
    }
  }
  return owners;
}
