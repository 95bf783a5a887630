import { isJob, readJcl } from "../jcl/statements.js";
import type { Place } from "./place.js";
import { CARD_COLUMNS } from "./text.js";

export interface Card {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export const placeOn = ({ file, line }: Card, column: number): Place => ({ file, line, column });

export const readCards = (text: string, file: string): Card[] =>
  linesOf(text).map((line, index) => ({ file, line: index + 1, text: line }));

/** The decks in a text: the whole of it, or each in-stream data set where it is a job. */
export function readDecks(text: string, file: string): Card[][] {
  const cards = readCards(text, file);
  if (!isJob(cards)) return [cards];
  return readJcl(cards).flatMap(({ data, implied }) => (data && !implied ? [data] : []));
}

function linesOf(text: string): string[] {
  const lines = text.split("\n");
  if (lines.at(-1) === "") lines.pop();
  // Fixed-length records that were converted from EBCDIC have no line ends either.
  const unbroken = lines.length === 1 && lines[0] && lines[0].length % CARD_COLUMNS === 0;
  return unbroken ? (text.match(/[^\n]{80}/g) as string[]) : lines;
}
