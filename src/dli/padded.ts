import type { CodePage } from "../formats/text/code-page.js";

export const blankIn = (page: CodePage): number => (page.ebcdic ? 0x40 : 0x20);

/** At least `length` bytes: blanks make up what is missing. */
export function padded(bytes: Uint8Array, length: number, page: CodePage): Uint8Array {
  if (bytes.length >= length) return bytes;
  const longer = Buffer.alloc(length, blankIn(page));
  longer.set(bytes);
  return longer;
}
