/** Makes a segment's data, or its key, from values. */
import { ReconlogError, refusal } from "../../../events/errors.js";
import { type Column, type Counts, countsIn, startOf } from "./columns.js";
import { decodeValue, encodeValue, fromMarkedHex, otherPlus, quoted } from "./conversions.js";
import type { Fields } from "./fields.js";
import { countsWanted, resizeTables } from "./resize.js";

/** Values by field name. A number must be whole, since a float may already have been rounded. */
export type Values = Readonly<Record<string, string | number | bigint>>;

interface Given {
  readonly text: string;
  readonly bytes: Uint8Array;
  /** Written as marked hex. */
  readonly raw: boolean;
}

const LENGTH_BYTES = 2;

const isLength = (fields: Fields, { offset, bytes }: Column): boolean =>
  fields.variable && offset === 0 && bytes === LENGTH_BYTES;

export function valuesByColumn(fields: Fields, values: unknown): Map<Column, string> {
  if (typeof values !== "object" || values === null || Array.isArray(values)) {
    throw refusal("BAD_VALUE", '"fields" is not an object; write it as {"NAME":"value"}');
  }
  const texts = new Map<Column, string>();
  for (const [name, value] of Object.entries(values)) {
    const column = fields.named(name);
    if (texts.has(column)) throw refusal("BAD_VALUE", `${column.name} is given twice; remove one`);
    texts.set(column, textOf(column, value));
  }
  return texts;
}

function textOf({ name, as }: Column, value: unknown): string {
  if (typeof value === "string") return value;
  const isWhole = typeof value === "bigint" || Number.isSafeInteger(value);
  if (isWhole && as.kind !== "text" && as.kind !== "bytes") return String(value);
  const what = typeof value === "number" ? `the number ${value}` : "the value";
  throw refusal("BAD_VALUE", `${name}: ${what} is not a string; put it in quotes, as in "12.50"`);
}

function encode({ name, bytes, as }: Column, text: string): Given {
  try {
    return { text, bytes: encodeValue(text, bytes, as), raw: !!fromMarkedHex(text, bytes) };
  } catch (error) {
    throw error instanceof ReconlogError ? error.at(name) : error;
  }
}

/** The keys that a value can mean, the usual one first: C and F are both plus signs. */
export function keysFor(fields: Fields, value: unknown): Uint8Array[] {
  const { name, key } = fields.segment;
  if (!key) throw refusal("BAD_PATH", `${name} has no key; name it by "twin"`);
  if (typeof value === "object" && value !== null) {
    const data = encodeFields(fields, valuesByColumn(fields, value));
    return [data.subarray(key.offset, key.offset + key.bytes)];
  }
  const raw = typeof value === "string" && fromMarkedHex(value, key.bytes);
  if (raw) return [raw];
  let fault: unknown;
  for (const column of fields.keys) {
    try {
      const { text, bytes } = encode(column, textOf(column, value));
      return [bytes, ...otherPlus(text, column.bytes, column.as)];
    } catch (error) {
      fault ??= error;
    }
  }
  throw fault ?? refusal("BAD_VALUE", `no one field is the key of ${name}; give it as X'..'`);
}

/** The given values that differ from what the data holds. An absent field is as good as empty. */
export function changesTo(fields: Fields, texts: ReadonlyMap<Column, string>, data: Uint8Array) {
  const changes = new Map([...texts].filter(([, text]) => text));
  for (const { column, value, start, end } of fields.read(data)) {
    const text = texts.get(column);
    if (text === undefined) continue;
    const same =
      text === value || (text && holds(data.subarray(start, end), column, encode(column, text)));
    if (same) changes.delete(column);
    else changes.set(column, text);
  }
  return changes;
}

/** A number that is there already keeps its sign digit. */
const holds = (bytes: Uint8Array, { as }: Column, given: Given): boolean =>
  Buffer.compare(bytes, given.bytes) === 0 ||
  (!given.raw && decodeValue(bytes, as) === decodeValue(given.bytes, as));

/**
 * A segment's data. What is not given stays as in `old`, or else is blank or zero. An empty string
 * blanks text, and is otherwise allowed only where the field is absent or another covers it.
 */
export function encodeFields(
  fields: Fields,
  values: ReadonlyMap<Column, string>,
  old?: Uint8Array,
): Uint8Array {
  if (!old) requireKey(fields, values);
  const texts = old ? changesTo(fields, values, old) : values;
  const given = new Map<Column, Given>();
  for (const [column, text] of texts) if (text) given.set(column, encode(column, text));

  const { tables } = fields;
  const from = old ? countsIn(old, tables) : new Map(tables.map((table) => [table, table.max]));
  const counts = countsWanted(tables, given, old && from);
  for (const [{ counter }, count] of old ? [] : counts) {
    if (!given.has(counter)) given.set(counter, encode(counter, String(count)));
  }
  const resized = resizeTables(old ?? fields.emptyData(), from, counts, fields.emptyData());
  const length = fields.variable
    ? variableLength(fields, given, counts, old && resized.length)
    : fields.segment.bytes;

  const data = Buffer.alloc(length, fields.blank);
  if (old && fields.variable) {
    const empty = fields.emptyData();
    const full = new Map(tables.map((table) => [table, table.max]));
    data.set(resizeTables(empty, full, counts, empty).subarray(0, length));
  }
  data.set(resized.subarray(0, length));
  const placed = [...given].map(([column, value]) => place(fields, column, value, counts, length));
  for (const [column, text] of texts) if (!text) leaveEmpty(fields, column, counts, placed, data);
  writeAll(placed, data);
  if (fields.variable) data.writeUInt16BE(length);
  return data;
}

function requireKey(fields: Fields, values: ReadonlyMap<Column, string>): void {
  const { key, name } = fields.segment;
  if (!key) return;
  const columns = [...values.keys()];
  for (let at = key.offset; at < key.offset + key.bytes; at++) {
    const covers = ({ offset, bytes }: Column) => offset <= at && at < offset + bytes;
    if (columns.some(covers)) continue;
    const missing = fields.keys[0] ?? fields.columns.find(covers);
    throw refusal(
      "MISSING_FIELD",
      `${name} needs its whole key; give ${missing?.name ?? key.field}`,
    );
  }
}

/** What the length field is given, or else enough for the old data, the tables and the values. */
function variableLength(
  fields: Fields,
  given: ReadonlyMap<Column, Given>,
  counts: Counts,
  oldLength: number | undefined,
): number {
  const { minBytes = 0, bytes, key, name } = fields.segment;
  const least = Math.max(LENGTH_BYTES, key ? key.offset + key.bytes : 0);
  let length = oldLength ?? Math.max(least, minBytes);
  for (const [table, count] of oldLength === undefined ? counts : []) {
    length = Math.max(length, (startOf(table, counts) ?? 0) + count * table.stride);
  }
  for (const [column, value] of given) {
    if (isLength(fields, column)) {
      length = Buffer.from(value.bytes).readUInt16BE();
      if (length >= least && length <= bytes) return length;
      const cause = `${length} is not a length of ${name}; give ${least} to ${bytes}, or leave it out`;
      throw refusal("BAD_VALUE", `${column.name}: ${cause}`);
    }
    const start = startOf(column, counts) ?? 0;
    const fits = oldLength !== undefined && start + neededBytes(fields, column, value) <= oldLength;
    if (!fits) length = Math.max(length, start + column.bytes);
  }
  return Math.min(length, bytes);
}

/** A variable-length segment may end where the rest of a text is blank. */
function neededBytes({ variable }: Fields, { as }: Column, { bytes, raw }: Given): number {
  if (!variable || raw || as.kind !== "text" || as.right) return bytes.length;
  return bytes.findLastIndex((byte) => byte !== (as.page.ebcdic ? 0x40 : 0x20)) + 1;
}

interface Placed extends Given {
  readonly column: Column;
  readonly start: number;
}

function place(fields: Fields, column: Column, value: Given, counts: Counts, length: number) {
  const start = startOf(column, counts);
  if (start === undefined) {
    const table = column.behind.find((each) => !counts.has(each)) ?? column.within?.table;
    const counter = table?.counter.name;
    const count = (table && counts.get(table)) ?? "invalid";
    throw refusal(
      "BAD_VALUE",
      `${column.name} is not there while ${counter} is ${count}; set both`,
    );
  }
  const end = start + neededBytes(fields, column, value);
  if (end > length) {
    const cause = `${column.name} ends at byte ${end} and the segment has ${length}`;
    throw refusal("BAD_VALUE", `${cause}; leave the field out, or make the segment longer`);
  }
  return { ...value, bytes: value.bytes.subarray(0, length - start), column, start };
}

const overlaps = (placed: Placed, start: number, bytes: number): boolean =>
  placed.start < start + bytes && start < placed.start + placed.bytes.length;

function leaveEmpty(
  fields: Fields,
  column: Column,
  counts: Counts,
  placed: readonly Placed[],
  data: Buffer,
): void {
  const start = startOf(column, counts);
  if (start === undefined || start >= data.length || isLength(fields, column)) return;
  const { name, bytes, as } = column;
  if (as.kind === "text") {
    // An unused REDEFINES must not blank the numbers that it lies over.
    if (!column.redefines || !placed.some((other) => overlaps(other, start, bytes))) {
      data.set(encodeValue("", bytes, as).subarray(0, data.length - start), start);
    }
    return;
  }
  if (column.redefines || start + bytes > data.length) return;
  if (placed.some((other) => overlaps(other, start, bytes))) return;
  throw refusal("BAD_VALUE", `${name} is empty; give a value, or leave the field out altogether`);
}

function writeAll(placed: readonly Placed[], data: Buffer): void {
  const isUnmet = (each: Placed) =>
    !holds(data.subarray(each.start, each.start + each.bytes.length), each.column, each);
  for (const { bytes, start } of placed) data.set(bytes, start);
  // A number may have written another plus sign over bytes that a second field states exactly.
  const overwritten = placed.filter(isUnmet);
  for (const { bytes, start } of overwritten) data.set(bytes, start);
  const lost = overwritten.length > 0 && placed.find(isUnmet);
  if (!lost) return;
  const other = overwritten.find(
    (each) => each !== lost && overlaps(each, lost.start, lost.bytes.length),
  );
  const [a, b] = [other ?? lost, lost].map(({ column, text }) => `${column.name} ${quoted(text)}`);
  throw refusal("FIELDS_DISAGREE", `${a} and ${b} share bytes and disagree; give only one of them`);
}
