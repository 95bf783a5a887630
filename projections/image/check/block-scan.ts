import { DELETE_MARKS } from "../../../events/prefix.js";
import { asRba, type Rba } from "../../../events/values.js";
import type { Frame } from "../blocks/buffer-pool.js";
import { elementBytes, nextElement } from "../hd/free-space.js";
import { FSE_BYTES, storedBytes } from "../hd/geometry.js";
import {
  DATA_HEADER_BYTES,
  SEPARATED,
  SEPARATED_DATA,
  separatedDataBytes,
  separatedPrefixBytes,
} from "../hd/segments.js";
import type { Space } from "../hd/space.js";
import { type Schema, shortestData } from "../schema.js";
import type { Findings } from "./findings.js";
import { Unreached } from "./unreached.js";

/** Hears of what a scan finds, in RBA order. It must not read other blocks meanwhile. */
export interface BlockWatcher {
  /** The one block to read, in place of all. */
  readonly only?: number;
  segment(rba: Rba, bytes: number): void;
  free(rba: Rba, bytes: number): void;
}

/**
 * Reads each block of one data set group from end to end, without following a pointer, and notes
 * where segments start. The walk must reach each exactly once. A block is scanned when the walk
 * first comes to it, so that it is read only once.
 */
export class BlockScan {
  freeBytes = 0;
  freeSpaceElements = 0;
  /** Limited blocks have free space, but none for the longest segment. */
  readonly blocks = { bitmap: 0, full: 0, limited: 0, empty: 0 };
  private readonly unreached: Unreached;
  private readonly scanned: Uint8Array;

  constructor(
    readonly space: Space,
    private readonly schema: Schema,
    private readonly group: number,
    private readonly findings: Findings,
    private readonly watcher?: BlockWatcher,
  ) {
    const { dataSet, geometry } = space;
    this.unreached = new Unreached(dataSet.blocks, geometry.blockSizeBytes);
    this.scanned = new Uint8Array(dataSet.blocks);
  }

  /** Scans the blocks that no claim has led to. Until then the counts are incomplete. */
  finish(): this {
    const { only } = this.watcher ?? {};
    const end = only === undefined ? this.scanned.length : only + 1;
    for (let block = only ?? 0; block < end; block++)
      if (this.scanned[block] === 0) this.scan(block);
    return this;
  }

  /** The segment code and delete byte at `rba`, the first time that a segment there is asked for. */
  claim(rba: number): number | undefined {
    const block = this.space.geometry.blockOf(rba);
    if (this.scanned[block] === 0) this.scan(block);
    const offset = rba - block * this.space.geometry.blockSizeBytes;
    return this.unreached.take(block, offset) ? this.space.word(rba) >>> 16 : undefined;
  }

  /** The segments that have not been claimed, in RBA order. */
  unclaimed(): Iterable<Rba> {
    return this.unreached.all();
  }

  reportUnreached(): void {
    for (const rba of this.unclaimed()) {
      const name = this.schema.byCode(this.space.word(rba) >>> 24)?.name;
      this.report("ORPHAN_SEGMENT", rba, `no pointer leads to this ${name}`);
    }
  }

  report(code: string, rba: number, message: string): void {
    this.findings.add(code, this.space.geometry.name, rba, message);
  }

  private scan(block: number): void {
    const { geometry } = this.space;
    this.scanned[block] = 1;
    if (geometry.holdsSegments(block)) this.scanBlock(block);
    else if (block >= geometry.firstBlock) this.blocks.bitmap++;
  }

  private scanBlock(block: number): void {
    const { dataSet, geometry } = this.space;
    const base = block * geometry.blockSizeBytes;
    const markedRoomy = this.space.hasRoom(block);
    const frame = dataSet.read(block);
    let element = nextElement(frame);
    let largest = 0;
    /** Zero bytes since the last segment. Slack follows nothing else, so it starts at the limit. */
    let slack = FSE_BYTES;
    let at = geometry.start(block);
    while (at < geometry.end) {
      if (at === element) {
        const bytes = at + FSE_BYTES <= geometry.end ? elementBytes(frame, at) : 0;
        if (bytes < FSE_BYTES || bytes & 1 || at + bytes > geometry.end) break;
        this.freeSpaceElements++;
        this.freeBytes += bytes;
        this.watcher?.free(asRba(base + at), bytes);
        largest = Math.max(largest, bytes);
        element = nextElement(frame, at);
        slack = FSE_BYTES;
        at += bytes;
      } else if (frame.bytes[at] === 0) {
        slack += 2;
        if (slack >= FSE_BYTES) break;
        at += 2;
      } else {
        const bytes = this.segmentBytes(frame, at);
        if (bytes === undefined || at + bytes > geometry.end) {
          this.report(
            "BAD_SEGMENT",
            base + at,
            "the bytes here are not a segment of this data set",
          );
          return;
        }
        this.unreached.add(block, at);
        this.watcher?.segment(asRba(base + at), bytes);
        slack = 0;
        at += bytes;
      }
    }
    if (largest === 0) this.blocks.full++;
    else if (largest === geometry.end - geometry.start(block)) this.blocks.empty++;
    else if (largest < geometry.longestSegmentBytes) this.blocks.limited++;
    if (at < geometry.end || element !== 0) {
      const cause = "the free space elements do not account for the block's free bytes";
      this.report("BAD_FREE_SPACE", base + Math.min(at, element || at), cause);
    } else if (markedRoomy !== largest >= this.space.thresholdBytes) {
      const cause = `the bitmap says that block ${block} has ${markedRoomy ? "room" : "no room"}`;
      this.report("BAD_BITMAP", base, `${cause}, but its largest free area has ${largest} bytes`);
    }
  }

  private segmentBytes({ bytes, view }: Frame, at: number): number | undefined {
    const type = this.space.geometry.types[(bytes[at] as number) - 1];
    if (type?.group !== this.group || type.virtual) return undefined;
    const stored = bytes[at + 1] as number;
    const deleteByte = type.related && stored !== SEPARATED_DATA ? stored & ~DELETE_MARKS : stored;
    if (!type.variable) return deleteByte === 0 ? storedBytes(type, type.maxBytes) : undefined;
    if (deleteByte === SEPARATED) return separatedPrefixBytes(type);
    if (deleteByte !== 0 && deleteByte !== SEPARATED_DATA) return undefined;
    const lengthAt = at + (deleteByte === 0 ? type.prefix.bytes : DATA_HEADER_BYTES);
    const length = lengthAt + 2 <= bytes.length ? view.getUint16(lengthAt) : 0;
    if (length < shortestData(type) || length > type.maxBytes) return undefined;
    return deleteByte === 0 ? storedBytes(type, length) : separatedDataBytes(length);
  }
}
