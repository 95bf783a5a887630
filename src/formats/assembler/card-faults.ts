import type { ReconlogError } from "../../../events/errors.js";
import { type Card, placeOn } from "../text/cards.js";
import { refusalAt } from "../text/place.js";

export const MARK_COLUMN = 72;
export const CONTINUE_COLUMN = 16;

export const cardFault = (card: Card, column: number, reason: string): ReconlogError =>
  refusalAt(placeOn(card, column), "BAD_CARD", reason);

export const INVISIBLE = /[\p{Cc}\u00a0]/u;

export function invisibleCharacter(card: Card, index: number): ReconlogError {
  const code = card.text.charCodeAt(index);
  const what =
    code === 9 ? "a tab" : `the character U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  return cardFault(card, index + 1, `${what} has no place on a card; replace it with blanks`);
}

/** Looks only before `end`, since a remark may hold anything. */
export function checkCharacters(card: Card, end: number): void {
  const index = card.text.slice(0, end).search(INVISIBLE);
  if (index >= 0) throw invisibleCharacter(card, index);
}

/** Why operands that end in a comma, at column `end`, are not continued. */
export function unmarkedContinuation(card: Card, end: number): ReconlogError {
  checkCharacters(card, card.text.trimEnd().length);
  const rest = card.text.slice(end, 2 * MARK_COLUMN);
  if (/^ +[A-Za-z]\w*=/.test(rest)) {
    return cardFault(card, end + 1, "a blank after the comma ends the operands; remove it");
  }
  const mark = / \S(?= *(?:\d{8})? *$)/.exec(rest);
  if (!mark) {
    return cardFault(
      card,
      end,
      "the operands end with a comma but column 72 is blank; put a continuation mark there, or remove the comma",
    );
  }
  const column = end + mark.index + 2;
  return cardFault(
    card,
    column,
    `the continuation mark is in column ${column}; it belongs in column ${MARK_COLUMN}`,
  );
}

/** Why `next` does not continue `card`, which has something in column 72. */
export function misplacedContinuation(card: Card, next: Card | undefined): ReconlogError {
  const isFull = /^\S\S/.test(card.text.slice(MARK_COLUMN - 2));
  const hasLoneMark = /^[X*+C-](?:\d{8})? *$/.test(card.text.slice(MARK_COLUMN - 1));
  if (isFull && !hasLoneMark) {
    return cardFault(
      card,
      MARK_COLUMN,
      "the statement runs into column 72, which marks a continuation; break it after a comma, mark column 72 and go on in column 16",
    );
  }
  const column = (next?.text.slice(0, MARK_COLUMN - 1).search(/\S/) ?? -1) + 1;
  if (!next || column === 0) {
    return cardFault(
      card,
      MARK_COLUMN,
      "the statement is marked as continued but nothing follows; supply the rest, or remove the mark",
    );
  }
  checkCharacters(next, column);
  return cardFault(
    next,
    column,
    `the continuation of line ${card.line} starts in column ${column}; it belongs in column ${CONTINUE_COLUMN}`,
  );
}
