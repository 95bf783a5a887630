import type { ReconlogError } from "../../../events/errors.js";
import { type Card, placeOn } from "../text/cards.js";
import { refusalAt } from "../text/place.js";

export const CONTINUATION_COLUMN = 72;

/** Columns count from 1, and both ends are included. A short card is blank from its end on. */
export const columns = ({ text }: Card, first: number, last = first): string =>
  text.slice(first - 1, last).padEnd(last - first + 1);

export const word = (card: Card, first: number, last = first): string =>
  columns(card, first, last).replace(/^ +| +$/g, "");

/** The part of a call, data or compare card that holds values. */
export const body = (card: Card, first = 16): string =>
  columns(card, first, CONTINUATION_COLUMN - 1);

export const isContinued = (card: Card): boolean => word(card, CONTINUATION_COLUMN) !== "";

export const fault = (card: Card, column: number, reason: string): ReconlogError =>
  refusalAt(placeOn(card, column), "BAD_STATEMENT", reason);

export function numberIn(
  card: Card,
  first: number,
  last: number,
  what: string,
): number | undefined {
  const text = word(card, first, last);
  if (/^\d*$/.test(text)) return text === "" ? undefined : Number(text);
  throw fault(
    card,
    first,
    `${what} is "${text}"; put digits or blanks in columns ${first}-${last}`,
  );
}

export function choice<T>(card: Card, column: number, what: string, options: Record<string, T>): T {
  const code = columns(card, column);
  if (code in options) return options[code] as T;
  const allowed = Object.keys(options).map((each) => (each === " " ? "a blank" : each));
  throw fault(card, column, `${what} cannot be "${code}"; use ${allowed.join(", ")}`);
}

export class CardQueue {
  private at = 0;
  private readonly cards: readonly Card[];

  /** Ignore statements may stand anywhere, even between a card and its continuation. */
  constructor(cards: readonly Card[]) {
    this.cards = cards.filter(({ text }) => !/^[N.]/.test(text));
  }

  next(): Card | undefined {
    return this.cards[this.at++];
  }

  /** The card that continues `card`, if column 72 calls for one. */
  continuationOf(card: Card, type: string): Card | undefined {
    if (!isContinued(card)) return undefined;
    const next = this.next();
    if (next && [" ", type].includes(columns(next, 1))) return next;
    const reason = "this column continues the statement, but no continuation follows";
    throw fault(card, CONTINUATION_COLUMN, `${reason}; blank it, or add the missing card`);
  }
}
