import { codePage } from "../text/code-page.js";

/** A record or block descriptor word: a length that counts itself, then two zero bytes. */
export const DESCRIPTOR_BYTES = 4;
export const NAME_BYTES = 8;

// All offsets count from the end of the descriptor, which a transfer may have dropped.

export const SEGMENT = {
  code: 0,
  flags: 1,
  prefixLength: 2,
  dataLength: 4,
  name: 6,
  rba: 31,
  data: 35,
} as const;

/** Opens what reconlog adds to a record: "RLOG" in EBCDIC. */
export const MARK = 0xd9d3d6c7;
export const MARK_BYTES = 4;

/** The longer prefix of a segment that brings its ILK. */
export const WITH_ILK = { mark: 35, ilk: 39, data: 47 } as const;

/** The header and the trailer, whose code is 0. */
export const CONTROL = { flags: 1, tableLength: 2, table: 4 } as const;

export const FLAGS = { segment: 0x80, header: 0x80, trailer: 0x98 } as const;

/** One segment type's row in the table of the header and the trailer. */
export const ENTRY = {
  name: 0,
  mostTwins: 8,
  totalTwins: 12,
  mostChildren: 20,
  totalChildren: 24,
  occurrences: 32,
  code: 36,
  level: 37,
  storedLength: 38,
  bytes: 40,
} as const;

export const LAST_ENTRY = 0x8000;

export const encodeName = (name: string): Uint8Array => codePage().encode(name.padEnd(NAME_BYTES));

export const decodeName = (bytes: Uint8Array, at: number): string =>
  codePage()
    .decode(bytes.subarray(at, at + NAME_BYTES))
    .trimEnd()
    .replace(/\p{Cc}/gu, "?");
