import { CsvError, type Parser, parse } from "csv-parse";
import { refusal } from "../../../events/errors.js";
import { MAX_LINE_BYTES, readText, type TextOptions } from "../text/stream.js";
import { unguarded } from "./formulas.js";

export interface Row {
  /** Where it starts: a quoted value may hold line ends. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** A header is looked for this far down, below a title. */
export const HEADER_ROWS = 12;
/** In a tie the comma loses, since it may be a decimal mark. */
const DELIMITERS = [";", "\t", "|", ","];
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
  options: TextOptions,
  isTitle: (cell: string) => boolean,
): AsyncIterable<{ rows: Row[]; delimiter: string }> {
  let line = 1;
  let rows: Row[] = [];
  let started = false;
  let parser: Parser | undefined;
  let delimiter = ",";
  const fault = (code: string, reason: string) => refusal(code, `${file}:${line}: ${reason}`);

  function take(cells: string[]): null {
    const whole = cells.join("");
    const isHint = line === 1 && /^sep=$/i.test(whole);
    if (/[^ \t]/.test(whole) && !isHint) {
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

  for await (const { text } of readText(chunks, file, options, "csv")) {
    const dialect = parser ? undefined : dialectOf(text, isTitle);
    delimiter = dialect?.delimiter ?? delimiter;
    parser ??= parse({
      ...dialect,
      record_delimiter: ["\r\r\n", "\r\n", "\n", "\r"],
      relax_column_count: true,
      max_record_size: MAX_LINE_BYTES,
      on_record: take,
    }).on("error", () => {});
    await settled((done) => parser?.write(text, done));
    // A title can be told only by the rows below it.
    if (!started && rows.length < HEADER_ROWS) continue;
    started = true;
    yield { rows, delimiter };
    rows = [];
  }
  if (parser) await settled((done) => parser?.end(done));
  yield { rows, delimiter };
}

/** The header or else the first line shows the delimiter, and whether blanks after it are for looks. */
function dialectOf(text: string, isTitle: (cell: string) => boolean) {
  const lines = text
    .slice(0, SNIFF_CHARACTERS)
    .replace(/"([^"]*)"/g, (_, value: string) => value.replace(/[,;\t|\r\n]|^ /g, "_") || "_")
    .split(/[\r\n]+/)
    .filter((line) => line.trim());
  const titles = (line: string) => line.split(/[,;\t|]/).filter(isTitle).length;
  const first = lines.slice(0, HEADER_ROWS).find((line) => titles(line) > 1) ?? lines[0] ?? "";
  const count = (delimiter: string) => first.split(delimiter).length;
  const likeliest = DELIMITERS.reduce((best, each) => (count(each) > count(best) ? each : best));
  // With no header, decimal commas may outnumber the delimiters.
  const hasOnlyDecimals = count(";") > 1 && !/(?<!\d),|,(?!\d)|,\d+,/.test(first);
  const delimiter =
    count(likeliest) === 1 ? "," : hasOnlyDecimals && likeliest === "," ? ";" : likeliest;
  const spaced = count(delimiter) > 1 && count(`${delimiter} `) === count(delimiter);
  return { delimiter, ltrim: spaced && delimiter !== "\t" };
}
