import { isJob, readJcl } from "../jcl/statements.js";
import { type Place, refusalAt } from "./place.js";
import { CARD_COLUMNS } from "./text.js";

export interface Card {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export const placeOn = ({ file, line }: Card, column: number): Place => ({ file, line, column });

export const readCards = (text: string, file: string): Card[] =>
  linesOf(text).map((line, index) => ({ file, line: index + 1, text: line }));

/** The cards of source or JCL, which may have been saved from printed output. */
export const readSourceCards = (text: string, file: string): Card[] =>
  withoutCarriageControl(readCards(text, file));

/** The decks in a text: the whole of it, or each in-stream data set where it is a job. */
export function readDecks(text: string, file: string): Card[][] {
  const cards = readSourceCards(text, file);
  if (!isJob(cards)) return [cards];
  return readJcl(cards).flatMap(({ data, implied }) =>
    data && !implied ? [data.map(withoutUpdateControl)] : [],
  );
}

/** The one member that a text holds, bare or as a job's data. Each line keeps its number. */
export function memberText(text: string, file: string): string {
  let cards = readSourceCards(text, file);
  if (isJob(cards)) {
    const data = readJcl(cards).filter(({ data, implied }) => data?.length && !implied);
    const copied = data.filter(({ name }) => name === "SYSUT1");
    const [only, rival] = copied.length > 0 ? copied : data;
    if (!only?.data || rival) {
      const cause = rival ? "a second in-stream data set" : "no data after a DD *";
      const place = rival?.place ?? { file, line: 1, column: 1 };
      throw refusalAt(place, "BAD_JCL", `the job has ${cause}; supply the data without the JCL`);
    }
    cards = only.data.map(withoutUpdateControl);
  }
  return "\n".repeat((cards[0]?.line ?? 1) - 1) + cards.map((card) => `${card.text}\n`).join("");
}

/** IEBUPDTE's statements around a member. */
const withoutUpdateControl = (card: Card): Card =>
  /^\.\/\S* +(?:ADD|REPL|NUMBER|ENDUP)\b/i.test(card.text) ? { ...card, text: "" } : card;

/** A COBOL line number or level number, which a page eject would pass for. */
const COBOL_NUMBER = /^1(?:\d{5}(?:\D|$)|\d\s|\s+[\w-]+(?:\s*\.\s*$|\s+PIC))/i;

function withoutCarriageControl(cards: Card[]): Card[] {
  const lines = cards.map(({ text }) => text).filter((text) => text.trim());
  const [first = ""] = lines;
  const isPrinted =
    (/^1|^ \/\/\S* +JOB\b/i.test(first) && !COBOL_NUMBER.test(first)) ||
    lines.every((line) => line.length === CARD_COLUMNS + 1);
  const control = isPrinted && lines.every((line) => /^[-+01 ]/.test(line)) ? /^./ : /^\f/;
  return cards.map((card) =>
    control.test(card.text) ? { ...card, text: card.text.slice(1) } : card,
  );
}

/** Whether a text that has no columns of its own has rising numbers in columns 73 to 80. */
export function isNumbered(text: string): boolean {
  const lines = text.split(/\r?\n/, 1000).filter((line) => line.trim());
  const numbers = lines.map((line) => Number(/^.{72}(\d{8})$/.exec(line)?.[1]));
  // After a delimiter, the digits are a value that was lined up.
  const standApart = /[^,;|\s] {2,}\d{8}$/.test(lines[0]?.slice(0, CARD_COLUMNS) ?? "");
  const rise = numbers.every((number, at) => number > (numbers[at - 1] ?? -1));
  return lines.length > 1 && standApart && rise;
}

export const withoutNumbers = (text: string): string =>
  text.replace(/^(.{72})\d{8}$/gm, (_, line: string) => line.trimEnd());

export const withoutSequence = (text: string): string =>
  isNumbered(text) ? withoutNumbers(text) : text;

function linesOf(text: string): string[] {
  const lines = text.split("\n");
  if (lines.at(-1) === "") lines.pop();
  // Fixed-length records that were converted from EBCDIC have no line ends either.
  const unbroken = lines.length === 1 && lines[0] && lines[0].length % CARD_COLUMNS === 0;
  return unbroken ? (text.match(/[^\n]{80}/g) as string[]) : lines;
}
