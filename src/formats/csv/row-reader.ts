import { ReconlogError, refusal } from "../../../events/errors.js";
import { fromHex } from "../../../events/values.js";
import type { Column } from "../columns/columns.js";
import { encodeValue, quoted } from "../columns/conversions.js";
import { encodeFields } from "../columns/encode.js";
import { HEADER_ROWS, type Row } from "./rows.js";
import { DATA, type Heading, type Sheet } from "./sheet.js";

export interface HeaderOptions {
  /** The names of the columns, for a file without a header row. */
  readonly columns?: readonly string[];
  warn(text: string): void;
}

/** The rows above the header: each has fewer values than the header has names. */
export function titleRows(sheet: Sheet, rows: readonly Row[]): Row[] {
  const filled = ({ cells }: Row) => cells.filter((cell) => cell.trim()).length;
  const named = ({ cells }: Row) => cells.filter((cell) => sheet.find(cell)).length;
  const top = rows.slice(0, HEADER_ROWS);
  const header = top.find((row) => named(row) > Math.max(1, filled(row) / 2));
  if (!header) return [];
  const above = top.slice(0, top.indexOf(header));
  return above.every((row) => filled(row) < filled(header)) ? above : [];
}

/** What the columns hold, and whether the first row says so or is data itself. */
export function headingsOf(
  sheet: Sheet,
  first: readonly string[],
  { columns, warn }: HeaderOptions,
): { headings: readonly Heading[]; isHeader: boolean } {
  const titles = first.slice(0, first.findLastIndex((title) => title.trim()) + 1);
  if (columns) {
    const isHeader = titles.every((title) => sheet.find(title));
    return { headings: sheet.named(columns), isHeader };
  }
  if (titles.some((title) => sheet.find(title))) {
    return { headings: sheet.named(titles), isHeader: true };
  }
  const defaults = sheet.defaults();
  const fitting = defaults.find(({ headings }) => headings.length === first.length);
  const remedy = "add a header row, or name the columns with --columns";
  if (!fitting) {
    const names = defaults[0]?.headings.map(({ name }) => name) ?? [];
    const listed = `${names.slice(0, 8).join(", ")}${names.length > 8 ? ", ..." : ""}`;
    const cause = `the first row names no field and has ${first.length} values`;
    const expected = `${sheet.fields.segment.name} has ${names.length} columns (${listed})`;
    throw refusal("BAD_CSV", `${cause}, but ${expected}; ${remedy}`);
  }
  const { headings, certain } = fitting;
  if (!certain) {
    const read = headings.slice(0, 8).map(({ name }, at) => `${name}=${first[at]}`);
    warn(`fields overlap, so the row was read as ${read.join(", ")}; if that is wrong, ${remedy}`);
  }
  return { headings, isHeader: false };
}

/** A row without a rank comes after the twins that have one. */
export const NO_RANK = 0xffff_ffff;

/** A row's data, and the key and the rank at each level from the root down. */
export function readRow(
  sheet: Sheet,
  headings: readonly Heading[],
  cells: readonly string[],
  plainNumber: (cell: string) => string,
) {
  const least = headings.length - Number(headings.at(-1) === DATA);
  if (cells.length < least || cells.slice(headings.length).some((cell) => cell.trim())) {
    const cause = `the row has ${cells.length} values and there are ${headings.length} columns`;
    throw refusal("BAD_CSV", `${cause}; give one for each, in quotes if it holds the delimiter`);
  }
  const keys: Uint8Array[] = [];
  const ranks = sheet.lineage.map(() => NO_RANK);
  const values = new Map<Column, string>();
  let base: Uint8Array | undefined;
  for (const [index, heading] of headings.entries()) {
    try {
      const kind = "column" in heading ? heading.column?.as.kind : undefined;
      const given = cells[index] ?? "";
      const cell = kind && kind !== "text" && kind !== "bytes" ? plainNumber(given) : given;
      if (heading.holds === "field") values.set(heading.column, cell);
      else if (heading.holds === "key") {
        const bytes = sheet.lineage[heading.level]?.segment.key?.bytes ?? 0;
        keys[heading.level] = encodeValue(cell, bytes, heading.column?.as ?? { kind: "bytes" });
      } else if (heading.holds === "rank") ranks[heading.level] = rankIn(cell.trim());
      else if (cell.trim()) base = dataIn(cell.trim(), sheet);
    } catch (error) {
      throw error instanceof ReconlogError ? error.at(heading.name) : error;
    }
  }
  const data = encodeFields(sheet.fields, values, base);
  const { offset = 0, bytes = 0 } = sheet.fields.segment.key ?? {};
  keys[sheet.lineage.length - 1] = data.subarray(offset, offset + bytes);
  return { data, keys, ranks };
}

function rankIn(cell: string): number {
  if (/^\d{0,9}$/.test(cell)) return cell ? Number(cell) : NO_RANK;
  throw refusal("BAD_VALUE", `${quoted(cell)} is not a rank; give a whole number from 0`);
}

function dataIn(cell: string, { fields: { segment, variable } }: Sheet): Uint8Array {
  const data = fromHex(/^X'(.*)'$/i.exec(cell)?.[1] ?? cell);
  const stated = variable ? ((data?.[0] ?? 0) << 8) | (data?.[1] ?? 0) : segment.bytes;
  if (data?.length === stated && stated >= (variable ? 2 : 0) && stated <= segment.bytes)
    return data;
  throw refusal("BAD_VALUE", `this is not the hex of a whole ${segment.name}; restore or empty it`);
}
