import { NO_BYTES } from "../../events/values.js";
import type { InputSegment } from "../formats/segments/source.js";
import type { HdUnloadWriter } from "../formats/unload/writer.js";

const KEY_AT = 6;
const AFTER_KEY = { code: 0, ilkBytes: 1, rba: 2, room: 6, ilk: 8 } as const;

const bufferOf = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * A segment while it is sorted. Each has its root's partition, RAP and key in front, and the sorter
 * keeps equal keys in order, so a record stays whole however large it is.
 */
export class HeldSegments {
  readonly sortKeyBytes: number;
  private readonly head: Buffer;

  constructor(rootKeyBytes: number) {
    this.sortKeyBytes = KEY_AT + rootKeyBytes;
    this.head = Buffer.alloc(this.sortKeyBytes + AFTER_KEY.ilk);
  }

  startRecord(rank: number, anchor: number, key: Uint8Array): void {
    this.head.writeUInt16BE(rank);
    this.head.writeUInt32BE(anchor, 2);
    this.head.set(key, KEY_AT);
  }

  /** For the sorter, which must take the parts before the next call. */
  parts(code: number, room: number, data: Uint8Array, from?: InputSegment): Uint8Array[] {
    const { head, sortKeyBytes: at } = this;
    const ilk = from?.ilk ?? NO_BYTES;
    head[at + AFTER_KEY.code] = code;
    head[at + AFTER_KEY.ilkBytes] = ilk.length;
    head.writeUInt32BE(from?.rba ?? 0, at + AFTER_KEY.rba);
    head.writeUInt16BE(room, at + AFTER_KEY.room);
    return [head, ilk, data];
  }

  rank(held: Uint8Array): number {
    return bufferOf(held).readUInt16BE();
  }

  anchor(held: Uint8Array): number {
    return bufferOf(held).readUInt32BE(2);
  }

  rootKey(held: Uint8Array): Uint8Array {
    return held.subarray(KEY_AT, this.sortKeyBytes);
  }

  code(held: Uint8Array): number {
    return held[this.sortKeyBytes + AFTER_KEY.code] as number;
  }

  /** The bytes that it takes in a block. */
  room(held: Uint8Array): number {
    return bufferOf(held).readUInt16BE(this.sortKeyBytes + AFTER_KEY.room);
  }

  write(writer: HdUnloadWriter, held: Uint8Array): Uint8Array {
    const ilkAt = this.sortKeyBytes + AFTER_KEY.ilk;
    const dataAt = ilkAt + (held[this.sortKeyBytes + AFTER_KEY.ilkBytes] as number);
    const rba = bufferOf(held).readUInt32BE(this.sortKeyBytes + AFTER_KEY.rba);
    const ilk = dataAt > ilkAt ? held.subarray(ilkAt, dataAt) : undefined;
    return writer.segment(this.code(held), rba, held.subarray(dataAt), ilk);
  }
}
