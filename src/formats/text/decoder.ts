/** Turns bytes into characters, a piece at a time. Every kind of text input comes through here. */
import { StringDecoder } from "node:string_decoder";
import { CODE_PAGE_NAMES, type CodePage, codePage } from "./code-page.js";
import type { Family } from "./sniff.js";

/** Stands for bytes that could not be read. It is for the caller to refuse, with `cause`. */
export const UNREADABLE = "\ufffd";

export interface Decoder {
  /** Without bytes, gives what is left at the end of the file. */
  decode(bytes?: Uint8Array): string;
  cause(): string;
}

const NONE = new Uint8Array(0);
const FLAG = "name its code page, as in --file-encoding";
const [CTRL_Z, NEW_LINE, LINE_FEED, QUOTE] = [0x1a, 0x15, 0x25, 0x7f];

/** With no page, "ascii" is read as UTF-8, and EBCDIC as far as its pages agree. */
export function decoderFor(family: Family, page?: CodePage, isJson = false): Decoder {
  if (family === "ebcdic") return new EbcdicDecoder(page, isJson);
  if (family !== "ascii") {
    const decoder = new TextDecoder(family);
    return {
      decode: (bytes) => decoder.decode(bytes, { stream: !!bytes }),
      cause: () => "the file is UTF-16 but holds half a character; save it again, best as UTF-8",
    };
  }
  if (page && page.name !== "UTF-8") {
    return {
      decode: (bytes = NONE) => page.decode(bytes),
      cause: () => `a byte means nothing in ${page.name}; name the right page in --file-encoding`,
    };
  }
  const decoder = new StringDecoder();
  return {
    decode: (bytes) => (bytes ? decoder.write(bytes) : decoder.end()),
    cause: () =>
      `the line is not UTF-8, or has lost a character (U+FFFD); save the file as UTF-8 ("CSV UTF-8" in a spreadsheet), or ${FLAG} windows-1252`,
  };
}

class EbcdicDecoder implements Decoder {
  /** Those that the file may still be in. */
  private pages: readonly CodePage[];
  private readonly agreed = new Map<number, string>();
  private doubt = 0;
  private inString = false;
  private escaped = false;
  private started = false;

  constructor(
    page: CodePage | undefined,
    private readonly isJson: boolean,
  ) {
    this.pages = page
      ? [page]
      : CODE_PAGE_NAMES.map((name) => codePage(name)).filter(({ ebcdic }) => ebcdic);
    // The pages disagree on which of these is LF, and a PC adds its own end mark.
    this.agreed.set(NEW_LINE, "\n").set(LINE_FEED, "\n").set(CTRL_Z, "\x1a");
  }

  decode(bytes: Uint8Array = NONE): string {
    const wide = Buffer.allocUnsafe(2 * bytes.length);
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      const character = this.agreed.get(byte) ?? this.settle(byte);
      wide.writeUInt16LE(character.charCodeAt(0), 2 * at);
      if (character === UNREADABLE) return wide.toString("utf16le", 0, 2 * at + 2);
      if (byte === QUOTE && !this.escaped) this.inString = !this.inString;
      this.escaped = character === "\\" && !this.escaped;
    }
    return wide.toString("utf16le");
  }

  cause(): string {
    const [first, second] = [...this.readings(this.doubt)].map(
      ([character, name]) => `${JSON.stringify(character)} in ${name}`,
    );
    const byte = this.doubt.toString(16).toUpperCase();
    return `the file is EBCDIC, and X'${byte}' is ${first} but ${second}; convert the file to UTF-8, or ${FLAG} Cp037`;
  }

  private settle(byte: number): string {
    if (this.isJson && !this.inString && this.readings(byte).size > 1) {
      // Outside its strings, the only characters of JSON that vary are its brackets.
      const brackets = this.started ? "{}[]" : "{";
      const fitting = this.pages.filter((page) => brackets.includes(characterIn(page, byte)));
      if (fitting.length > 0) this.pages = fitting;
      this.started = true;
    }
    const [character = UNREADABLE, rival] = this.readings(byte).keys();
    this.doubt = byte;
    if (rival) return UNREADABLE;
    this.agreed.set(byte, character);
    return character;
  }

  /** Each character that the byte may be, with the first page in which it is. */
  private readings(byte: number): Map<string, string> {
    const readings = new Map<string, string>();
    for (const page of this.pages) {
      const character = characterIn(page, byte);
      if (!readings.has(character)) readings.set(character, page.name);
    }
    return readings;
  }
}

const characterIn = (page: CodePage, byte: number): string => page.decode(Uint8Array.of(byte));
