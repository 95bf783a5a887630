/** A deck's cards, whose values may hold any byte, and their conversion to a database's code page. */
import { isUtf8 } from "node:buffer";
import { type Card, readDecks } from "../text/cards.js";
import { type CodePage, codePage } from "../text/code-page.js";
import { familyOf } from "../text/sniff.js";
import { CARD_COLUMNS, decodeText, recordsOf } from "../text/text.js";

export interface DeckText {
  readonly cards: readonly Card[];
  encode(text: string, page: CodePage): Uint8Array;
}

/** Stands for a line feed that is data, while the text is cut into cards. */
const DATA_LINE_FEED = "\ue00a";
const EBCDIC_LINE_END = /\r?[\n\u0085]/g;
const FIRST_VALUE_COLUMN = 16;
const CTRL_Z = 0x1a;
const CONTROLS = /(\p{Cc}+)/u;

export function readDeckText(bytes: Uint8Array, file: string): DeckText {
  const family = familyOf(bytes);
  const ebcdic = family === "ebcdic";
  const body =
    bytes.at(-1) === CTRL_Z && !(ebcdic && bytes.length % CARD_COLUMNS === 0)
      ? bytes.subarray(0, -1)
      : bytes;
  const text = ebcdic
    ? fromEbcdic(body)
    : family === "ascii"
      ? fromAscii(body)
      : decodeText(bytes, file);
  // A job has other in-stream data too, such as buffer pool statements.
  const decks = readDecks(text, file);
  const isDeck = (deck: Card[]) =>
    decks.length === 1 || deck.some((card) => /^L[ \dKPVMZ]/i.test(card.text));
  const cards = decks
    .filter(isDeck)
    .flat()
    .map((card) => ({ ...card, text: card.text.replaceAll(DATA_LINE_FEED, "\n") }));
  return { cards: inUpperCase(cards), encode: ebcdic ? encodeEbcdic : encodeAscii };
}

/** Only the columns that hold keywords and names, since the others hold data and comments. */
function inUpperCase(cards: readonly Card[]): Card[] {
  let type = " ";
  return cards.map((card) => {
    const { text } = card;
    type = text[0]?.trim().toUpperCase() || type;
    const isPcbCompare = /^E.{8}(?!DATA)/i.test(text);
    const last = /[UTN.]/.test(type) ? 1 : type === "S" ? 72 : isPcbCompare ? 23 : 15;
    const keywords = text.slice(0, last).replace(/[a-z]+/g, (letters) => letters.toUpperCase());
    return { ...card, text: keywords + text.slice(last) };
  });
}

function fromEbcdic(bytes: Uint8Array): string {
  const text = codePage().decode(bytes);
  const records = recordsOf(text);
  const endsLine = (part: string) => part.search(EBCDIC_LINE_END) >= 0;
  const isFixed =
    text.length % CARD_COLUMNS === 0 &&
    !records.some((record) => endsLine(record.slice(0, FIRST_VALUE_COLUMN - 1) + record.slice(71)));
  if (!isFixed) return text.replace(EBCDIC_LINE_END, "\n");
  return records.map((record) => `${record.replaceAll("\n", DATA_LINE_FEED)}\n`).join("");
}

function fromAscii(bytes: Uint8Array): string {
  const text = codePage(isUtf8(bytes) ? "UTF-8" : "ISO-8859-1").decode(bytes);
  // Beside LF, and in unbroken records, a CR or a NEL is data.
  const hasOtherEnds = !text.includes("\n") && /[\r\u0085]$/.test(text);
  return text.replace(/^\ufeff/, "").replace(hasOtherEnds ? /[\r\u0085]/g : /\r{1,2}\n/g, "\n");
}

/** An EBCDIC deck goes to an EBCDIC database byte for byte. */
const encodeEbcdic = (text: string, page: CodePage): Uint8Array =>
  (page.ebcdic ? codePage() : page).encode(text);

/** Control characters are no text, so they are taken as the binary values that they are. */
const encodeAscii = (text: string, page: CodePage): Uint8Array =>
  Buffer.concat(
    text
      .split(CONTROLS)
      .map((part, index) => (index % 2 === 1 ? Buffer.from(part, "latin1") : page.encode(part))),
  );
