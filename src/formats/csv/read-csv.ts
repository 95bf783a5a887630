import type { Dbd } from "../../../events/definitions.js";
import { ReconlogError, refusal } from "../../../events/errors.js";
import { NO_BYTES } from "../../../events/values.js";
import { decodeValue } from "../columns/conversions.js";
import type { FieldsOf } from "../columns/fields.js";
import type { InputSegment } from "../segments/input-segment.js";
import type { TextOptions } from "../text/stream.js";
import { type DecimalMark, numberReader } from "./decimal-mark.js";
import { type HeaderOptions, headingsOf, NO_RANK, readRow, titleRows } from "./row-reader.js";
import { RowSorter, type Spill } from "./row-sorter.js";
import { readRows } from "./rows.js";
import { type Heading, Sheet } from "./sheet.js";

export interface CsvFile {
  readonly segment: string;
  readonly name: string;
  chunks(): AsyncIterable<Uint8Array>;
}

export interface CsvOptions extends HeaderOptions, TextOptions {
  readonly decimal?: DecimalMark;
  readonly fieldsOf: FieldsOf;
  spill(): Spill;
}

const BATCH_SEGMENTS = 2048;
const RANK_BYTES = 4;
/** A place is a line and a segment code in one number. */
const CODES = 256;

/** Merges a file for each segment type into hierarchic order. Rows may come in any order. */
export function readCsv(files: readonly CsvFile[], dbd: Dbd, options: CsvOptions) {
  const sorter = new RowSorter(options.spill, longestOrder(dbd));
  const where = (place: number) => {
    const type = dbd.segments[place % CODES];
    return `${files.find(({ segment }) => segment === type?.name)?.name}:${Math.floor(place / CODES)}`;
  };
  async function* batches(): AsyncIterable<InputSegment[]> {
    try {
      for (const file of files) await sortFile(file, dbd, options, sorter);
      yield* inHierarchy(dbd, sorter, where, options.fieldsOf);
    } finally {
      sorter.close();
    }
  }
  return { batches: batches(), where };
}

async function sortFile(
  { segment, name, chunks }: CsvFile,
  dbd: Dbd,
  options: CsvOptions,
  sorter: RowSorter,
) {
  const sheet = new Sheet(dbd, segment, options.fieldsOf);
  const codes = sheet.lineage.map((fields) => dbd.segments.indexOf(fields.segment));
  let headings: readonly Heading[] | undefined;
  let titles: readonly string[] | undefined;
  let plainNumber: ((cell: string) => string) | undefined;
  const isTitle = (cell: string) => sheet.find(cell) !== undefined;
  for await (const { rows, delimiter } of readRows(chunks(), name, options, isTitle)) {
    plainNumber ??= numberReader(options.decimal, delimiter);
    const skipped = headings ? [] : titleRows(sheet, rows);
    for (const { line, cells } of skipped) {
      // A title is words. This may be a row that a second file's header was put after.
      if (/^[^\s\p{L}]+$/u.test(cells[0] ?? "") && /\d/.test(cells[0] ?? "")) {
        options.warn(`${name}:${line}: the row is above the header, and was not loaded`);
      }
    }
    for (const { line, cells } of rows.slice(skipped.length)) {
      try {
        if (!headings) {
          const warn = (text: string) => options.warn(`${name}:${line}: ${text}`);
          const header = headingsOf(sheet, cells, { ...options, warn });
          headings = header.headings;
          titles = header.isHeader ? cells : undefined;
          if (titles) continue;
        }
        if (titles?.every((title, at) => title === cells[at])) {
          options.warn(`${name}:${line}: the row repeats the header, and was loaded as data`);
          titles = undefined;
        }
        const { data, keys, ranks } = readRow(sheet, headings, cells, plainNumber);
        const steps = codes.map((code, level) => stepOf(code, keys[level], ranks[level]));
        sorter.add({ order: steps.join(""), code: codes.at(-1) as number, line, data });
      } catch (error) {
        throw error instanceof ReconlogError ? error.at(`${name}:${line}`) : error;
      }
    }
  }
}

/** Steps of one type have one length, so a path sorts just after its parent's. */
function stepOf(code: number, key = NO_BYTES, rank = 0): string {
  const step = Buffer.allocUnsafe(1 + key.length + RANK_BYTES);
  step[0] = code;
  step.set(key, 1);
  step.writeUInt32BE(rank, 1 + key.length);
  return step.toString("latin1");
}

function longestOrder({ segments }: Dbd): number {
  // Types come in hierarchic order, so the last one seen on the level above is the parent.
  const byLevel = [0];
  const lengths = segments.map(({ level, key }) => {
    byLevel[level] = (byLevel[level - 1] as number) + 1 + (key?.bytes ?? 0) + RANK_BYTES;
    return byLevel[level];
  });
  return Math.max(...lengths);
}

/** The keys of a row's ancestors, as their columns give them. */
function parentKeysIn(order: string, dbd: Dbd, fieldsOf: FieldsOf): string {
  const keys: string[] = [];
  for (let rest = Buffer.from(order, "latin1"); rest.length > 0; ) {
    const { name, key } = dbd.segments[rest[0] as number] as Dbd["segments"][number];
    const [column] = fieldsOf(name).keys;
    const end = 1 + (key?.bytes ?? 0);
    const value = decodeValue(rest.subarray(1, end), column?.as ?? { kind: "bytes" });
    const rank = rest.readUInt32BE(end);
    rest = rest.subarray(end + RANK_BYTES);
    if (rest.length === 0) break;
    if (key) keys.push(`${name}.${column?.name ?? key.field}=${value}`);
    if (rank !== NO_RANK) keys.push(`${name}._rank=${rank}`);
  }
  return keys.join(", ") || "none";
}

function* inHierarchy(
  dbd: Dbd,
  sorter: RowSorter,
  where: (place: number) => string,
  fieldsOf: FieldsOf,
) {
  const latest: { order: string; repeated: boolean }[] = [{ order: "", repeated: false }];
  let batch: InputSegment[] = [];
  for (const { order, code, line, data } of sorter.sorted()) {
    const { name, level, key, parent } = dbd.segments[code] as Dbd["segments"][number];
    const place = line * CODES + code;
    const above = latest[level - 1];
    const isOrphan = above?.order !== order.slice(0, -(1 + (key?.bytes ?? 0) + RANK_BYTES));
    if (isOrphan || above?.repeated) {
      // A duplicate key among the rows before is the likelier cause, and the load reports it.
      yield batch;
      const keys = `the keys that this row names (${parentKeysIn(order, dbd, fieldsOf)})`;
      const reason = isOrphan
        ? `no ${parent} row has ${keys}; correct them, or add that row`
        : `several ${parent} rows have ${keys}; number them in _rank columns`;
      throw refusal(isOrphan ? "PARENT_NOT_FOUND" : "AMBIGUOUS_PATH", reason).at(where(place));
    }
    latest[level] = { order, repeated: latest[level]?.order === order };
    if (batch.push({ segment: name, data, place }) < BATCH_SEGMENTS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
