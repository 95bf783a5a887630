import type { Dbd } from "../../../events/definitions.js";
import { type ReconlogError, refusal } from "../../../events/errors.js";
import type { InputSegment } from "../segments/input-segment.js";
import { bareHeaderLength, blockLength, type Framing } from "./framing.js";
import {
  CONTROL,
  DESCRIPTOR_BYTES,
  decodeName,
  ENTRY,
  FLAGS,
  MARK,
  NAME_BYTES,
  SEGMENT,
  WITH_ILK,
} from "./layout.js";

interface SegmentType {
  readonly name: string;
  /** The two halves of the name in EBCDIC, so that a record is matched without making a string. */
  readonly high: number;
  readonly low: number;
  seen: number;
}

const BATCH_SEGMENTS = 4096;
const NAME_END = SEGMENT.name + NAME_BYTES;
const LINE_ENDS = [0x0a, 0x0d, 0x15, 0x25];
const INCOMPLETE = -1;
const AGAIN = "transfer the file again in binary";

export async function* readHdUnload(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
  dbd: Dbd,
  framing: Framing,
  onMissingTrailer?: () => void,
): AsyncIterable<InputSegment[]> {
  const scanner = new Scanner(file, dbd, framing);
  for await (const chunk of chunks) {
    scanner.feed(chunk);
    for (let batch = scanner.take(); batch.length > 0; batch = scanner.take()) yield batch;
  }
  scanner.end(onMissingTrailer);
}

/** Checks an unload as it cuts it into records. Without a DBD, any segment types will do. */
export class Scanner {
  private bytes: Buffer = Buffer.alloc(0);
  private at = 0;
  /** Of `bytes` within the file. */
  private offset = 0;
  private record = 1;
  private blockLeft = 0;
  private mayBePadded = false;
  private types: SegmentType[] = [];
  private finished = false;

  constructor(
    private readonly file: string,
    private readonly dbd: Dbd | undefined,
    private readonly framing: Framing,
    private readonly onRecord?: (body: Buffer) => void,
  ) {}

  feed(chunk: Uint8Array): void {
    this.offset += this.at;
    // Always a copy, so that the views handed out survive a caller that reuses its buffer.
    this.bytes = Buffer.concat([this.bytes.subarray(this.at), chunk]);
    this.at = 0;
  }

  take(): InputSegment[] {
    const batch: InputSegment[] = [];
    const { bytes } = this;
    const { buffer, byteOffset } = bytes;
    const descriptor = this.framing === "none" ? 0 : DESCRIPTOR_BYTES;
    while (batch.length < BATCH_SEGMENTS && this.at < bytes.length) {
      if (this.finished) {
        throw this.fault(
          "UNLOAD_DATA_AFTER_TRAILER",
          "more data follows the trailer; supply one unload, exactly as it was written",
        );
      }
      const length = descriptor ? this.describedLength() : this.impliedLength();
      if (length === INCOMPLETE || this.at + length > bytes.length) break;
      const body = this.at + descriptor;
      if (bytes[body + SEGMENT.code] === 0) {
        this.readControl(bytes.subarray(body, this.at + length));
      } else {
        const prefix = halfword(bytes, body + SEGMENT.prefixLength);
        const size = halfword(bytes, body + SEGMENT.dataLength);
        if (prefix < NAME_END || descriptor + prefix + size > length) {
          throw this.malformed("the segment's lengths do not fit its record");
        }
        const type = this.typeAt(body);
        type.seen++;
        const data = new Uint8Array(buffer, byteOffset + body + prefix, size);
        const rba = prefix < SEGMENT.data ? 0 : bytes.readUInt32BE(body + SEGMENT.rba);
        const hasIlk =
          prefix === WITH_ILK.data && bytes.readUInt32BE(body + WITH_ILK.mark) === MARK;
        const ilk = hasIlk ? bytes.subarray(body + WITH_ILK.ilk, body + prefix) : undefined;
        batch.push({ segment: type.name, data, place: this.record, rba, ilk });
        this.mayBePadded = true;
      }
      this.onRecord?.(bytes.subarray(body, this.at + length));
      this.at += length;
      if (this.framing === "blocks") this.blockLeft -= length;
      this.record++;
    }
    return batch;
  }

  end(onMissingTrailer?: () => void): void {
    if (this.finished && this.blockLeft === 0) return;
    const rest = this.bytes.subarray(this.at);
    const isPadding = this.framing === "none" && this.mayBePadded && rest.length === 1 && !rest[0];
    const inRecord = rest.length > 0 && !isPadding;
    if (onMissingTrailer && !inRecord && this.blockLeft === 0) {
      onMissingTrailer();
      return;
    }
    const where = inRecord
      ? "inside this record"
      : this.finished
        ? "inside a block"
        : "without a trailer";
    throw this.fault("UNLOAD_TRUNCATED", `the file ends ${where}, so it was cut short; ${AGAIN}`);
  }

  private describedLength(): number {
    const { bytes } = this;
    if (this.framing === "blocks" && this.blockLeft === 0) {
      if (this.at + DESCRIPTOR_BYTES > bytes.length) return INCOMPLETE;
      this.blockLeft = blockLength(bytes, this.at) - DESCRIPTOR_BYTES;
      if (this.blockLeft <= 0) throw this.malformed("there is no block descriptor word here");
      this.at += DESCRIPTOR_BYTES;
    }
    if (this.at + DESCRIPTOR_BYTES > bytes.length) return INCOMPLETE;
    const length = halfword(bytes, this.at);
    if (length < DESCRIPTOR_BYTES + NAME_END || halfword(bytes, this.at + 2) !== 0) {
      throw this.malformed("there is no record descriptor word here");
    }
    if (this.framing === "blocks" && length > this.blockLeft) {
      throw this.malformed("the record runs past the end of its block");
    }
    return length;
  }

  private impliedLength(): number {
    const { bytes } = this;
    if (this.mayBePadded) {
      if (this.at + 3 > bytes.length) return INCOMPLETE;
      // When a pad byte is written is known for even lengths only, so look instead of working it
      // out. A trailer starts with a zero too; so does a pad before segment code X'98'.
      const isTrailer =
        bytes[this.at + 1] === FLAGS.trailer && bytes[this.at + 2] !== FLAGS.segment;
      if (bytes[this.at] === 0 && !isTrailer) this.at++;
      this.mayBePadded = false;
    }
    if (this.at + NAME_END > bytes.length) return INCOMPLETE;
    if (this.record === 1) return bareHeaderLength(bytes) ?? INCOMPLETE;
    if (bytes[this.at] === 0) return CONTROL.table + halfword(bytes, this.at + CONTROL.tableLength);
    // With no descriptor to check, only a known name shows that the lengths can be trusted.
    this.typeAt(this.at);
    return (
      halfword(bytes, this.at + SEGMENT.prefixLength) +
      halfword(bytes, this.at + SEGMENT.dataLength)
    );
  }

  private typeAt(body: number): SegmentType {
    const high = this.bytes.readInt32BE(body + SEGMENT.name);
    const low = this.bytes.readInt32BE(body + SEGMENT.name + 4);
    // The name decides: the one public file cannot show whether the first byte is a code or a level.
    const likely = this.types[(this.bytes[body] as number) - 1];
    if (likely?.high === high && likely.low === low) return likely;
    const type = this.types.find((other) => other.high === high && other.low === low);
    if (type) return type;
    const name = decodeName(this.bytes, body + SEGMENT.name);
    throw this.malformed(`the header lists no segment "${name}"`);
  }

  private readControl(body: Buffer): void {
    const expected = this.record === 1 ? FLAGS.header : FLAGS.trailer;
    const end = CONTROL.table + halfword(body, CONTROL.tableLength);
    const isWhole = end <= body.length && (end - CONTROL.table) % ENTRY.bytes === 0;
    if (body[CONTROL.flags] !== expected || !isWhole) {
      throw this.malformed("the record is neither a segment nor the trailer");
    }
    const entries: Buffer[] = [];
    for (let at = CONTROL.table; at < end; at += ENTRY.bytes) entries.push(body.subarray(at));
    if (this.record === 1) this.readHeader(entries);
    else this.readTrailer(entries);
  }

  /** The DBD may have more types than the header: unloading and reloading is how one is added. */
  private readHeader(entries: readonly Buffer[]): void {
    this.types = entries.map((entry) => ({
      name: decodeName(entry, ENTRY.name),
      high: entry.readInt32BE(ENTRY.name),
      low: entry.readInt32BE(ENTRY.name + 4),
      seen: 0,
    }));
    if (!this.dbd) return;
    const known = this.dbd.segments.map(({ name }) => name);
    const stranger = this.types.find(({ name }, index) =>
      index === 0 ? name !== known[0] : !known.includes(name),
    );
    if (!stranger) return;
    const role = stranger === this.types[0] ? "the root" : "a segment";
    throw this.fault(
      "UNLOAD_WRONG_DBD",
      `the header lists ${stranger.name}, which is not ${role} of ${this.dbd.name}; use the DBD that the file was unloaded with`,
    );
  }

  private readTrailer(entries: readonly Buffer[]): void {
    const names = entries.map((entry) => decodeName(entry, ENTRY.name));
    if (names.join() !== this.types.map(({ name }) => name).join()) {
      throw this.fault(
        "UNLOAD_COUNT_MISMATCH",
        "the trailer lists other segments than the header; unload the database again",
      );
    }
    for (const [index, { name, seen }] of this.types.entries()) {
      const stated = entries[index]?.readUInt32BE(ENTRY.occurrences);
      if (stated === seen) continue;
      throw this.fault(
        "UNLOAD_COUNT_MISMATCH",
        `the trailer counts ${stated} ${name} segments but the file holds ${seen}; unload or transfer it again`,
      );
    }
    this.finished = true;
  }

  private malformed(cause: string): ReconlogError {
    // The header is the first chance to see line ends; later, such a byte is more likely damage.
    return this.record === 2 && LINE_ENDS.includes(this.bytes[this.at] as number)
      ? this.fault(
          "UNLOAD_TRANSFERRED_AS_TEXT",
          `a line end follows the header, so the file was transferred as text; ${AGAIN}`,
        )
      : this.fault(
          "UNLOAD_BAD_RECORD",
          `${cause}, so the file is damaged or had its line ends converted; ${AGAIN}`,
        );
  }

  private fault(code: string, reason: string): ReconlogError {
    const place = `${this.file}: record ${this.record} at byte ${this.offset + this.at}`;
    return refusal(code, `${place}: ${reason}`);
  }
}

const halfword = (bytes: Uint8Array, at: number): number =>
  ((bytes[at] as number) << 8) | (bytes[at + 1] as number);
