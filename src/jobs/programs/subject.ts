import type { Card } from "../../formats/text/cards.js";
import type { StepContext } from "../step-context.js";

/** The PSB or DBD that the step's PARM names. */
export function subjectOf(step: StepContext, kind: "PSB" | "DBD"): string {
  const parts = step.at.parm.toUpperCase().split(",");
  const keyed = parts.find((part) => part.startsWith(`${kind}=`))?.slice(kind.length + 1);
  const name = keyed ?? parts[0] ?? "";
  if (/^[A-Z0-9@#$]{1,8}$/.test(name)) return name;
  const remedy = "give it in PARM, or for a bare deck with --parm";
  if (name) throw step.refuse("BAD_VALUE", `${name} is not the name of a ${kind}; ${remedy}`);
  step.lacks("MISSING_KEYWORD", `step ${step.at.step.name} names no ${kind}; ${remedy}`);
  return name;
}

/** A utility's control cards, without comments and sequence numbers. */
export const controlCards = (cards: readonly Card[]): Card[] =>
  cards
    .map((card) => ({ ...card, text: card.text.slice(0, 72).trimEnd().toUpperCase() }))
    .filter(({ text }) => text && !text.startsWith("*"));
