import { type Layout, stampOf } from "../../../events/layout.js";
import {
  DELETE_MARKS,
  ILK_BYTES,
  LINK_BYTES,
  PHYSICALLY_DELETED,
  POINTER_BYTES,
} from "../../../events/prefix.js";
import {
  asRba,
  compareBytes,
  copyBytes,
  NO_BYTES,
  NO_RBA,
  type Rba,
} from "../../../events/values.js";
import type { SegmentType } from "../schema.js";
import { roomFor, storedBytes } from "./geometry.js";
import type { Space } from "./space.js";

/** In the delete byte: the prefix is followed by a pointer to the data, which lies elsewhere. */
export const SEPARATED = 0x08;
/** The delete byte in front of data that lies apart from its prefix. */
export const SEPARATED_DATA = 0xff;
/** Separated data has a segment code and a delete byte of its own. */
export const DATA_HEADER_BYTES = 2;

/** Bytes within a frame, good for the next few fetches from the pool. */
export interface Slice {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly start: number;
  readonly length: number;
}

export const copyOf = ({ bytes, start, length }: Omit<Slice, "view">): Uint8Array =>
  bytes.slice(start, start + length);

export const separatedPrefixBytes = (type: SegmentType): number =>
  roomFor(type.prefix.bytes + POINTER_BYTES);

export const separatedDataBytes = (dataBytes: number): number =>
  roomFor(DATA_HEADER_BYTES + dataBytes);

/** Reads and writes single stored segments. Chains and indexes are built on top. */
export class Segments {
  private readonly stamp: ReturnType<typeof stampOf>;

  constructor(
    readonly spaces: readonly Space[],
    layout: Layout,
  ) {
    this.stamp = stampOf(layout);
  }

  spaceOf(type: SegmentType): Space {
    return this.spaces[type.group] as Space;
  }

  /** The type as it lies in the blocks. With it, `data` gives the stored bytes. */
  storedAs(type: SegmentType): SegmentType {
    return type;
  }

  /** What `write` takes for this data. No routine sees the database's `own` segments. */
  pack(_type: SegmentType, data: Uint8Array, _own?: boolean): Uint8Array {
    return data;
  }

  /** The room that `write` needs. */
  roomOf(type: SegmentType, packed: Uint8Array): number {
    return storedBytes(this.storedAs(type), packed.length);
  }

  /** `offset` comes from the type's prefix, where 0 stands for a pointer that it lacks. */
  pointer(type: SegmentType, rba: Rba, offset: number): Rba {
    return offset === 0 ? NO_RBA : this.spaceOf(type).word(rba + offset);
  }

  /** Does nothing where there is no such segment or no such pointer. */
  setPointer(type: SegmentType, rba: Rba, offset: number, target: Rba): void {
    if (offset !== 0 && rba !== NO_RBA) this.spaceOf(type).setWord(rba + offset, target);
  }

  nextTwin(type: SegmentType, rba: Rba): Rba {
    return this.pointer(type, rba, type.prefix.twinForward);
  }

  /** Makes two twins neighbours. Either may be absent. */
  join(type: SegmentType, before: Rba, after: Rba): void {
    this.setPointer(type, before, type.prefix.twinForward, after);
    this.setPointer(type, after, type.prefix.twinBackward, before);
  }

  data(type: SegmentType, rba: Rba): Slice {
    const { dataSet, geometry } = this.spaceOf(type);
    const dataRba = this.separatedData(type, rba);
    const address = dataRba === NO_RBA ? rba + type.prefix.bytes : dataRba + DATA_HEADER_BYTES;
    const block = geometry.blockOf(address);
    const { bytes, view } = dataSet.read(block);
    const start = address - block * geometry.blockSizeBytes;
    return { bytes, view, start, length: type.variable ? view.getUint16(start) : type.maxBytes };
  }

  /** Where the data lies if it is apart from the prefix. */
  separatedData(type: SegmentType, rba: Rba): Rba {
    if (!type.variable) return NO_RBA;
    const space = this.spaceOf(type);
    const deleteByte = (space.word(rba) >>> 16) & 0xff;
    return deleteByte & SEPARATED ? space.word(rba + type.prefix.bytes) : NO_RBA;
  }

  key(type: SegmentType, rba: Rba): Uint8Array {
    const { bytes, start } = this.data(type, rba);
    return copyOf({ bytes, start: start + type.keyOffset, length: type.keyBytes });
  }

  compareKey(type: SegmentType, rba: Rba, key: Uint8Array): number {
    const { bytes, start } = this.data(type, rba);
    return compareBytes(bytes, start + type.keyOffset, key, 0, type.keyBytes);
  }

  compareKeys(type: SegmentType, left: Rba, right: Rba): number {
    const a = this.data(type, left);
    const b = this.data(type, right);
    const { keyOffset, keyBytes } = type;
    return compareBytes(a.bytes, a.start + keyOffset, b.bytes, b.start + keyOffset, keyBytes);
  }

  /** Empty where the type has none. */
  ilk(type: SegmentType, rba: Rba): Uint8Array {
    return this.readIlk(type, rba, new Uint8Array(ILK_BYTES));
  }

  /** Like `ilk`, for a loop that cannot afford a new array for each segment. */
  readIlk(type: SegmentType, rba: Rba, into: Uint8Array): Uint8Array {
    if (type.prefix.ilk === 0) return NO_BYTES;
    const { dataSet, geometry } = this.spaceOf(type);
    const block = geometry.blockOf(rba);
    const at = rba - block * geometry.blockSizeBytes + type.prefix.ilk;
    copyBytes(dataSet.read(block).bytes, at, into, 0, ILK_BYTES);
    return into;
  }

  link(type: SegmentType, rba: Rba): Uint8Array {
    if (type.prefix.link === 0) return NO_BYTES;
    const { dataSet, geometry } = this.spaceOf(type);
    const { bytes } = dataSet.read(geometry.blockOf(rba));
    const start = (rba % geometry.blockSizeBytes) + type.prefix.link;
    return copyOf({ bytes, start, length: LINK_BYTES });
  }

  setLink(type: SegmentType, rba: Rba, link: Uint8Array): void {
    const { bytes, at } = this.change(type, rba);
    bytes.set(link, at + type.prefix.link);
  }

  marks(type: SegmentType, rba: Rba): number {
    return type.related ? (this.spaceOf(type).word(rba) >>> 16) & DELETE_MARKS : 0;
  }

  setMarks(type: SegmentType, rba: Rba, marks: number): void {
    const { bytes, at } = this.change(type, rba);
    bytes[at + 1] = ((bytes[at + 1] as number) & ~DELETE_MARKS) | marks;
  }

  /** Deleted on its physical path, and kept for a logical one. */
  isHidden(type: SegmentType, rba: Rba): boolean {
    return (this.marks(type, rba) & PHYSICALLY_DELETED) !== 0;
  }

  /** Whether a segment of this type with this ILK starts at an address, which may be any number. */
  holds(type: SegmentType, rba: Rba, ilk: Uint8Array): boolean {
    const { dataSet, geometry } = this.spaceOf(type);
    const block = geometry.blockOf(rba);
    const fits = block < dataSet.blocks && geometry.blockOf(rba + type.prefix.bytes) === block;
    if (!fits || this.spaceOf(type).word(rba) >>> 24 !== type.code) return false;
    return compareBytes(this.ilk(type, rba), 0, ilk, 0, ILK_BYTES) === 0;
  }

  nativeIlk(serial: number): Uint8Array {
    const ilk = new Uint8Array(ILK_BYTES);
    this.writeNativeIlk(new DataView(ilk.buffer), 0, serial);
    return ilk;
  }

  /** Writes a new segment into allocated room. Given no ILK, a type that has one gets a new one. */
  write(type: SegmentType, rba: Rba, parent: Rba, packed: Uint8Array, ilk: Uint8Array): void {
    const { bytes, view, at } = this.change(type, rba);
    const { prefix } = type;
    bytes[at] = type.code;
    bytes.set(packed, at + prefix.bytes);
    if (prefix.parent !== 0) view.setUint32(at + prefix.parent, parent);
    if (prefix.ilk === 0) return;
    if (ilk.length > 0) copyBytes(ilk, 0, bytes, at + prefix.ilk, ilk.length);
    else this.writeNativeIlk(view, at + prefix.ilk, rba);
  }

  /** The prefix never moves. Data that outgrows its place is separated, and rejoins when it fits. */
  replace(type: SegmentType, rba: Rba, data: Uint8Array): void {
    if (!type.variable) {
      const { bytes, at } = this.change(type, rba);
      bytes.set(data, at + type.prefix.bytes);
      return;
    }
    const space = this.spaceOf(type);
    const oldBytes = this.freeSeparatedData(type, rba);
    const wholeBytes = storedBytes(type, data.length);
    const together = space.resize(rba, oldBytes, wholeBytes);
    const newBytes = together ? wholeBytes : separatedPrefixBytes(type);
    if (!together) space.resize(rba, oldBytes, newBytes);

    const { bytes, at } = this.change(type, rba);
    bytes[at + 1] = ((bytes[at + 1] as number) & DELETE_MARKS) | (together ? 0 : SEPARATED);
    bytes.fill(0, at + type.prefix.bytes, at + newBytes);
    if (together) bytes.set(data, at + type.prefix.bytes);
    else space.setWord(rba + type.prefix.bytes, this.writeSeparatedData(type, rba, data));
  }

  free(type: SegmentType, rba: Rba): void {
    this.spaceOf(type).resize(rba, this.freeSeparatedData(type, rba), 0);
  }

  private writeNativeIlk(view: DataView, at: number, serial: number): void {
    view.setUint32(at, serial);
    view.setUint16(at + 4, this.stamp.id);
    view.setUint16(at + 6, this.stamp.reorgNumber);
  }

  /** Gives the size of what is left at `rba`. */
  private freeSeparatedData(type: SegmentType, rba: Rba): number {
    const { length } = this.data(type, rba);
    const dataRba = this.separatedData(type, rba);
    if (dataRba === NO_RBA) return storedBytes(type, length);
    this.spaceOf(type).resize(dataRba, separatedDataBytes(length), 0);
    return separatedPrefixBytes(type);
  }

  private writeSeparatedData(type: SegmentType, prefixRba: Rba, data: Uint8Array): Rba {
    const rba = this.spaceOf(type).allocate(separatedDataBytes(data.length), prefixRba);
    const { bytes, at } = this.change(type, rba);
    bytes[at] = type.code;
    bytes[at + 1] = SEPARATED_DATA;
    bytes.set(data, at + DATA_HEADER_BYTES);
    return asRba(rba);
  }

  private change(type: SegmentType, rba: Rba) {
    const { dataSet, geometry } = this.spaceOf(type);
    const block = geometry.blockOf(rba);
    const { bytes, view } = dataSet.change(block);
    return { bytes, view, at: rba - block * geometry.blockSizeBytes };
  }
}
