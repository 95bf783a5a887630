/** The CTL statements of Physical Sequence Sort for Reload, whose fields are in fixed columns. */
import { type Card, placeOn } from "../../formats/text/cards.js";
import { refusalAt } from "../../formats/text/place.js";
import { type ParameterName, rangeFault } from "../../tuning/parameters.js";
import type { SortOverride } from "../../tuning/sort-options.js";

export interface SortControl {
  readonly db: string;
  readonly overrides: readonly SortOverride[];
  readonly classBytes?: number;
  readonly reportOnly: boolean;
  readonly showsSizes: boolean;
  readonly warnings: readonly string[];
}

/** Where each field starts, and its width. */
const SHARED = [
  [11, 8],
  [20, 7],
  [29, 3],
  [34, 5],
  [41, 3],
  [51, 5],
  [63, 1],
  [72, 1],
] as const;
const FIELDS = {
  DB: [[1, 8], ...SHARED, [46, 3], [58, 3], [62, 1], [64, 1], [65, 6]],
  PART: [[2, 7], ...SHARED, [46, 2]],
} as const;

const textAt = ({ text }: Card, column: number, width: number): string =>
  text.slice(column - 1, column - 1 + width).trim();

const fault = (card: Card, column: number, cause: string) =>
  refusalAt(placeOn(card, column), "BAD_VALUE", cause);

function numberAt(card: Card, column: number, width: number, name?: ParameterName) {
  const text = textAt(card, column, width);
  if (text === "") return undefined;
  if (text.length < width || /\D/.test(text))
    throw fault(
      card,
      column,
      `"${text}" is not ${width} digits; fill the field with leading zeros`,
    );
  const cause = name && rangeFault(name, Number(text));
  if (cause) throw fault(card, column, cause);
  return Number(text);
}

function codeAt(card: Card, column: number, codes: string): string {
  const code = textAt(card, column, 1);
  if (codes.includes(code)) return code;
  throw fault(
    card,
    column,
    `column ${column} has "${code}"; code ${[...codes].join(", ")} or a blank`,
  );
}

function overrideOn(card: Card, kind: keyof typeof FIELDS): SortOverride {
  for (const { index } of card.text.matchAll(/\S/g)) {
    if (FIELDS[kind].some(([at, width]) => index + 1 >= at && index + 1 < at + width)) continue;
    throw fault(
      card,
      index + 1,
      `no field of a ${kind} statement is in this column; move the value`,
    );
  }
  if (textAt(card, 72, 1)) {
    const cause = "CTL cannot change partition selection here; use CHANGE.PART or CHANGE.DB first";
    throw refusalAt(placeOn(card, 72), "UNSUPPORTED_KEYWORD", cause);
  }
  codeAt(card, 63, kind === "DB" ? "-P" : "-");
  const unheld = textAt(card, 51, 5) === "NO";
  return {
    randomizer: textAt(card, 11, 8) || undefined,
    blocks: numberAt(card, 20, 7, "blocks"),
    anchorsPerBlock: numberAt(card, 29, 3, "anchorsPerBlock"),
    blockSizeBytes: numberAt(card, 34, 5, "blockSizeBytes"),
    byteLimit: unheld ? undefined : numberAt(card, 51, 5, "byteLimit"),
    holdBack: textAt(card, 51, 5) === "" ? undefined : !unheld,
    ...(kind === "DB"
      ? { keyStart: numberAt(card, 41, 3), keyBytes: numberAt(card, 46, 3) }
      : {
          partition: textAt(card, 2, 7),
          freeBlockFrequency: numberAt(card, 41, 3, "freeBlockFrequency"),
          freePercent: numberAt(card, 46, 2, "freePercent"),
        }),
  };
}

export function readSortControl(first: Card, parts: readonly Card[]): SortControl {
  if (first.text.startsWith(" "))
    throw fault(first, 1, "the DB statement comes first; start the DBD's name in column 1");
  const overrides = [overrideOn(first, "DB")];
  for (const card of parts) {
    if (!/^ \S/.test(card.text))
      throw fault(card, 1, "only PART statements may follow; start a partition's name in column 2");
    const override = overrideOn(card, "PART");
    if (overrides.some(({ partition }) => partition === override.partition))
      throw fault(card, 2, `${override.partition} has a PART statement already; remove one`);
    overrides.push(override);
  }
  const classBytes = numberAt(first, 58, 3);
  if (classBytes === 0)
    throw fault(first, 58, "the width of a size class is 0; make it 001 or more");
  const report = codeAt(first, 62, "-0P");
  codeAt(first, 64, "-S");
  return {
    db: textAt(first, 1, 8),
    overrides,
    classBytes,
    reportOnly: report === "0",
    showsSizes: report !== "-",
    warnings: textAt(first, 65, 6)
      ? ["CTL column 65 is ignored: single records are not listed"]
      : [],
  };
}
