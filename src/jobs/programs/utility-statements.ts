/** The KEYWORD=value statements of the reorganization utilities, read for `bind`. */

import { bind, type Grammar, type Parameters, type Values } from "../../formats/control/grammar.js";
import type { ControlStatement, Operand, Word } from "../../formats/control/statements.js";
import { placeOn } from "../../formats/text/cards.js";
import type { StepContext } from "../step-context.js";
import { controlCards } from "./subject.js";

/** A comma goes on with a list, unless another keyword follows it. */
const OPERAND = /([^\s,=(]+)(?:=?\(([^)]*)\)|=([^\s,]*(?:,[^\s,=(]+(?![^\s,]))*))?/g;

function wordOf(text: string): Word {
  const digits = /^X'(.*)'$/.exec(text)?.[1];
  return digits === undefined ? { text, form: "plain" } : { text: digits, form: "hex" };
}

export async function operandsIn(step: StepContext, dd = "SYSIN"): Promise<Operand[]> {
  return (step.has(dd) ? controlCards(await step.cards(dd)) : []).flatMap((card) =>
    [...card.text.matchAll(OPERAND)].map(({ 1: keyword = "", 2: inBrackets, 3: plain, index }) => ({
      keyword,
      values: (inBrackets ?? plain)?.split(",").map(wordOf),
      place: placeOn(card, index + 1),
    })),
  );
}

export function stated<P extends Parameters<unknown>>(
  grammar: Grammar<P>,
  operands: readonly Operand[],
  step: StepContext,
): Values<P> {
  const place = operands[0]?.place ?? step.at.step.place;
  const statement: ControlStatement = { text: "", verb: grammar.name, operands, place };
  for (const { keyword } of operands) {
    if (grammar.accepted?.split(" ").includes(keyword)) step.run.inert.add(keyword);
  }
  return bind(grammar, statement, undefined);
}
