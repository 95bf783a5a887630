import { parse } from "node:path";
import type { Dbd } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { fieldsOf, type Reading } from "../columns/fields.js";
import type { DecimalMark } from "../csv/decimal-mark.js";
import type { CsvFile } from "../csv/read-csv.js";
import type { Spill } from "../csv/row-sorter.js";
import { codePage } from "../text/code-page.js";
import { decoderFor } from "../text/decoder.js";
import { wrongKind } from "../text/file-kind.js";
import { familyOf } from "../text/sniff.js";
import type { TextOptions } from "../text/stream.js";
import { framingOf, headerIn, unreadable, wasTranslated } from "../unload/framing.js";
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

/** What settles a CSV or JSON Lines file that can be read in two ways. */
export interface FileOptions extends TextOptions {
  /** The decimal mark of a CSV file, where a number such as 1,234 leaves it open. */
  readonly decimal?: DecimalMark;
}

export interface SourceOptions extends Reading, FileOptions {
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
const MAX_HEADER_BYTES = 2 ** 17;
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
  const lacksHeader = () => framingOf(start) && !headerIn(start) && start.length < MAX_HEADER_BYTES;
  while (!ended && (start.length < SNIFF_BYTES || lacksHeader())) {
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
  if (start.length === 0 && options.held?.length) {
    const remedy = "if its transfer failed, load it again";
    options.warn(`${file}: the file is empty, so the segments that were there are gone; ${remedy}`);
  }
  const head = start.subarray(0, BINARY_SNIFF_BYTES);
  const framing = framingOf(head);
  const translated = wasTranslated(head);
  if (framing && !translated) {
    const header = headerIn(start);
    const scope = header && scopeIn(header);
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
  const isText = familyOf(head).startsWith("utf-16") || !head.includes(0);
  const format = isText && (options.format ?? textFormatOf(start, file, options));
  const mistaken = isText && !options.format && wrongKind(textAt(start));
  if (mistaken) {
    await close();
    throw refusal(format === "csv" ? "BAD_CSV" : "BAD_SEGMENT_LINE", `${file}:1: ${mistaken}`);
  }
  if (format === "jsonl") {
    const batches = readSegmentLines(whole(), file, fields, options);
    return { batches, close, where: (place) => `${file}:${place}` };
  }
  const [root, ...dependents] = dbd.segments.map(({ name }) => name);
  const stem = parse(file).name.toUpperCase();
  if (isText && root && !dependents.includes(stem)) {
    return readCsvFiles([{ segment: root, name: file, chunks: whole }], dbd, options);
  }
  await input.return?.();
  if (!isText) throw unreadable(head).at(`${file}: record 1 at byte 0`);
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

function textAt(start: Buffer): string {
  const head = start.subarray(0, SNIFF_BYTES);
  const family = familyOf(head);
  return decoderFor(family, family === "ebcdic" ? codePage() : undefined).decode(head);
}

function textFormatOf(start: Buffer, file: string, { columns }: SourceOptions): "jsonl" | "csv" {
  const text = textAt(start)
    .replace(/(?<=^(?:.{80})*|\n)\/\/.{0,78}/g, "")
    .trimStart();
  // The brace moves about among the EBCDIC pages.
  const isJson = /^[-+01]?\s*(?:\{\s*"|[^\w\s",;|]"\w+" *:)/.test(text);
  if (isJson || /\.(jsonl?|ndjson)$/i.test(file)) return "jsonl";
  return columns || /\.(csv|tsv|data)$/i.test(file) || /^(?![[{]).*[,;\t|]/s.test(text)
    ? "csv"
    : "jsonl";
}
