import { CsvError, type Parser, parse } from "csv-parse";
import { refusal } from "../../../events/errors.js";
import { MAX_LINE_BYTES, utf16Of } from "../text/text.js";
import { unguarded } from "./formulas.js";

export interface Row {
  /** Where it starts: a quoted value may hold line ends. */
  readonly line: number;
  readonly cells: readonly string[];
}

const DELIMITERS = [",", ";", "\t", "|"];
const SNIFF_CHARACTERS = 2 ** 16;

const CAUSES: Readonly<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: "a quote is opened and never closed; close it",
  CSV_MAX_RECORD_SIZE: "the row does not end; look for a quote that is not closed",
};
const STRAY_QUOTE =
  'a quote is out of place; put the whole value in quotes, and write "" inside it';

/** The rows that are not empty, a batch for each chunk. */
export async function* readRows(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
): AsyncIterable<Row[]> {
  let line = 1;
  let rows: Row[] = [];
  let parser: Parser | undefined;
  const fault = (code: string, reason: string) => refusal(code, `${file}:${line}: ${reason}`);

  function take(cells: string[]): null {
    const whole = cells.join("");
    if (whole.includes("\ufffd")) {
      throw fault("BAD_ENCODING", "the line is not UTF-8; save the file as CSV UTF-8");
    }
    const isHint = line === 1 && /^sep=$/i.test(whole);
    if (/[^ \t]/.test(whole.replace("\x1a", "")) && !isHint) {
      rows.push({ line, cells: cells.map(unguarded) });
    }
    line += 1 + (whole.match(/\r\n?|\n/g)?.length ?? 0);
    return null;
  }
  const settled = (start: (done: (error?: Error | null) => void) => void) =>
    new Promise<void>((resolve, reject) =>
      start((error) => {
        if (error instanceof CsvError) reject(fault("BAD_CSV", CAUSES[error.code] ?? STRAY_QUOTE));
        else if (error) reject(error);
        else resolve();
      }),
    );

  for await (const text of textOf(chunks)) {
    parser ??= parse({
      ...dialectOf(text),
      record_delimiter: ["\r\r\n", "\r\n", "\n", "\r"],
      relax_column_count: true,
      max_record_size: MAX_LINE_BYTES,
      on_record: take,
    }).on("error", () => {});
    await settled((done) => parser?.write(text, done));
    yield rows;
    rows = [];
  }
  await settled((done) => parser?.end(done));
  yield rows;
}

/** The first piece is long enough to show the delimiter, and is there even for an empty file. */
async function* textOf(chunks: AsyncIterable<Uint8Array>): AsyncIterable<string> {
  let head = Buffer.alloc(0);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of chunks) {
    if (!decoder) head = Buffer.concat([head, chunk]);
    if (!decoder && head.length < SNIFF_CHARACTERS) continue;
    const bytes = decoder ? chunk : head;
    decoder ??= new TextDecoder(utf16Of(head));
    yield decoder.decode(bytes, { stream: true });
  }
  yield decoder ? decoder.decode() : new TextDecoder(utf16Of(head)).decode(head);
}

/** The first line shows the delimiter, and whether the blanks after it are only for looks. */
function dialectOf(text: string): { delimiter: string; ltrim: boolean } {
  const unquoted = text.slice(0, SNIFF_CHARACTERS).replace(/"[^"]*"/g, "_");
  const first = /[^\r\n]*[^\s][^\r\n]*/y.exec(unquoted.trimStart())?.[0] ?? "";
  const count = (delimiter: string) => first.split(delimiter).length;
  const delimiter = DELIMITERS.reduce((best, each) => (count(each) > count(best) ? each : best));
  const spaced = count(delimiter) > 1 && count(`${delimiter} `) === count(delimiter);
  return { delimiter, ltrim: spaced && delimiter !== "\t" };
}
