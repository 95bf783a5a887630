import type { Layout } from "../../../events/layout.js";
import { POINTER_BYTES } from "../../../events/prefix.js";
import type { Frame } from "../blocks/buffer-pool.js";
import type { DataSetShape } from "../blocks/data-set.js";
import type { Schema, SegmentType } from "../schema.js";
import { storedTypes } from "./stored-types.js";

/** The free space element anchor point: the offset of the first element, and the bitmap flag. */
const FSEAP_BYTES = 4;
/** A free space element: the next one's offset, its own length, and a task id. */
export const FSE_BYTES = 8;
const VSAM_CONTROL_BYTES = 7;
/** The partition id and reorganization number, which precede the bits of a bitmap block. */
const STAMP_BYTES = 4;

/** Segments have even lengths, and one that is freed must be able to hold an element. */
export const roomFor = (bytes: number): number => Math.max(FSE_BYTES, bytes + (bytes & 1));

export const storedBytes = (type: SegmentType, dataBytes: number): number =>
  roomFor(type.prefix.bytes + Math.max(dataBytes, type.minStoredBytes));

/** Where things lie in the blocks of one data set group. */
export class Geometry implements DataSetShape {
  readonly blockSizeBytes: number;
  /** The offset at which a block's room for segments ends. */
  readonly end: number;
  /** The first bitmap. VSAM keeps block 0 for itself. */
  readonly firstBlock: number;
  readonly bitsStart: number;
  readonly bitsPerMap: number;
  /** The data blocks that roots randomize to. */
  readonly homeBlocks: number;
  /** The first block after the root addressable area. */
  readonly overflowStart: number;
  readonly initialBlocks: number;
  /** A bitmap bit is on when its block has this much room in one piece. */
  readonly longestSegmentBytes: number;
  readonly anchorsPerBlock: number;
  /** As they lie in the blocks, by code less one. */
  readonly types: readonly SegmentType[];
  private readonly vsam: boolean;
  /** Of a block size that is a power of two, for which no division is needed. Otherwise 0. */
  private readonly shift: number;

  constructor(
    readonly name: string,
    schema: Schema,
    private readonly layout: Layout,
    group: number,
  ) {
    const rootArea = group === 0 ? layout.rootArea : undefined;
    this.vsam = schema.dbd.method === "VSAM";
    this.blockSizeBytes = layout.groups[group]?.blockSizeBytes ?? 0;
    const power = Math.log2(this.blockSizeBytes);
    this.shift = Number.isInteger(power) ? power | 0 : 0;
    this.end = (this.blockSizeBytes - (this.vsam ? VSAM_CONTROL_BYTES : 0)) & ~1;
    this.firstBlock = this.vsam ? 1 : 0;
    this.anchorsPerBlock = group === 0 ? (rootArea?.anchorsPerBlock ?? schema.indexedAnchors) : 0;
    this.bitsStart = FSEAP_BYTES + POINTER_BYTES * this.anchorsPerBlock + STAMP_BYTES;
    this.bitsPerMap = 8 * (this.end - this.bitsStart);
    // Bitmaps count among RMNAME's blocks, but no root is sent to one.
    this.homeBlocks = rootArea
      ? Math.max(1, rootArea.blocks - Math.ceil(rootArea.blocks / this.bitsPerMap))
      : 0;
    this.overflowStart = rootArea ? this.homeBlock(this.homeBlocks - 1) + 1 : this.firstBlock + 1;
    this.initialBlocks = this.overflowStart;
    this.types = storedTypes(schema, layout);
    const inGroup = this.types.filter((type) => type.group === group);
    this.longestSegmentBytes = Math.max(
      FSE_BYTES,
      ...inGroup.map((type) => storedBytes(type, type.maxBytes)),
    );
  }

  /** The nth data block of the root addressable area. */
  homeBlock(ordinal: number): number {
    return this.firstBlock + 1 + ordinal + Math.floor(ordinal / (this.bitsPerMap - 1));
  }

  blockOf(rba: number): number {
    return this.shift > 0 ? rba >>> this.shift : (rba / this.blockSizeBytes) | 0;
  }

  /** A block's bit within its bitmap. The bitmap's own is bit 0. */
  bitOf(block: number): number {
    return (block - this.firstBlock) % this.bitsPerMap;
  }

  holdsSegments(block: number): boolean {
    return block > this.firstBlock && this.bitOf(block) !== 0;
  }

  anchorsIn(block: number): number {
    return this.homeBlocks > 0 && block >= this.overflowStart ? 0 : this.anchorsPerBlock;
  }

  anchorAddress(block: number, anchor: number): number {
    return block * this.blockSizeBytes + FSEAP_BYTES + POINTER_BYTES * anchor;
  }

  /** The offset at which a block's room for segments starts. */
  start(block: number): number {
    return FSEAP_BYTES + POINTER_BYTES * this.anchorsIn(block);
  }

  /** The room in an empty block that has anchor points. */
  get capacityBytes(): number {
    return this.end - this.start(this.firstBlock + 1);
  }

  /** Writes this layout's partition id and reorganization number into a block, if it is a bitmap. */
  stamp(block: number, bytes: Uint8Array): void {
    if (block < this.firstBlock || this.holdsSegments(block)) return;
    const { id = 0, reorgNumber = 0 } = this.layout.partition ?? {};
    bytes.set([id >>> 8, id, reorgNumber >>> 8, reorgNumber], this.bitsStart - STAMP_BYTES);
  }

  format(block: number, { bytes, view }: Pick<Frame, "bytes" | "view">): void {
    if (this.vsam) {
      // One record fills the control interval: its RDF, then the CIDF with no free space.
      const recordBytes = this.blockSizeBytes - VSAM_CONTROL_BYTES;
      view.setUint16(recordBytes + 1, recordBytes);
      view.setUint16(recordBytes + 3, recordBytes);
    }
    if (this.holdsSegments(block)) {
      const start = this.start(block);
      view.setUint16(0, start);
      view.setUint16(start + 2, this.end - start);
    } else if (block >= this.firstBlock) {
      view.setUint16(2, 1);
      this.stamp(block, bytes);
      bytes.fill(0xff, this.bitsStart, this.end);
      bytes[this.bitsStart] = 0x7f;
    }
  }
}
