/** Runs a planned deck as a series of units of work, split at CHKP and SYNC. */

import { ReconlogError, refusal } from "../../../events/errors.js";
import { LIMITS } from "../../../events/limits.js";
import { NO_BYTES, toHex } from "../../../events/values.js";
import { isUpdate } from "../calls/dispatch.js";
import { type CallResult, NO_FEEDBACK } from "../feedback.js";
import type { Pcbs } from "../pcb.js";
import { databasePcbs } from "../pcb-choice.js";
import type { Program } from "../program.js";
import { loads } from "../sensitivity.js";
import type { Status } from "../status.js";
import { compareData, comparePcb } from "./compare.js";
import { Listing } from "./listing.js";
import { atCard, type PlannedCall, type Step, SYSTEM_CALLS } from "./plan.js";

export interface DeckRun {
  readonly calls: readonly {
    readonly function: string;
    readonly status: Status;
    readonly level: number;
    readonly segment: string;
    /** In hex, like `data`. */
    readonly keyFeedback: string;
    readonly data: string;
    readonly line: number;
  }[];
  readonly compares: number;
  /** Each compare that failed, with its place in the deck and what differed. */
  readonly unequal: readonly string[];
  /** 0, or after an unequal compare 12 or the code in its column 3. */
  readonly highestCode: number;
  readonly listing: string;
}

const commits = (step: Step) =>
  step.type === "call" && ["CHKP", "SYNC"].includes(step.statement.function);

export async function runSteps(program: Program, steps: readonly Step[]): Promise<DeckRun> {
  const runner = new Runner(program);
  let committedAt: number | undefined;
  for (let at = 0; at < steps.length && !runner.stopped; ) {
    const before = runner.updates;
    try {
      await program.unit((pcbs) => {
        do runner.run(pcbs, steps[at] as Step);
        while (!commits(steps[at++] as Step) && at < steps.length && !runner.stopped);
      });
    } catch (error) {
      if (!(error instanceof ReconlogError) || committedAt === undefined) throw error;
      const message = `${error.message}. Updates before line ${committedAt} are committed`;
      throw new ReconlogError(error.code, message, error.exitCode, error.details);
    }
    if (runner.updates > before) committedAt = runner.calls.at(-1)?.line;
  }
  return runner.finish();
}

class Runner {
  readonly calls: DeckRun["calls"][number][] = [];
  stopped = false;
  updates = 0;
  private compares = 0;
  private readonly unequal: string[] = [];
  private highestCode = 0;
  private readonly listing: Listing;
  /** All calls share it, so a REPL or DLET without data uses what the last get returned. */
  private area: Uint8Array = NO_BYTES;

  constructor(private readonly program: Program) {
    this.listing = new Listing(program.psb.name);
  }

  run(pcbs: Pcbs, step: Step): void {
    if (step.type !== "call") {
      this.listing.card(step.card);
      return;
    }
    const { card, repeat } = step.statement;
    for (let round = 0; round < repeat && !this.stopped; round++) {
      const result = atCard(card, () => this.call(pcbs, step));
      this.record(step, result);
      if (result.status === "GB" || result.status === "GE") break;
    }
  }

  finish(): DeckRun {
    const { calls, compares, unequal, highestCode } = this;
    const listing = this.listing.finish({ calls: calls.length, compares, unequal: unequal.length });
    return { calls, compares, unequal, highestCode, listing };
  }

  private call(pcbs: Pcbs, { statement, pcb, ssas, area }: PlannedCall): CallResult {
    if (this.calls.length >= LIMITS.callsPerDeck) {
      throw refusal("TOO_MANY_CALLS", `the deck makes over ${LIMITS.callsPerDeck} calls; split it`);
    }
    const name = statement.function;
    if (!pcb) {
      if (name === "ROLB") pcbs.rollBack();
      if (name === "CHKP" || name === "SYNC") pcbs.resetPosition();
      const isMessageCall = ["GU", "GN", "ISRT"].includes(name);
      const status = SYSTEM_CALLS.includes(name) ? "  " : isMessageCall ? "AL" : "AD";
      return { status, ...NO_FEEDBACK, data: NO_BYTES };
    }
    this.area = area ?? this.area;
    const number = databasePcbs(this.program.psb).indexOf(pcb) + 1;
    const result = pcbs.get(number).call(name, ssas, this.area);
    if (result.data.length > 0) this.area = result.data;
    if (isUpdate(name) && !loads(pcb) && result.status === "  ") this.updates++;
    return result;
  }

  private record(call: PlannedCall, result: CallResult): void {
    const { statement, expected, page } = call;
    const { status, level, segment } = result;
    const [keyFeedback, data] = [toHex(result.keyFeedback), toHex(result.data)];
    const { line } = statement.card;
    this.calls.push({
      function: statement.function,
      status,
      level,
      segment,
      keyFeedback,
      data,
      line,
    });

    const compares = [
      expected.data && {
        card: expected.data.card,
        found: compareData(expected.data, result, page),
      },
      expected.pcb && { card: expected.pcb.card, found: comparePcb(expected.pcb, result, page) },
    ].filter((compare) => compare !== undefined);
    this.compares += compares.length;
    for (const { card, found } of compares) {
      if (found.length === 0) continue;
      this.unequal.push(
        `${card.file}:${card.line}: after call ${this.calls.length}, ${found.join("; ")}`,
      );
      this.highestCode = Math.max(this.highestCode, expected.pcb?.code ?? 12);
      this.stopped = expected.pcb?.code === 8;
    }
    this.listing.call(
      this.calls.length,
      call,
      result,
      compares.flatMap(({ found }) => found),
    );
  }
}
