import { refusal } from "../../events/errors.js";
import type { Input } from "../api/input.js";
import { namesOf, type Step } from "../formats/jcl/job.js";
import { nearest } from "../formats/text/nearest.js";

/** Files by `DD`, `STEP.DD` or `STEP.PROCSTEP.DD`. Several make a concatenation. */
export type DdFiles = Readonly<Record<string, Input | readonly Input[]>>;

/** The only way from a DD to a file: nothing that a job says is ever used as a path. */
export class Bindings {
  private readonly files = new Map<string, Input[]>();
  private readonly used = new Set<string>();
  private readonly asked = new Set<string>();

  constructor(
    given: DdFiles,
    private readonly steps: readonly Step[],
  ) {
    for (const [name, files] of Object.entries(given))
      this.files.set(name.toUpperCase(), [files].flat());
  }

  of(step: Step, dd: string): readonly Input[] | undefined {
    this.asked.add(dd);
    const names = namesOf(step).map((name) => `${name}.${dd}`);
    // A name such as SYSIN is in many steps, and a file for it is not meant for those with their own.
    const kind = step.dds.get(dd)?.[0]?.source?.kind;
    const shared = this.steps.some((other) => other !== step && other.dds.has(dd));
    if (!shared || (kind !== "data" && kind !== "dummy" && kind !== undefined)) names.push(dd);
    const name = names.find((each) => this.files.has(each));
    if (name) this.used.add(name);
    return this.files.get(name ?? "");
  }

  /** The DDs that were bound without a step's name. */
  bareNames(): string[] {
    return [...this.files.keys()].filter((name) => !name.includes("."));
  }

  /** Refuses a name that fits no DD, and gives those whose DD no program reads or writes. */
  unused(): string[] {
    const inSteps = this.steps.flatMap((step) =>
      [...step.dds.keys()].flatMap((dd) => [dd, ...namesOf(step).map((name) => `${name}.${dd}`)]),
    );
    const unused = [...this.files.keys()].filter((name) => !this.used.has(name));
    const unknown = unused.find((name) => !inSteps.includes(name));
    if (!unknown) return unused;
    const similar = nearest(unknown, [...inSteps, ...this.asked]);
    const remedy = similar ? `did you mean ${similar}?` : "name a DD or a STEP.DD of the job";
    throw refusal("UNKNOWN_DD", `--dd ${unknown} binds nothing; ${remedy}`);
  }
}
