import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { refusal } from "../../../events/errors.js";

export interface CodePage {
  readonly name: string;
  readonly ebcdic: boolean;
  /** Bytes that mean nothing in the page become U+FFFD. */
  decode(bytes: Uint8Array): string;
  /** Refuses a character that the page lacks. */
  encode(text: string): Uint8Array;
}

/** In the order of their successors with the euro sign, 1141 to 1149. */
const NATIONAL = [273, 277, 278, 280, 284, 285, 297, 500, 871];
const WITH_EURO = [1140, 1141, 1142, 1143, 1144, 1145, 1146, 1147, 1148, 1149];
const EBCDIC = [37, 1047, ...NATIONAL, ...WITH_EURO];

const ALIASES = new Map([
  ["UTF8", "UTF-8"],
  ["ISO88591", "ISO-8859-1"],
  ["LATIN1", "ISO-8859-1"],
  ["WINDOWS1252", "windows-1252"],
  ["CP1252", "windows-1252"],
  ["USASCII", "US-ASCII"],
  ["ASCII", "US-ASCII"],
]);

const ebcdicName = (number: number): string => `Cp${String(number).padStart(3, "0")}`;

export const CODE_PAGE_NAMES: readonly string[] = [
  ...EBCDIC.map(ebcdicName),
  ...new Set(ALIASES.values()),
];

function standardName(name: string): string | undefined {
  const bare = name.toUpperCase().replace(/[-_ ]/g, "");
  const number = Number(/^(?:CP|IBM|CCSID)?(\d+)$/.exec(bare)?.[1]);
  return EBCDIC.includes(number) ? ebcdicName(number) : ALIASES.get(bare);
}

export const isCodePage = (name: string): boolean => standardName(name) !== undefined;

const loaded = new Map<string, CodePage>();

export function codePage(name = "Cp1047"): CodePage {
  const known = loaded.get(name);
  if (known) return known;
  const standard = standardName(name);
  if (!standard) {
    throw refusal(
      "UNKNOWN_CODE_PAGE",
      `the code page ${name} is not known; use one of ${CODE_PAGE_NAMES.join(", ")}`,
    );
  }
  const page = loaded.get(standard) ?? load(standard);
  loaded.set(standard, page).set(name, page);
  return page;
}

function load(name: string): CodePage {
  if (name === "UTF-8") return utf8;
  if (name.startsWith("Cp")) return singleByte(name, true, ebcdicTable(Number(name.slice(2))));
  if (name === "windows-1252") return singleByte(name, false, tableOf(1252));
  const size = name === "US-ASCII" ? 128 : 256;
  const characters = Array.from({ length: size }, (_, byte) => String.fromCharCode(byte));
  return singleByte(name, false, characters);
}

function ebcdicTable(number: number): readonly string[] {
  if (NATIONAL.includes(number)) {
    // The package's national tables lose bytes. Their successors differ only in the euro sign.
    const successor = ebcdicTable(1141 + NATIONAL.indexOf(number));
    return successor.map((character) => (character === "€" ? "¤" : character));
  }
  return tableOf(number);
}

function tableOf(number: number): readonly string[] {
  const path = createRequire(import.meta.url).resolve(`codepage/bits/${number}.js`);
  // A single table is a script that assigns a global, so it gets a scope of its own.
  const scope = { cptable: {} as Record<number, { dec: string[] }> };
  runInNewContext(readFileSync(path, "utf8"), scope);
  return (scope.cptable[number] as { dec: string[] }).dec;
}

function singleByte(name: string, ebcdic: boolean, characters: readonly string[]): CodePage {
  const units = new Uint16Array(256).fill(0xfffd);
  const bytesByUnit = new Map<number, number>();
  characters.forEach((character, byte) => {
    units[byte] = character.charCodeAt(0);
    bytesByUnit.set(character.charCodeAt(0), byte);
  });
  bytesByUnit.delete(0xfffd);
  return {
    name,
    ebcdic,
    decode(bytes) {
      const wide = Buffer.allocUnsafe(2 * bytes.length);
      for (let i = 0; i < bytes.length; i++) {
        const unit = units[bytes[i] as number] as number;
        wide[2 * i] = unit;
        wide[2 * i + 1] = unit >> 8;
      }
      return wide.toString("utf16le");
    },
    encode(text) {
      const bytes = new Uint8Array(text.length);
      for (let i = 0; i < text.length; i++) {
        const byte = bytesByUnit.get(text.charCodeAt(i));
        if (byte === undefined) throw lacking(name, text, i);
        bytes[i] = byte;
      }
      return bytes;
    },
  };
}

const utf8: CodePage = {
  name: "UTF-8",
  ebcdic: false,
  decode: (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString(),
  encode(text) {
    const unpaired = text.search(/\p{Surrogate}/u);
    if (unpaired >= 0) throw lacking("UTF-8", text, unpaired);
    return new TextEncoder().encode(text);
  },
};

function lacking(name: string, text: string, index: number) {
  const point = text.codePointAt(index) as number;
  const number = point.toString(16).toUpperCase().padStart(4, "0");
  return refusal(
    "CHARACTER_NOT_IN_CODE_PAGE",
    `${name} has no ${JSON.stringify(String.fromCodePoint(point))} (U+${number}); remove it or choose a code page that has it`,
  );
}
