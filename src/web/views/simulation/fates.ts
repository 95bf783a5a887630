import type { PlanReport } from "../../../recovery/plan-report.js";
import type { Simulation } from "../../../simulation/simulate.js";

export interface Fate {
  readonly state: "lost" | "used" | "rejected" | "spare";
  readonly words: string;
}

export type FateOf = (dsn: string) => Fate;

type Planned = Pick<PlanReport["dataSets"][number], "db" | "ddn" | "rejected">;

/** A refusal lists what was rejected too. */
export const dataSetsOf = (result: Simulation | undefined): readonly Planned[] =>
  (result?.plan.dataSets as readonly Planned[] | undefined) ?? [];

/** What the plan says of each input. */
export function fatesOf(lost: readonly string[], result: Simulation | undefined): FateOf {
  const fates = new Map<string, Fate>();
  for (const { dsn, reason } of dataSetsOf(result).flatMap(({ rejected }) => rejected))
    fates.set(dsn, { state: "rejected", words: `Rejected: ${reason}` });
  for (const { imageCopy, changeAccumulation, logs } of result?.plan.ok
    ? result.plan.dataSets
    : []) {
    fates.set(imageCopy, { state: "used", words: "Restored" });
    if (changeAccumulation) fates.set(changeAccumulation, { state: "used", words: "Applied" });
    for (const log of logs) fates.set(log, { state: "used", words: "Rolled forward" });
  }
  for (const dsn of lost) fates.set(dsn, { state: "lost", words: "Lost" });
  return (dsn) => fates.get(dsn) ?? { state: "spare", words: "" };
}
