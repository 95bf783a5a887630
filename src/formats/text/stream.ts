/** Reads CSV and JSON Lines as they arrive. They are data, so no code page is assumed for them. */
import { refusal } from "../../../events/errors.js";
import { isNumbered, memberText, withoutNumbers, withoutSequence } from "./cards.js";
import { type CodePage, codePage } from "./code-page.js";
import { decoderFor, UNREADABLE } from "./decoder.js";
import { familyOf, hasUtf8Mark } from "./sniff.js";
import { CARD_COLUMNS, recordsOf, shortRecord, withoutCtrlZ } from "./text.js";

export const MAX_LINE_BYTES = 16 * 2 ** 20;
const HEAD_BYTES = 2 ** 16;

export interface TextOptions {
  /** The code page of a CSV or JSON Lines file that is not Unicode. */
  readonly fileEncoding?: string;
}

export interface Line {
  line: number;
  text: string;
}

type Chunks = AsyncIterable<Uint8Array>;

const JOB_CARD = /^\s*\/\/(?:\*|\S* +(?:JOB|EXEC|DD)\b)/i;
const LINE_END = /\r{0,2}\n|\r/;
const CONTROL_BEFORE_JSON = /^(?:\ufeff|[-+01\f](?=\s*\{|\s*$))/;

/** The lines of JSON that are not blank, a batch for each chunk, as soon as the chunk arrives. */
export async function* readLines(
  chunks: Chunks,
  file: string,
  options: TextOptions = {},
): AsyncIterable<Line[]> {
  for await (const piece of readText(chunks, file, options, "json")) {
    const batch: Line[] = [];
    let { line } = piece;
    for (const whole of piece.text.split(piece.text.includes("\r") ? LINE_END : "\n")) {
      const text = whole[0] === "{" ? whole : whole.replace(CONTROL_BEFORE_JSON, "");
      if (text.trim()) batch.push({ line, text });
      line++;
    }
    if (batch.length > 0) yield batch;
  }
}

/** Runs of whole lines, each with the number of its first, without a job or sequence numbers. */
export async function* readText(
  chunks: Chunks,
  file: string,
  options: TextOptions,
  syntax: "json" | "csv",
): AsyncIterable<Line> {
  let job: string | undefined;
  let numbered: boolean | undefined;
  for await (const { line, text } of wholeLines(chunks, file, options, syntax)) {
    if (numbered === undefined && text.trim()) {
      if (JOB_CARD.test(text)) job = "\n".repeat(line - 1);
      // Digits after a closing brace cannot be data, as they can at the end of a row.
      numbered = syntax === "json" ? /^.{72}(?<=\} *)\d{8}$/m.test(text) : isNumbered(text);
    }
    if (job === undefined) yield { line, text: numbered ? withoutNumbers(text) : text };
    else job += text;
    if (job && job.length > MAX_LINE_BYTES) {
      const cause = `the job around the data is over ${MAX_LINE_BYTES / 2 ** 20} MiB`;
      throw refusal("INPUT_TOO_LARGE", `${file}: ${cause}; remove the JCL`);
    }
  }
  if (job === undefined) return;
  yield { line: 1, text: withoutSequence(memberText(job.split(LINE_END).join("\n"), file)) };
}

async function* wholeLines(chunks: Chunks, file: string, options: TextOptions, syntax: string) {
  const named = options.fileEncoding === undefined ? undefined : codePage(options.fileEncoding);
  let reader: ReturnType<typeof readerFor> | undefined;
  let [line, pending] = [1, ""];

  // The lines before a bad one still go out, so that the outcome does not depend on chunk sizes.
  function* take(bytes: Uint8Array, ended: boolean): Iterable<Line> {
    reader ??= readerFor(bytes, ended, named, syntax === "json");
    const { decoder, fixed, nel } = reader;
    let fresh = decoder.decode(bytes) + (ended ? decoder.decode() : "");
    if (line === 1 && !pending && fresh[0] === "\ufeff") fresh = fresh.slice(1);
    if (nel) fresh = fresh.replaceAll("\u0085", "\n");
    const bad = fresh.indexOf(UNREADABLE);
    const isLast = ended && bad < 0;
    if (bad >= 0) fresh = fresh.slice(0, bad);
    const firstEnd = fresh.search(/[\r\n]|$/);
    if (!fixed && pending.length + firstEnd > MAX_LINE_BYTES) {
      const cause = `the line is longer than ${MAX_LINE_BYTES / 2 ** 20} MiB`;
      throw refusal("LINE_TOO_LONG", `${file}:${line}: ${cause}; give each record a line`);
    }
    const hasEnd = fixed || ended || firstEnd < fresh.length;
    pending = ended ? withoutCtrlZ(pending + fresh) : pending + fresh;
    if (hasEnd) {
      const inRecords = pending.length - (pending.length % CARD_COLUMNS);
      const end = fixed ? inRecords : isLast ? pending.length : endOfLines(pending);
      const text = fixed ? asLines(pending.slice(0, end)) : pending.slice(0, end);
      pending = pending.slice(end);
      if (text) yield { line, text };
      line += countLines(text);
    }
    if (bad >= 0) throw refusal("BAD_ENCODING", `${file}:${line}: ${decoder.cause()}`);
    if (ended && pending.trim()) throw shortRecord(file, line, pending.length);
  }

  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (reader) yield* take(chunk, false);
    else {
      head = Buffer.concat([head, chunk]);
      // A change feed may be waiting for the answer to its first line.
      if (head.length >= HEAD_BYTES || (syntax === "json" && hasLine(head)))
        yield* take(head, false);
    }
  }
  yield* take(reader ? new Uint8Array(0) : head, true);
}

const hasLine = (head: Buffer): boolean =>
  head.length >= 4 &&
  (familyOf(head) === "ebcdic" ? [0x15, 0x25] : [0x0a]).some((end) => head.includes(end));

function readerFor(
  bytes: Uint8Array,
  ended: boolean,
  named: CodePage | undefined,
  isJson: boolean,
) {
  const head = bytes.subarray(0, HEAD_BYTES);
  const shown = familyOf(head);
  const family = shown === "ebcdic" && named && !named.ebcdic ? "ascii" : shown;
  const page = named?.ebcdic === (family === "ebcdic") && !hasUtf8Mark(head) ? named : undefined;
  const sample = decoderFor(family, family === "ebcdic" ? codePage() : page).decode(head);
  const unbroken = !sample.includes("\n");
  // One line of JSON may be long too, but a second record starts like the first.
  const isLongLine = isJson && sample[CARD_COLUMNS] !== sample[0] && sample[79] !== " ";
  const isShort = ended && withoutCtrlZ(sample).length <= CARD_COLUMNS;
  return {
    decoder: decoderFor(family, page, isJson),
    fixed: family === "ebcdic" && unbroken && !isShort && !isLongLine,
    nel: unbroken,
  };
}

const asLines = (records: string): string =>
  recordsOf(records)
    .map((record) => `${record.trimEnd()}\n`)
    .join("");

/** A final CR is left for later, since an LF may follow it. */
function endOfLines(text: string): number {
  const feed = text.lastIndexOf("\n");
  if (feed >= 0) return feed + 1;
  let end = text.length;
  while (text[end - 1] === "\r" && end > text.length - 2) end--;
  return text.slice(0, end).lastIndexOf("\r") + 1;
}

function countLines(text: string): number {
  if (text.includes("\r")) return text.split(LINE_END).length - 1;
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
