import { toHex } from "../../events/values.js";

/** Runs of the characters that every EBCDIC page has in the same place, by their first byte. */
const RUNS = {
  "40": " ",
  "4b": ".<(+",
  "50": "&",
  "5c": "*);",
  "60": "-/",
  "6b": ",%_>?",
  "7a": ":",
  "7e": "=",
  "81": "abcdefghi",
  "91": "jklmnopqr",
  a2: "stuvwxyz",
  c1: "ABCDEFGHI",
  d1: "JKLMNOPQR",
  e2: "STUVWXYZ",
  f0: "0123456789",
};

const CHARACTERS = new Map(
  Object.entries(RUNS).flatMap(([first, run]) =>
    [...run].map((character, at) => [Number.parseInt(first, 16) + at, character] as const),
  ),
);

/** A key for a message: in hex, and as text too where it is that in EBCDIC. */
export function keyLiteral(key: Uint8Array): string {
  const hex = `X'${toHex(key).toUpperCase()}'`;
  const text = Array.from(key, (byte) => CHARACTERS.get(byte) ?? "\0").join("");
  return /\w/.test(text) && !text.includes("\0") ? `${hex} ("${text.trimEnd()}")` : hex;
}
