import type { ReconlogError } from "../../events/errors.js";
import type { Home } from "../api/home.js";
import type { Card } from "../formats/text/cards.js";
import type { StepContext } from "./step-context.js";

export interface Outcome {
  /** On reconlog's scale: 0, 4, 8 or 12. */
  readonly code: number;
  /** The program's own on z/OS, where it differs. COND and IF test this. */
  readonly returnCode?: number;
  readonly abend?: { readonly code: string; readonly reason: string };
  /** The stable name of a refusal, and its text. */
  readonly refusal?: string;
  readonly reason?: string;
  /** What the `Home` method gave. */
  readonly result?: unknown;
}

/** A row of the table of programs. `P` is what `check` finds out for `run`. */
export interface Program<P = unknown> {
  readonly name: string;
  /** The DD of its control statements, and how to tell a bare deck of them. */
  readonly deck?: { readonly dd: string; recognizes(cards: readonly Card[]): boolean };
  /** Needs no home. It names each DD that `run` will use, so that a missing file stops the job early. */
  check(step: StepContext): P | Promise<P>;
  run(plan: P, step: StepContext, home: Home): Promise<Outcome>;
  /** Puts a failure of `check` or `run` in the program's own terms. */
  explain?(error: ReconlogError): ReconlogError;
}

export const program = <P>(row: Program<P>): Program => row;

/** Lists a method's warnings, and ends the step with 4 if there are any. */
export function ended<R extends { warnings: readonly string[] }>(
  step: StepContext,
  result: R,
): Outcome {
  const { warnings } = result;
  for (const warning of warnings) step.say(`Warning: ${warning}`);
  return { code: warnings.length > 0 ? 4 : 0, reason: warnings[0], result };
}

export const segmentTotal = (segments: Readonly<Record<string, number>>): number =>
  Object.values(segments).reduce((sum, count) => sum + count, 0);
