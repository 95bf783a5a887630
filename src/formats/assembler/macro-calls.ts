import { type Card, placeOn } from "../text/cards.js";
import type { Place } from "../text/place.js";
import {
  CONTINUE_COLUMN,
  cardFault,
  checkCharacters,
  INVISIBLE,
  invisibleCharacter,
  MARK_COLUMN,
  misplacedContinuation,
  unmarkedContinuation,
} from "./card-faults.js";
import { type Operand, parseOperands } from "./operands.js";

export interface MacroCall {
  readonly label?: string;
  readonly operation: string;
  readonly operands: readonly Operand[];
  /** Of the operation. */
  readonly place: Place;
  readonly lastLine: number;
}

export interface Operations {
  isKnown(operation: string): boolean;
  /** Where it takes none, whatever follows the operation is a remark. */
  takesOperands(operation: string): boolean;
}

// Besides comments, the separators that IEBUPDTE and JCL leave around a member.
const NOT_A_STATEMENT = /^(?:\*|\.\*|\.\/|\/\*|\/\/)/;
const LIKE_OPERANDS = /^ *,?[A-Za-z]\w*=/;

const statementField = (card: Card): string => card.text.slice(0, MARK_COLUMN - 1);
const isMarked = (card: Card): boolean => /\S/.test(card.text[MARK_COLUMN - 1] ?? "");
const isIndented = (card: Card): boolean => /^ {15}/.test(card.text.padEnd(CONTINUE_COLUMN));

export function* readMacroCalls(cards: readonly Card[], known: Operations): Iterable<MacroCall> {
  let inComment = false;
  for (let index = 0; index < cards.length; index++) {
    const card = cards[index] as Card;
    const field = statementField(card);
    // A box of asterisks often reaches column 72 without meaning to swallow the next statement.
    const goesOn: boolean =
      inComment && isIndented(card) && !known.isKnown(firstWord(field).toUpperCase());
    const isComment: boolean = goesOn || NOT_A_STATEMENT.test(field);
    inComment = isComment && isMarked(card);
    if (isComment || !field.trim()) continue;

    const run = [card];
    for (let last = card; isMarked(last); run.push(last)) {
      const next = cards[++index];
      if (!next || !isIndented(next)) {
        readHead(card, known);
        throw misplacedContinuation(last, next);
      }
      last = next;
    }
    yield readCall(run, known);
  }
}

const firstWord = (text: string): string => /\S+/.exec(text)?.[0] ?? "";

function readHead(card: Card, known: Operations) {
  const field = statementField(card)
    .trimEnd()
    .padEnd(MARK_COLUMN - 1);
  const [head = "", first = "", gap = "", second = ""] = /^([^ ]*)( *)([^ ]*) */.exec(field) ?? [];
  checkCharacters(card, head.trimEnd().length);
  const [label, operation] = [first.toUpperCase(), second.toUpperCase()];
  const column = first.length + gap.length + 1;
  if (known.isKnown(label) && !known.isKnown(operation)) {
    throw cardFault(
      card,
      1,
      `${label} starts in column 1, which makes it a label; put a blank before it`,
    );
  }
  if (!operation) {
    throw cardFault(card, 1, "the label has no operation; add one, or make the line a comment");
  }
  if (LIKE_OPERANDS.test(operation)) {
    throw cardFault(
      card,
      column,
      "operands stand where an operation belongs; to continue the line before, end it with a comma and mark column 72",
    );
  }
  return { label: label || undefined, operation, column, operandsAt: head.length };
}

function readCall(run: readonly Card[], known: Operations): MacroCall {
  const card = run[0] as Card;
  const { label, operation, column, operandsAt } = readHead(card, known);
  return {
    label,
    operation,
    operands: known.takesOperands(operation) ? readOperands(run, operandsAt) : [],
    place: placeOn(card, column),
    lastLine: (run.at(-1) as Card).line,
  };
}

function readOperands(run: readonly Card[], operandsAt: number): Operand[] {
  const pieces: { offset: number; card: Card; start: number }[] = [];
  let text = "";
  let quote: { card: Card; column: number } | undefined;
  let endsInComma = false;
  for (const [index, card] of run.entries()) {
    const field = statementField(card)
      .trimEnd()
      .padEnd(MARK_COLUMN - 1);
    const start = index === 0 ? operandsAt : CONTINUE_COLUMN - 1;
    let end = start;
    for (; end < field.length && (quote || field[end] !== " "); end++) {
      if (field[end] === "'") quote = quote ? undefined : { card, column: end + 1 };
      else if (!quote && INVISIBLE.test(field[end] as string)) throw invisibleCharacter(card, end);
    }
    const piece = field.slice(start, end);
    pieces.push({ offset: text.length, card, start });
    text += piece;
    if (piece) endsInComma = !quote && piece.endsWith(",");

    const next = run[index + 1];
    if (!next) {
      // A lone comma is how the assembler spells "no operands".
      if (endsInComma && text !== ",") throw unmarkedContinuation(card, end);
    } else if (endsInComma || text === "") {
      if (/^ ?$/.test(next.text.charAt(CONTINUE_COLUMN - 1))) {
        throw misplacedContinuation(card, next);
      }
    } else if (end < field.length) {
      if (!LIKE_OPERANDS.test(next.text)) break;
      throw cardFault(
        card,
        end + 1,
        `the operands end here, so those on line ${next.line} would be a remark; add a comma`,
      );
    } else if (!quote && next.text[CONTINUE_COLUMN - 1] === " " && LIKE_OPERANDS.test(next.text)) {
      throw misplacedContinuation(card, next);
    }
  }
  if (quote) {
    throw cardFault(quote.card, quote.column, "this quote is never closed; add the missing '");
  }

  let current = 0;
  return parseOperands(text, (offset) => {
    while (offset < (pieces[current]?.offset ?? 0)) current--;
    while (offset >= (pieces[current + 1]?.offset ?? Number.POSITIVE_INFINITY)) current++;
    const piece = pieces[current] as (typeof pieces)[number];
    return placeOn(piece.card, piece.start + offset - piece.offset + 1);
  });
}
