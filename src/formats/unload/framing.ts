import { type ReconlogError, refusal } from "../../../events/errors.js";
import { CONTROL, DESCRIPTOR_BYTES, ENTRY, FLAGS, MARK, MARK_BYTES } from "./layout.js";

/** Which descriptor words the transfer kept. */
export type Framing = "none" | "records" | "blocks";

/** Enough of a file to see its header behind a BDW and an RDW. */
const FRAMING_BYTES = 2 * DESCRIPTOR_BYTES + CONTROL.table;

/** Undefined unless `head` starts an HD unload. */
export function framingOf(head: Buffer): Framing | undefined {
  const headerAt = (at: number): boolean => {
    if (head.length < at + CONTROL.table) return false;
    const tableBytes = head.readUInt16BE(at + CONTROL.tableLength);
    // A descriptor has zeros where a header has its table length, so neither passes for the other.
    const hasTable = tableBytes > 0 && tableBytes % ENTRY.bytes === 0;
    return head[at] === 0 && head[at + CONTROL.flags] === FLAGS.header && hasTable;
  };
  const descriptorAt = (at: number): boolean => head[at + 2] === 0 && head[at + 3] === 0;
  if (headerAt(0)) return "none";
  if (descriptorAt(0) && headerAt(DESCRIPTOR_BYTES)) return "records";
  return descriptorAt(DESCRIPTOR_BYTES) && headerAt(2 * DESCRIPTOR_BYTES) ? "blocks" : undefined;
}

/** 0 if the four bytes are not a BDW. One with its top bit set uses them all, as on tape. */
export function blockLength(bytes: Buffer, at: number): number {
  const word = bytes.readUInt32BE(at);
  if (word >= 2 ** 31) return word - 2 ** 31;
  return word & 0xffff ? 0 : word >>> 16;
}

/** The header without its descriptors, once `start` holds all of it. */
export function headerIn(start: Buffer): Buffer | undefined {
  const framing = framingOf(start);
  if (!framing) return undefined;
  const at = { none: 0, records: 1, blocks: 2 }[framing] * DESCRIPTOR_BYTES;
  const length = at
    ? start.readUInt16BE(at - DESCRIPTOR_BYTES) - DESCRIPTOR_BYTES
    : bareHeaderLength(start);
  return length && at + length <= start.length ? start.subarray(at, at + length) : undefined;
}

/** With no RDW, a scope shows its own end: it is flat JSON, padded to an even length. */
export function bareHeaderLength(start: Buffer): number | undefined {
  const table = CONTROL.table + start.readUInt16BE(CONTROL.tableLength);
  if (start.length < table + MARK_BYTES) return undefined;
  if (start.readUInt32BE(table) !== MARK) return table;
  const end = start.indexOf("}", table) + 1;
  return end > 0 ? end + (end % 2) : undefined;
}

/** Translation keeps the zeros that open a header, and turns the name after them into ASCII. */
export const wasTranslated = (head: Buffer): boolean =>
  head.subarray(0, 3).includes(0) &&
  /(?=[A-Z\d@#$ ]{8}\0)[A-Z@#$][A-Z\d@#$]* *\0/.test(head.toString("latin1", 4, 32));

/** Why a file that is not text cannot be read as an unload either. */
export function unreadable(head: Buffer): ReconlogError {
  if (wasTranslated(head)) {
    return refusal(
      "UNLOAD_TRANSFERRED_AS_TEXT",
      "the segment names are in ASCII, so the file was transferred as text, which ruins binary and packed data; transfer it again in binary",
    );
  }
  if (head.length < FRAMING_BYTES || framingOf(head)) {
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
