import type { Dbd } from "../../../events/definitions.js";
import { ReconlogError, refusal } from "../../../events/errors.js";
import { NO_BYTES } from "../../../events/values.js";
import type { FieldsOf } from "../columns/fields.js";
import type { InputSegment } from "../segments/input-segment.js";
import { type HeaderOptions, headingsOf, readRow } from "./row-reader.js";
import { RowSorter, type Spill } from "./row-sorter.js";
import { readRows } from "./rows.js";
import { type Heading, Sheet } from "./sheet.js";

export interface CsvFile {
  readonly segment: string;
  readonly name: string;
  chunks(): AsyncIterable<Uint8Array>;
}

export interface CsvOptions extends HeaderOptions {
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
      yield* inHierarchy(dbd, sorter, where);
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
  for await (const rows of readRows(chunks(), name)) {
    for (const { line, cells } of rows) {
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
        const { data, keys, ranks } = readRow(sheet, headings, cells);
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

function* inHierarchy(dbd: Dbd, sorter: RowSorter, where: (place: number) => string) {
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
      const reason = isOrphan
        ? `no ${parent} row has the keys that this row names; correct them, or add that row`
        : `several ${parent} rows have the keys that this row names; number them in _rank columns`;
      throw refusal(isOrphan ? "PARENT_NOT_FOUND" : "AMBIGUOUS_PATH", reason).at(where(place));
    }
    latest[level] = { order, repeated: latest[level]?.order === order };
    if (batch.push({ segment: name, data, place }) < BATCH_SEGMENTS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
