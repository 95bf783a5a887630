import type { DliResult } from "../../api/dli.js";
import type { Home } from "../../api/home.js";
import { readDeck } from "../../formats/ddlt0/read-deck.js";
import { type Restriction, readRestrictions } from "../../formats/dfshaldb.js";
import { ended, type Outcome, program } from "../program.js";
import type { StepContext } from "../step-context.js";
import { subjectOf } from "./subject.js";

const OPENING_CARD = /^(?:[SLUTNO.](?![A-Z]{2})|WTOR? )/;

interface DeckStep {
  readonly psb: string;
  readonly restrict: readonly Restriction[];
  readonly defer?: boolean;
}

export function deckEnded(step: StepContext, { listing, deferred, ...result }: DliResult): Outcome {
  step.say(listing);
  const warned = ended(step, result);
  // A compare statement may ask for any return code.
  const returnCode = Math.max(result.highestCode, warned.code);
  const code = Math.min(12, 4 * Math.ceil(returnCode / 4));
  return { code, returnCode, reason: result.unequal[0] ?? warned.reason, result };
}

/** Every DD is declared before any is read, since reading one may have to wait for the run. */
async function checkDeck(step: StepContext): Promise<Restriction[]> {
  step.has("IEFRDER");
  const isRestricted = step.has("DFSHALDB");
  if (isRestricted) await step.willRead("DFSHALDB");
  readDeck(await step.cards("SYSIN"));
  return isRestricted ? readRestrictions(await step.cards("DFSHALDB")) : [];
}

async function runDeck({ psb, ...options }: DeckStep, step: StepContext, home: Home) {
  const log = step.identity("IEFRDER");
  const from = log && `@${(await home.recon()).position}`;
  const result = await home.dli(psb, await step.deck("SYSIN"), options);
  if (log && from) step.run.logs.set(log.dsn, { from, to: `@${result.position}` });
  return result;
}

export const DFSDDLT0 = program<DeckStep>({
  name: "DFSDDLT0",
  deck: {
    dd: "SYSIN",
    recognizes: (cards) => OPENING_CARD.test(cards.find(({ text }) => text.trim())?.text ?? ""),
  },
  check: async (step) => ({ restrict: await checkDeck(step), psb: subjectOf(step, "PSB") }),
  run: async (plan, step, home) => deckEnded(step, await runDeck(plan, step, home)),
});

/** Stands in for DFSRRC00 to load logical children. The step with DFSURWF3 is the second. */
export const IHCWRC00 = program<DeckStep | undefined>({
  name: "IHCWRC00",
  async check(step) {
    if (step.has("DFSURWF3")) {
      await step.willRead("DFSURWF3");
      return undefined;
    }
    const [, member, psb] = step.at.parm
      .toUpperCase()
      .split(",")
      .map((part) => part.trim());
    if (member !== "DFSDDLT0" || !psb) {
      const remedy = "give 'DLI,DFSDDLT0,psb' to load, or DD DFSURWF3 for the second step";
      throw step.refuse("BAD_VALUE", `IHCWRC00 has PARM='${step.at.parm}'; ${remedy}`);
    }
    if (!step.has("DFSURWF1")) step.unbound("DFSURWF1", "writes");
    else await step.willWrite("DFSURWF1", { essential: true });
    return { psb, restrict: await checkDeck(step), defer: true };
  },
  async run(plan, step, home) {
    if (!plan) {
      const result = await home.insertDeferred(step.inputs("DFSURWF3"));
      step.say(`Segments inserted: ${result.inserted}. Made by their pair: ${result.paired}.`);
      if (result.copyNeeded[0]) step.say(`Image copy needed: ${result.copyNeeded.join(", ")}`);
      return { code: 0, result };
    }
    const result = await runDeck(plan, step, home);
    const lines = (result.deferred ?? []).map((each) => Buffer.from(`${JSON.stringify(each)}\n`));
    await step.write("DFSURWF1", () => lines);
    const outcome = deckEnded(step, result);
    step.say(`Segments deferred to DFSURWF1: ${lines.length}.`);
    return outcome;
  },
});
