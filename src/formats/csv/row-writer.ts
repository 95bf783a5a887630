import { stringify } from "csv-stringify/sync";
import { ReconlogError } from "../../../events/errors.js";
import type { Column } from "../columns/columns.js";
import { decodeValue, encodeValue, markedHex } from "../columns/conversions.js";
import { encodeFields } from "../columns/encode.js";
import type { Fields } from "../columns/fields.js";
import { guarded } from "./formulas.js";
import { DATA, type Heading, type Sheet } from "./sheet.js";

/** A segment's key, and its place among the twins that share it. */
export interface Twin {
  readonly key: Uint8Array;
  readonly rank: number;
}

/** The other delimiters are quoted too, or a spreadsheet that splits at them could meet a formula. */
export const csvText = (rows: readonly string[][]): string =>
  stringify([...rows], { quoted_match: /[;\t|]|^ / });

export const headerOf = (sheet: Sheet, withData: boolean): string[] =>
  [...sheet.address, ...sheet.own, ...(withData ? [DATA] : [])].map(({ name }) => guarded(name));

export function rowOf(sheet: Sheet, path: readonly Twin[], data: Uint8Array, withData: boolean) {
  const values = valuesIn(sheet.fields, data);
  const row = sheet.address.map((heading) => addressCell(heading, path));
  for (const [column, value] of values) row.push(cellOf(column, value));
  if (withData) row.push(markedHex(data));
  return row;
}

function valuesIn(fields: Fields, data: Uint8Array): Map<Column, string> {
  const values = new Map(fields.columns.map((column) => [column, ""]));
  for (const { column, value } of fields.read(data)) values.set(column, value);
  return values;
}

/** Bare hex would be read as a number, and changed, by a spreadsheet. */
function cellOf({ as }: Column, value: string): string {
  if (as.kind === "bytes") return value && `X'${value.toUpperCase()}'`;
  return as.kind === "text" ? guarded(value) : value;
}

function addressCell(heading: Heading, path: readonly Twin[]): string {
  const { key, rank } = path["level" in heading ? heading.level : 0] as Twin;
  if (heading.holds !== "key") return String(rank);
  const { column } = heading;
  const value = column && decodeValue(key, column.as);
  const isExact = value && Buffer.compare(encodeValue(value, key.length, column.as), key) === 0;
  return isExact ? cellOf(column, value) : markedHex(key);
}

/** Where columns share bytes, the old data shows which of them a person has edited. */
export function hasOverlap({ columns }: Fields): boolean {
  const sorted = columns.toSorted((a, b) => a.offset - b.offset);
  return sorted.some(
    ({ offset, bytes }, at) => offset + bytes > (sorted[at + 1]?.offset ?? Infinity),
  );
}

/** Not so with FILLER in use, or an unusual sign. Nor if all is blank, since empty rows are skipped. */
export function fieldsSuffice(fields: Fields, data: Uint8Array): boolean {
  const values = valuesIn(fields, data);
  if (![...values.values()].some(Boolean)) return false;
  try {
    return Buffer.compare(encodeFields(fields, values), data) === 0;
  } catch (error) {
    if (error instanceof ReconlogError) return false;
    throw error;
  }
}
