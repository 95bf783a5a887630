/** A deck's cards, whose values may hold any byte, and their conversion to a database's code page. */
import { isUtf8 } from "node:buffer";
import { type Card, readDecks } from "../text/cards.js";
import { type CodePage, codePage } from "../text/code-page.js";
import { CARD_COLUMNS, decodeText, utf16Of } from "../text/text.js";

export interface DeckText {
  readonly cards: readonly Card[];
  encode(text: string, page: CodePage): Uint8Array;
}

/** Stands for a line feed that is data, while the text is cut into cards. */
const DATA_LINE_FEED = "\ue00a";
const EBCDIC_LINE_END = /\r?[\n\u0085]/g;
const FIRST_VALUE_COLUMN = 16;
const CONTROLS = /(\p{Cc}+)/u;

export function readDeckText(bytes: Uint8Array, file: string): DeckText {
  const count = (wanted: number) => bytes.reduce((sum, byte) => sum + Number(byte === wanted), 0);
  const ebcdic = !utf16Of(bytes) && !isUtf8(bytes) && count(0x40) > count(0x20);
  const text = ebcdic ? fromEbcdic(bytes) : fromAscii(bytes, file);
  // A job has other in-stream data too, such as buffer pool statements.
  const decks = readDecks(text, file);
  const isDeck = (deck: Card[]) =>
    decks.length === 1 || deck.some((card) => /^L[ \dKPVMZ]/.test(card.text));
  const cards = decks
    .filter(isDeck)
    .flat()
    .map((card) => ({ ...card, text: card.text.replaceAll(DATA_LINE_FEED, "\n") }));
  return { cards, encode: ebcdic ? encodeEbcdic : encodeAscii };
}

function fromEbcdic(bytes: Uint8Array): string {
  const text = codePage().decode(bytes);
  const records = text.match(/.{1,80}/gs) ?? [];
  const endsLine = (part: string) => part.search(EBCDIC_LINE_END) >= 0;
  const isFixed =
    text.length % CARD_COLUMNS === 0 &&
    !records.some((record) => endsLine(record.slice(0, FIRST_VALUE_COLUMN - 1) + record.slice(71)));
  if (!isFixed) return text.replace(EBCDIC_LINE_END, "\n");
  return records.map((record) => `${record.replaceAll("\n", DATA_LINE_FEED)}\n`).join("");
}

function fromAscii(bytes: Uint8Array, file: string): string {
  if (utf16Of(bytes)) return decodeText(bytes, file);
  const text = codePage(isUtf8(bytes) ? "UTF-8" : "ISO-8859-1").decode(bytes);
  const withoutEndMark = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return withoutEndMark.replace(/^\ufeff/, "").replace(/\r+\n/g, "\n");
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
