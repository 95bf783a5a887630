import { parse } from "node:path";
import type { Dbd } from "../../../events/definitions.js";
import { type ReconlogError, refusal } from "../../../events/errors.js";
import { fieldsOf, type Reading } from "../columns/fields.js";
import type { CsvFile } from "../csv/read-csv.js";
import type { Spill } from "../csv/row-sorter.js";
import { utf16Of } from "../text/text.js";
import { FRAMING_BYTES, framingOf, wasTranslated } from "../unload/framing.js";
import { readHdUnload } from "../unload/reader.js";
import { type Scope, scopeIn } from "../unload/scope.js";
import type { InputSegment } from "./input-segment.js";
import { readSegmentLines } from "./json-lines.js";

export type { InputSegment };

export interface SegmentSource {
  /** Can be read once. A fault in the file is thrown when the reading reaches it. */
  batches: AsyncIterable<readonly InputSegment[]>;
  where(place: number): string;
  /** What an HD unload's header says that it holds. */
  readonly scope?: Scope;
  /** Lets go of a file that was not read to its end. */
  close?(): Promise<unknown>;
}

export interface SourceOptions extends Reading {
  /** The format of a text file. By default its name or its first line shows it. */
  readonly format?: "jsonl" | "csv";
  /** The names of a CSV file's columns, where it has no header row. */
  readonly columns?: readonly string[];
  /** The segment types that the database holds before the load. */
  readonly held?: readonly string[];
  warn(text: string): void;
  /** Given this, an HD unload may end after any whole record. */
  readonly onMissingTrailer?: () => void;
  /** Room for sorting CSV rows. */
  spill(): Spill;
}

const SNIFF_BYTES = 4096;
const BINARY_SNIFF_BYTES = 32;

/** Reads an HD unload, JSON Lines or the root's CSV, whichever the first bytes show it to be. */
export async function readSegments(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
  dbd: Dbd,
  options: SourceOptions,
): Promise<SegmentSource> {
  const fields = fieldsOf(dbd, options);
  const input = chunks[Symbol.asyncIterator]();
  let start: Buffer = Buffer.alloc(0);
  let ended = false;
  const headerBytes = () => (framingOf(start) === "records" ? start.readUInt16BE(0) : 0);
  while (!ended && start.length < Math.max(SNIFF_BYTES, headerBytes())) {
    const next = await input.next();
    if (next.done) ended = true;
    else start = Buffer.concat([start, next.value]);
  }
  async function* whole(): AsyncIterable<Uint8Array> {
    try {
      yield start;
      if (!ended) yield* { [Symbol.asyncIterator]: () => input };
    } finally {
      await input.return?.();
    }
  }

  const close = async () => input.return?.();
  const head = start.subarray(0, BINARY_SNIFF_BYTES);
  const framing = framingOf(head);
  const translated = wasTranslated(head, dbd.segments[0]?.name ?? "");
  if (framing && !translated) {
    const scope =
      framing === "records" && start.length >= headerBytes() ? scopeIn(start) : undefined;
    if (scope === null) {
      await close();
      const cause = "the header's list of contents is damaged; transfer the file again in binary";
      throw refusal("UNLOAD_BAD_RECORD", `${file}: record 1 at byte 0: ${cause}`);
    }
    return {
      scope,
      close,
      batches: readHdUnload(whole(), file, dbd, framing, options.onMissingTrailer),
      where: (place) => `${file}: record ${place}`,
    };
  }
  const isText = utf16Of(head) || !head.includes(0);
  if (isText && (options.format ?? textFormatOf(start, file, options)) === "jsonl") {
    const batches = readSegmentLines(whole(), file, fields, options.warn);
    return { batches, close, where: (place) => `${file}:${place}` };
  }
  const [root, ...dependents] = dbd.segments.map(({ name }) => name);
  const stem = parse(file).name.toUpperCase();
  if (isText && root && !dependents.includes(stem)) {
    return readCsvFiles([{ segment: root, name: file, chunks: whole }], dbd, options);
  }
  await input.return?.();
  if (!isText) throw unreadable(head, translated).at(`${file}: record 1 at byte 0`);
  throw refusal(
    "BAD_CSV",
    `${file}: ${stem} rows need their parents, and a load replaces the whole database; load the directory that has a file for each segment type`,
  );
}

export async function readCsvFiles(
  files: readonly CsvFile[],
  dbd: Dbd,
  options: SourceOptions,
): Promise<SegmentSource> {
  if (options.columns && files.length > 1) {
    throw refusal("USAGE", "--columns describes one file; give each of these a header row");
  }
  const emptied = options.held?.filter((name) => !files.some(({ segment }) => segment === name));
  if (emptied?.length) {
    const remedy = "to keep them, load a directory with a file for each segment type";
    options.warn(`there was no CSV file for ${emptied.join(", ")}, so those are gone; ${remedy}`);
  }
  const { readCsv } = await import("../csv/read-csv.js");
  return readCsv(files, dbd, { ...options, fieldsOf: fieldsOf(dbd, options) });
}

function textFormatOf(start: Buffer, file: string, { columns }: SourceOptions): "jsonl" | "csv" {
  const text = new TextDecoder(utf16Of(start)).decode(start.subarray(0, SNIFF_BYTES)).trimStart();
  if (/^\{\s*"/.test(text) || /\.(jsonl?|ndjson)$/i.test(file)) return "jsonl";
  return columns || /\.(csv|tsv|data)$/i.test(file) || /^(?![[{]).*[,;\t|]/.test(text)
    ? "csv"
    : "jsonl";
}

function unreadable(head: Buffer, translated: boolean): ReconlogError {
  if (translated) {
    return refusal(
      "UNLOAD_TRANSFERRED_AS_TEXT",
      "the segment names are in ASCII, so the file was transferred as text, which ruins binary and packed data; transfer it again in binary",
    );
  }
  if (head.length < FRAMING_BYTES) {
    return refusal(
      "UNLOAD_TRUNCATED",
      "the file ends inside this record, so it was cut short; transfer the file again in binary",
    );
  }
  const isCompressed = ["1f8b", "504b"].includes(head.toString("hex", 0, 2));
  return refusal(
    "UNKNOWN_SEGMENT_FORMAT",
    isCompressed
      ? "the file is compressed; unpack it first"
      : "the file is neither an HD unload that starts with its header nor text; transfer an unload in binary, and save JSON Lines or CSV as UTF-8 (the *SH, *CS and *CP formats are not published, so unload in *HD)",
  );
}
