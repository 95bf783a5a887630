import { isUtf8 } from "node:buffer";
import { refusal } from "../../../events/errors.js";
import { codePage } from "./code-page.js";

export const CARD_COLUMNS = 80;
export const MAX_LINE_BYTES = 16 * 2 ** 20;

const LF = 0x0a;
const CTRL_Z = 0x1a;

/**
 * The text of a file, with LF between lines. The bytes decide whether it is EBCDIC; `encoding`
 * says which EBCDIC, so that one setting serves for a mix of converted and unconverted files.
 */
export function decodeText(bytes: Uint8Array, file: string, encoding?: string): string {
  const named = encoding === undefined ? undefined : codePage(encoding);
  const utf16 = utf16Of(bytes);
  if (utf16) return withLineFeeds(utf16Decoder(utf16, file)(bytes, false));

  let body = bytes;
  while (body.at(-1) === CTRL_Z) body = body.subarray(0, -1);
  if (body[0] === 0xef && body[1] === 0xbb && body[2] === 0xbf) body = body.subarray(3);
  // Some decks hold a few binary bytes, so it takes more than one zero.
  if (count(body, (byte) => byte === 0) > body.length / 8) {
    throw refusal(
      "NOT_TEXT",
      `${file}:1:1: the file is binary, or UTF-16 without a byte order mark; supply text in UTF-8 or EBCDIC`,
    );
  }
  if (isUtf8(body)) return withLineFeeds(codePage("UTF-8").decode(body));
  if (count(body, isCommonInEbcdic) <= count(body, isCommonInAscii)) {
    return withLineFeeds(codePage("ISO-8859-1").decode(body));
  }
  const page = named?.ebcdic ? named : codePage();
  // The pages disagree on which of X'15' and X'25' is LF and which is NEL.
  return splitRecords(withLineFeeds(page.decode(body).replaceAll("\u0085", "\n")), file);
}

function count(bytes: Uint8Array, wanted: (byte: number) => boolean): number {
  let found = 0;
  for (let i = 0; i < bytes.length; i++) if (wanted(bytes[i] as number)) found++;
  return found;
}

const isCommonInEbcdic = (byte: number): boolean => byte === 0x40 || byte > 0x80;
const isCommonInAscii = (byte: number): boolean =>
  byte === LF || (byte >= 0x20 && byte < 0x7f && byte !== 0x40);

function withLineFeeds(text: string): string {
  const whole = withoutCtrlZ(text);
  // Beside LF, a NEL is more likely a Windows ellipsis in a remark than a line end.
  return whole.replace(whole.includes("\n") ? /\r{1,2}\n/g : /\r?\u0085|\r/g, "\n");
}

function withoutCtrlZ(text: string): string {
  let end = text.length;
  while (text.charCodeAt(end - 1) === CTRL_Z) end--;
  return text.slice(0, end);
}

function splitRecords(text: string, file: string): string {
  const records = text.endsWith("\n") ? text.slice(0, -1) : text;
  if (records.includes("\n") || records.length <= CARD_COLUMNS) return text;
  const rest = records.length % CARD_COLUMNS;
  if (rest === 0) return records.replace(/.{80}/gs, "$&\n");
  if (records !== text) return text;
  throw refusal(
    "TEXT_TRUNCATED",
    `${file}:${Math.ceil(records.length / CARD_COLUMNS)}:${rest}: the file is EBCDIC without line ends, and its last record has ${rest} of 80 bytes; transfer it again as fixed 80-byte records`,
  );
}

export function utf16Of(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  return head[0] === 0xfe && head[1] === 0xff ? "utf-16be" : undefined;
}

function utf16Decoder(order: string, file: string) {
  const decoder = new TextDecoder(order, { fatal: true });
  return (bytes: Uint8Array, stream: boolean): string => {
    try {
      return decoder.decode(bytes, { stream });
    } catch {
      throw refusal(
        "BAD_ENCODING",
        `${file}: the file starts as UTF-16 but holds half a character; save it again, best as UTF-8`,
      );
    }
  };
}

async function* asUtf8(chunks: AsyncIterable<Uint8Array>, file: string): AsyncIterable<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let decode: ReturnType<typeof utf16Decoder> | undefined;
  for await (const chunk of chunks) {
    let bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    if (head) {
      head = Buffer.concat([head, bytes]);
      if (head.length < 2 && head[0] !== LF) continue;
      const order = utf16Of(head);
      decode = order && utf16Decoder(order, file);
      bytes = head;
      head = undefined;
    }
    yield decode ? Buffer.from(decode(bytes, true)) : bytes;
  }
  if (head) yield head;
  decode?.(new Uint8Array(0), false);
}

export interface Line {
  line: number;
  text: string;
}

/** The lines that are not blank, a batch for each chunk, as soon as the chunk arrives. */
export async function* readLines(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
): AsyncIterable<Line[]> {
  let line = 1;
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  const tooLong = () =>
    refusal(
      "LINE_TOO_LONG",
      `${file}:${line}: the line is longer than ${MAX_LINE_BYTES / 2 ** 20} MiB; put each JSON object on a line of its own`,
    );
  const notUtf8 = () =>
    refusal("BAD_ENCODING", `${file}:${line}: the line is not UTF-8; convert the file to UTF-8`);

  // The lines before a bad one still go out, so that the outcome does not depend on chunk sizes.
  function* linesOf(bytes: Buffer): Iterable<Line[]> {
    const valid = isUtf8(bytes);
    const batch: Line[] = [];
    let fault: Error | undefined;
    for (let start = 0; start < bytes.length; line++) {
      const found = bytes.indexOf(LF, start);
      let end = found < 0 ? bytes.length : found;
      const next = end + 1;
      if (end - start > MAX_LINE_BYTES) fault = tooLong();
      else if (!valid && !isUtf8(bytes.subarray(start, end))) fault = notUtf8();
      if (fault) break;
      while (end > start && (bytes[end - 1] === 0x0d || bytes[end - 1] === CTRL_Z)) end--;
      const text = bytes.toString("utf8", start, end);
      if (text.trim()) batch.push({ line, text: text[0] === "\ufeff" ? text.slice(1) : text });
      start = next;
    }
    if (batch.length > 0) yield batch;
    if (fault) throw fault;
  }

  for await (const chunk of asUtf8(chunks, file)) {
    const complete = chunk.lastIndexOf(LF) + 1;
    if (complete > 0) {
      yield* linesOf(Buffer.concat([...pending, chunk.subarray(0, complete)]));
      pending = [];
      pendingBytes = 0;
    }
    pending.push(Buffer.from(chunk.subarray(complete)));
    pendingBytes += chunk.length - complete;
    if (pendingBytes > MAX_LINE_BYTES) throw tooLong();
  }
  yield* linesOf(Buffer.concat(pending));
}
