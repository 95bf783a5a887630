/** Reads a source file or a deck whole. Data, which can be large, is read by stream.ts. */
import { isUtf8 } from "node:buffer";
import { refusal } from "../../../events/errors.js";
import { codePage } from "./code-page.js";
import { decoderFor, UNREADABLE } from "./decoder.js";
import { familyOf, hasUtf8Mark, isBinary } from "./sniff.js";

export const CARD_COLUMNS = 80;

/** Of RECFM=FBA data sets, whose first column is carriage control. */
const PRINT_WIDTHS = [133, 121, 81];
const CTRL_Z = 0x1a;

/**
 * The text of a file, with LF between lines. The bytes decide whether it is EBCDIC; `encoding`
 * says which page, so that one setting serves for a mix of converted and unconverted files.
 */
export function decodeText(bytes: Uint8Array, file: string, encoding?: string): string {
  const named = encoding === undefined ? undefined : codePage(encoding);
  if (isBinary(bytes)) {
    throw refusal("NOT_TEXT", `${file}:1:1: the file is binary; supply text in UTF-8 or EBCDIC`);
  }
  const family = familyOf(bytes);
  if (family === "ebcdic") {
    const text = decoderFor(family, named?.ebcdic ? named : codePage()).decode(bytes);
    return splitRecords(withLineFeeds(text), file);
  }
  const body = hasUtf8Mark(bytes) ? bytes.subarray(3) : bytes;
  const legacy = named && !named.ebcdic && named.name !== "UTF-8" ? named : codePage("ISO-8859-1");
  const decoder = decoderFor(family, isUtf8(body) ? undefined : legacy);
  const text = withLineFeeds(decoder.decode(body) + decoder.decode());
  // An editor's own U+FFFD in a remark does no harm, and no code page lets one into a value.
  const lost = family === "ascii" ? -1 : text.indexOf(UNREADABLE);
  if (lost < 0) return text;
  const line = text.slice(0, lost).split("\n").length;
  throw refusal("BAD_ENCODING", `${file}:${line}: ${decoder.cause()}`);
}

function withLineFeeds(text: string): string {
  const whole = withoutCtrlZ(text);
  // Beside LF, a NEL is more likely a Windows ellipsis in a remark than a line end.
  return whole.replace(whole.includes("\n") ? /\r{1,2}\n/g : /\r?\u0085|\r/g, "\n");
}

export function withoutCtrlZ(text: string): string {
  let end = text.length;
  while (text.charCodeAt(end - 1) === CTRL_Z) end--;
  return text.slice(0, end);
}

function splitRecords(text: string, file: string): string {
  const records = text.endsWith("\n") ? text.slice(0, -1) : text;
  if (records.includes("\n") || records.length <= CARD_COLUMNS) return text;
  const isPrinted = (width: number) =>
    records.length % width === 0 &&
    (records[0] === "1" || records.length % CARD_COLUMNS !== 0) &&
    recordsOf(records, width).every((record) => /^[-+01 ]/.test(record));
  const width = PRINT_WIDTHS.find(isPrinted) ?? CARD_COLUMNS;
  const rest = records.length % width;
  if (rest === 0) return `${recordsOf(records, width).join("\n")}\n`;
  if (records !== text) return text;
  throw shortRecord(file, Math.ceil(records.length / CARD_COLUMNS), rest);
}

export const recordsOf = (text: string, width = CARD_COLUMNS): string[] =>
  text.match(new RegExp(`.{1,${width}}`, "gs")) ?? [];

export const shortRecord = (file: string, line: number, bytes: number) =>
  refusal(
    "TEXT_TRUNCATED",
    `${file}:${line}:${bytes}: the file is EBCDIC without line ends, and its last record has ${bytes} of 80 bytes; transfer it again as fixed 80-byte records`,
  );
