import { type Place, refusalAt } from "../text/place.js";
import { CARD_COLUMNS } from "../text/text.js";

export interface Word {
  /** In upper case. */
  readonly text: string;
  readonly place: Place;
}

export const fault = ({ place }: Word, reason: string) => refusalAt(place, "BAD_COPYBOOK", reason);

const LAST_CODE_COLUMN = 72;
const LISTING_CONTROL = /^\s*(?:EJECT|SKIP[123]|TITLE\s+['"].*)\s*(?:\.\s*)?(?:\*>.*)?$/i;
// A comment, a literal (which may run on to the next line), or anything up to a blank.
const TOKEN = /\*>.*|(?:[^\s'"]*(?:'(?:[^']|'')*(?:'|$)|"(?:[^"]|"")*(?:"|$)))+[.,;]?|[^\s'"]+/g;

/** The words of each entry, up to its full stop. */
export function readEntries(text: string, file: string): Word[][] {
  const entries: Word[][] = [];
  let entry: Word[] = [];
  for (const { text: token, place } of tokensOf(text, file)) {
    const word = token.replace(/[.,;]$/, "").toUpperCase();
    if (word) entry.push({ text: word, place });
    if (!token.endsWith(".")) continue;
    if (entry.length > 0) entries.push(entry);
    entry = [];
  }
  return entry.length > 0 ? [...entries, entry] : entries;
}

function tokensOf(text: string, file: string): Word[] {
  const lines = linesOf(text);
  const isFixed = !lines.some(startsEntryEarly);
  const margin = isFixed ? 7 : 0;
  const tokens: Word[] = [];
  let inLiteral = false;
  for (const [index, line] of lines.entries()) {
    const indicator = isFixed ? (line[6] ?? " ") : " ";
    const code = isFixed ? codeOf(line) : line;
    if (/[*/Dd]/.test(indicator) || /^\s*\*/.test(code) || LISTING_CONTROL.test(code)) continue;
    if (isFixed && (LISTING_CONTROL.test(line) || isStrayComment(line))) continue;
    if (indicator !== " " && indicator !== "-") {
      const cause = `column 7 holds ${JSON.stringify(indicator)}`;
      const remedy = "start code in column 8, or mark a comment with *";
      throw refusalAt({ file, line: index + 1, column: 7 }, "BAD_COPYBOOK", `${cause}; ${remedy}`);
    }
    let continues = indicator === "-";
    for (const { 0: token, index: at } of code.matchAll(TOKEN)) {
      if (token.startsWith("*>")) break;
      const last = tokens.at(-1);
      const place = { file, line: index + 1, column: margin + at + 1 };
      if (last && inLiteral && !continues) throw unclosed(last);
      const quote = /['"]/.exec(token)?.[0];
      inLiteral = quote !== undefined && token.split(quote).length % 2 === 0;
      // Only a literal's end matters here, and a full stop inside one ends nothing.
      const text = inLiteral ? `${token} ` : token;
      if (continues && last) tokens[tokens.length - 1] = { ...last, text: last.text + text };
      else tokens.push({ text, place });
      continues = false;
    }
  }
  if (inLiteral) throw unclosed(tokens.at(-1) as Word);
  return tokens;
}

const unclosed = (word: Word) =>
  fault(
    word,
    "the literal is not closed by column 72; close it, or continue it with - in column 7",
  );

function linesOf(text: string): string[] {
  const unbroken = !text.trimEnd().includes("\n") && text.length > CARD_COLUMNS + 1;
  const isCards = unbroken && text.replace(/\n$/, "").length % CARD_COLUMNS === 0;
  const lines = isCards ? (text.match(/.{80}/g) ?? []) : text.split("\n");
  return lines.map((line) => line.replaceAll("\t", " ".repeat(8)).replaceAll("\u00a0", " "));
}

/** A level number left of column 8 shows free format, unless a second number makes it a line's. */
const startsEntryEarly = (line: string): boolean =>
  /^ {0,6}\d{1,2} +[A-Za-z:]/.test(line) && !/^ *\d+ +(?:EJECT|SKIP\d)\b/i.test(line);

/** An asterisk left of column 7 starts a comment, unless it is a change mark before an entry. */
const isStrayComment = (line: string): boolean =>
  /^ {0,5}\*/.test(line) && !/^.{6} +\d{1,2} /.test(line);

/** Editors on other systems let code run past column 72, where it would be lost in silence. */
function codeOf(line: string): string {
  const [code, rest] = [line.slice(7, LAST_CODE_COLUMN), line.slice(LAST_CODE_COLUMN).trimEnd()];
  const runsOn = !/\.\s*$/.test(code) && rest.endsWith(".");
  return runsOn || line.trimEnd().length > CARD_COLUMNS + 1 ? line.slice(7).trimEnd() : code;
}
