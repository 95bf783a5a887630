/** What a file's bytes show of its encoding. */
import { isUtf8 } from "node:buffer";

export type Utf16 = "utf-16le" | "utf-16be";
/** "ascii" is UTF-8 or any one-byte page that extends ASCII. */
export type Family = Utf16 | "ebcdic" | "ascii";

const UTF16_SAMPLE_BYTES = 256;
/** EBCDIC's line end and its commonest punctuation, which are printable in ASCII too. */
const EITHER = new Set([0x25, 0x40, 0x4b, 0x5e, 0x60, 0x6b, 0x7a]);

/** `head` is the file or its start. */
export function familyOf(head: Uint8Array): Family {
  const utf16 = utf16Of(head);
  if (utf16) return utf16;
  if (isUtf8(head) || hasUtf8Mark(head)) return "ascii";
  const isEbcdic = count(head, isCommonInEbcdic) > count(head, isCommonInAscii);
  return isEbcdic && !isCutUtf8(head) ? "ebcdic" : "ascii";
}

export const hasUtf8Mark = (head: Uint8Array): boolean =>
  head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf;

function isCutUtf8(head: Uint8Array): boolean {
  const last = head.findLastIndex((byte) => byte >= 0xc0);
  return last > 8 && last >= head.length - 3 && isUtf8(head.subarray(0, last));
}

function utf16Of(head: Uint8Array): Utf16 | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  if (head.length < 4) return undefined;
  const order = head[0] === 0 ? "utf-16be" : "utf-16le";
  const units = Math.min(head.length, UTF16_SAMPLE_BYTES) >> 1;
  const view = new DataView(head.buffer, head.byteOffset);
  let plain = 0;
  for (let at = 0; at < units; at++) {
    const unit = view.getUint16(2 * at, order === "utf-16le");
    if ((unit >= 0x20 && unit < 0x7f) || (unit >= 0x09 && unit <= 0x0d)) plain++;
    else if (unit === 0 || at === 0) return undefined;
  }
  return plain > units / 2 ? order : undefined;
}

/** Some decks hold a few binary bytes, so it takes more than one zero. */
export const isBinary = (bytes: Uint8Array): boolean =>
  !utf16Of(bytes) && count(bytes, (byte) => byte === 0) > bytes.length / 8;

/** The common EBCDIC page whose square brackets the bytes hold, unless that is the default. */
export function pageOfBrackets(bytes: Uint8Array): string | undefined {
  const has = (...brackets: number[]) => brackets.every((byte) => bytes.includes(byte));
  if (has(0xad, 0xbd)) return undefined;
  return has(0xba, 0xbb) ? "Cp037" : has(0x4a, 0x5a) ? "Cp500" : undefined;
}

function count(bytes: Uint8Array, wanted: (byte: number) => boolean): number {
  let found = 0;
  for (let i = 0; i < bytes.length; i++) if (wanted(bytes[i] as number)) found++;
  return found;
}

const isCommonInEbcdic = (byte: number): boolean => byte === 0x40 || byte > 0x80;
const isCommonInAscii = (byte: number): boolean =>
  byte === 0x0a || (byte >= 0x20 && byte < 0x7f && !EITHER.has(byte));
