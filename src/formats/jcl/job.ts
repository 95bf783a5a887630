/** A job as it runs: its procedures expanded, its symbols and references resolved. */
import { suggestion } from "../text/nearest.js";
import { type Place, refusalAt } from "../text/place.js";
import type { Cond, Condition, Ending } from "./conditions.js";
import type { Dd } from "./dd.js";

export interface Step {
  /** `STEP`, or `STEP.PROCSTEP` within a procedure that the job defines. */
  readonly name: string;
  readonly place: Place;
  readonly program: string;
  parm: string;
  cond?: Cond;
  /** The IF statements around it, outermost first, and the branch of each that it is in. */
  readonly guards: readonly { readonly condition: Condition; readonly branch: boolean }[];
  readonly dds: Map<string, Dd[]>;
  /** Of a standard procedure: the names of the steps that it has on z/OS, all of which mean this. */
  readonly aliases?: readonly string[];
}

export interface Job {
  readonly name: string;
  readonly steps: Step[];
  cond?: Cond;
  /** RESTART= or TYPRUN= keeps this many steps from running. */
  omitted?: { readonly steps: number; readonly keyword: string };
}

export const namesOf = ({ name, aliases = [] }: Step): string[] => [
  name,
  ...aliases.map((alias) => `${name}.${alias}`),
  ...(name.includes(".") ? [name.slice(0, name.indexOf("."))] : []),
];

/** Within a procedure, a name means first of all a step of the same call. */
export function stepsNamed(
  steps: readonly Step[],
  name: string,
  place: Place,
  caller = "",
): Step[] {
  for (const full of [`${caller}.${name}`, name]) {
    const found = steps.filter((step) => namesOf(step).includes(full));
    if (found.length > 0) return found;
  }
  const remedy = steps.length > 0 ? suggestion(name, steps.flatMap(namesOf)) : "remove the name";
  throw refusalAt(place, "UNKNOWN_STEP", `there is no step ${name} to refer to; ${remedy}`);
}

/** Replaces each `DSN=*.STEP.DD` and `DDNAME=` by what it stands for. */
export function resolveReferences({ steps }: Job): void {
  steps.forEach((step, index) => {
    for (const [name, parts] of step.dds) {
      const resolved = parts.flatMap((dd): Dd[] => {
        const { source, place } = dd;
        if (source?.kind === "postponed") {
          const later = step.dds.get(source.ddName);
          step.dds.delete(source.ddName);
          return later ?? [{ place, source: { kind: "dummy" } }];
        }
        if (source && (source.kind !== "named" || !source.dsn.startsWith("*."))) return [dd];
        if (!source) return [{ ...dd, source: { kind: "named", dsn: `&${index + 1}.${name}` } }];
        const path = source.dsn.split(".").slice(1);
        const ddName = path.pop() ?? "";
        const caller = step.name.split(".").slice(0, -1).join(".");
        const owners = path.length
          ? stepsNamed(steps.slice(0, index + 1), path.join("."), place, caller)
          : [step];
        const [target] = owners.flatMap(({ dds }) => dds.get(ddName) ?? []);
        if (target && target !== dd) return [{ ...dd, source: target.source }];
        throw refusalAt(
          place,
          "BAD_JCL",
          `${source.dsn} names no earlier DD; correct the reference`,
        );
      });
      step.dds.set(name, resolved);
    }
  });
}

/** Follows one job's steps as they end, and says why the next may not run. */
export class Flow {
  private readonly endings: Ending[] = [];
  /** An IF is decided once, when it is reached, whatever the steps under it then do. */
  private readonly decided = new Map<Condition, boolean>();

  constructor(private readonly job: Job) {}

  ended(ending: Ending): void {
    this.endings.push(ending);
  }

  reasonToSkip(step: Step): string | undefined {
    const { endings, decided, job } = this;
    const { guards, cond } = step;
    for (const { condition } of guards) {
      if (!decided.has(condition)) decided.set(condition, condition.holds(endings));
    }
    if (job.omitted && job.steps.indexOf(step) < job.omitted.steps) return job.omitted.keyword;
    if (job.cond?.bypasses(endings)) return "the job's COND";
    if (guards.some(({ condition, branch }) => decided.get(condition) !== branch)) return "IF";
    const abended = endings.some(({ abend }) => abend);
    const prepared = cond?.afterAbend || guards.some(({ condition }) => condition.testsAbend);
    if (abended && !prepared) return "an earlier abend";
    return cond?.bypasses(endings) || (cond?.afterAbend === "ONLY" && !abended)
      ? "COND"
      : undefined;
  }
}
