/** Reads the statements that may run over several cards. */
import type { Card } from "../text/cards.js";
import { body, type CardQueue, choice, columns, fault, numberIn, word } from "./columns.js";
import type { DataCompare, DataPiece, PcbCompare } from "./statements.js";

const EXTRA_BYTES = 2500;

export function readSsas(first: Card, queue: CardQueue): string[] {
  const ssas = [body(first)];
  for (let card = queue.continuationOf(first, "L"); card; card = queue.continuationOf(card, "L")) {
    const name = word(card, 10, 13);
    if (name === "CONT") ssas.push(`${ssas.pop()}${body(card)}`);
    else if (name === "" || name === word(first, 10, 13)) ssas.push(body(card));
    else {
      const remedy = "blank column 72 of the card before, or put CONT or blanks here";
      throw fault(card, 10, `${name} stands where an SSA should continue; ${remedy}`);
    }
  }
  return ssas
    .filter((ssa) => ssa.trim() !== "")
    .map(inFreeForm)
    .map(namesInUpperCase);
}

/** The fixed form has blanks in columns 24, 34 and 37. */
const inFreeForm = (ssa: string): string => ssa.replace(/^(.{8}) (\(.{8}) (..) /s, "$1$2$3");

/** Up to the first value. After command code C, the parentheses hold only a key. */
const namesInUpperCase = (ssa: string): string =>
  ssa.replace(/^.{8}(?:\*[^( ]*C[^( ]*|(?:\*[^( ]*)?(?:\(.{10})?)/is, (names) =>
    names.replace(/[a-z]+/g, (letters) => letters.toUpperCase()),
  );

export function readData(first: Card, queue: CardQueue, type: "L" | "E"): DataPiece[] {
  const pieces: DataPiece[] = [];
  for (let card: Card | undefined = first; card; card = queue.continuationOf(card, type)) {
    if (!["", "DATA", "CONT"].includes(word(card, 10, 13))) {
      const reason = `${word(card, 10, 13)} stands where data should continue`;
      throw fault(card, 10, `${reason}; blank column 72 of the card before`);
    }
    const propagates = type === "L" && choice(card, 3, "the fill option", { " ": false, P: true });
    const part = propagates ? { text: "", fill: columns(card, 16, 65) } : { text: body(card) };
    const previous = word(card, 4, 8) === "" ? pieces.pop() : undefined;
    if (previous) {
      pieces.push({ ...previous, ...part, text: previous.text + part.text });
      continue;
    }
    const variable = choice(card, 4, "the format", { " ": false, P: false, V: true, M: true });
    const extra =
      type === "L" ? choice(card, 2, "the length option", { " ": 0, K: EXTRA_BYTES }) : 0;
    const length = numberIn(card, 5, 8, "the length");
    pieces.push({ ...part, variable, length: extra > 0 ? (length ?? 0) + extra : length });
  }
  return pieces;
}

export const readDataCompare = (card: Card, queue: CardQueue): DataCompare => ({
  card,
  checksLengthField: choice(card, 3, "the length option", { " ": false, L: true }),
  pieces: readData(card, queue, "E"),
});

export function readPcbCompare(first: Card, queue: CardQueue): PcbCompare {
  let key = body(first, 24);
  for (let card = queue.continuationOf(first, "E"); card; card = queue.continuationOf(card, "E")) {
    key += body(card);
  }
  const status = columns(first, 8, 9);
  // The other values ask IMS for dumps.
  const codes = { " ": undefined, 1: undefined, 2: undefined, 4: 4, 8: 8, S: undefined } as const;
  return {
    card: first,
    hold: choice(first, 2, "the hold option", { " ": false, H: true }),
    code: choice(first, 3, "the option for an unequal compare", codes),
    level: numberIn(first, 5, 6, "the level"),
    status: status === "XX" ? undefined : status,
    segment: word(first, 11, 18) || undefined,
    keyBytes: numberIn(first, 20, 23, "the key length"),
    key: key.replace(/(?<! ) +$/, "") || undefined,
  };
}
