import { LIMITS } from "../../../events/limits.js";
import { type Place, refusalAt } from "../text/place.js";

/** A word or a list. A hole in a list is the empty word. */
export type Value = string | readonly Value[];

export interface Operand {
  /** Absent on a positional operand. */
  readonly keyword?: string;
  readonly value: Value;
  readonly place: Place;
}

/** Splits an operand field whose quotes are known to be closed. Empty operands are dropped. */
export function parseOperands(text: string, placeOf: (offset: number) => Place): Operand[] {
  let at = 0;
  const fault = (offset: number, reason: string) =>
    refusalAt(placeOf(offset), "BAD_OPERAND", reason);
  const unclosed = (offset: number) =>
    fault(offset, "this parenthesis is never closed; add the missing )");

  // A word may hold parentheses and commas of its own, as DECIMAL(9,2) does.
  function word(): string {
    const start = at;
    const open: number[] = [];
    for (let quoted = false; at < text.length; at++) {
      const character = text[at];
      if (character === "'") quoted = !quoted;
      if (quoted) continue;
      if (open.length === 0 && (character === "," || character === ")")) break;
      if (character === "(") open.push(at);
      if (character === ")") open.pop();
    }
    if (open[0] !== undefined) throw unclosed(open[0]);
    return text.slice(start, at);
  }

  function value(depth: number): Value {
    if (text[at] !== "(") return word();
    const start = at;
    if (depth === LIMITS.macroListDepth) {
      throw fault(
        at,
        `lists are nested more than ${LIMITS.macroListDepth} deep; remove some parentheses`,
      );
    }
    const items: Value[] = [];
    do {
      at++;
      items.push(value(depth + 1));
    } while (text[at] === ",");
    if (at === text.length) throw unclosed(start);
    if (text[at] !== ")") throw fault(at, "a comma is missing after the list; add it");
    at++;
    return items;
  }

  const operands: Operand[] = [];
  const keywordPattern = /([A-Za-z][A-Za-z0-9_]*)=/y;
  for (; at < text.length; at++) {
    const place = placeOf(at);
    keywordPattern.lastIndex = at;
    const keyword = keywordPattern.exec(text)?.[1]?.toUpperCase();
    if (keyword) at = keywordPattern.lastIndex;
    const operand = { keyword, value: value(0), place };
    if (keyword || operand.value !== "") operands.push(operand);
    if (text[at] === ")") throw fault(at, "this parenthesis closes nothing; remove it");
    if (at < text.length && text[at] !== ",") {
      throw fault(at, "a comma is missing after the list; add it");
    }
  }
  return operands;
}
