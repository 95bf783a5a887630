import { CONTROL, DESCRIPTOR_BYTES, ENTRY, FLAGS } from "./layout.js";

/** Which descriptor words the transfer kept. */
export type Framing = "none" | "records" | "blocks";

/** Enough of a file to see its header behind a BDW and an RDW. */
export const FRAMING_BYTES = 2 * DESCRIPTOR_BYTES + CONTROL.table;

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

/** Translation keeps the zeros that open a header, and turns the name after them into ASCII. */
export const wasTranslated = (head: Buffer, rootName: string): boolean =>
  head.subarray(0, 3).includes(0) && head.subarray(4, 32).includes(rootName.padEnd(8), 0, "latin1");
