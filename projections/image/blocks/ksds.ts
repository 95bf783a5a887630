import { compareBytes, copyBytes } from "../../../events/values.js";
import type { BufferPool, Frame } from "./buffer-pool.js";
import { DataSet, type SavedDataSet } from "./data-set.js";

// Block 0 holds the number of the top block. Every other block starts with its kind (1 byte), a
// spare byte, its count of entries (2) and the number of the next leaf (4). An entry is a value
// and then a key. In a branch the value is a child's number and the key is that child's lowest.
const LEAF = 1;
const BRANCH = 2;
const COUNT = 2;
const NEXT = 4;
const HEADER_BYTES = 8;
const CHILD_BYTES = 4;
const FIRST_LEAF = 1;
/** Flipping this bit lets unsigned words be compared as signed ones, which is quicker. */
const SIGN = 1 << 31;

/** An entry's bytes, good until the next few fetches from the pool. */
export interface Entry {
  readonly frame: Frame;
  readonly at: number;
}

/** Stands on one entry after another. */
export class EntryWalk implements Entry {
  frame: Frame;
  at = 0;

  constructor(
    private readonly dataSet: DataSet,
    private readonly entryBytes: number,
    private block: number,
    private slot: number,
  ) {
    this.frame = dataSet.read(block);
  }

  /** False at the end. */
  next(): boolean {
    while (this.block !== 0) {
      this.frame = this.dataSet.read(this.block);
      if (this.slot < count(this.frame)) {
        this.at = HEADER_BYTES + this.slot++ * this.entryBytes;
        return true;
      }
      this.block = this.frame.view.getUint32(NEXT);
      this.slot = 0;
    }
    return false;
  }
}

/** A block must hold four entries, so that a split leaves both halves with some. */
export const smallestKsdsBlock = (keyBytes: number, valueBytes: number): number =>
  HEADER_BYTES + 4 * (keyBytes + Math.max(valueBytes, CHILD_BYTES));

/**
 * A key-sequenced data set: a B+ tree of unique fixed-length keys. As in VSAM, blocks that empty
 * are not merged; a reorganization gives their room back.
 */
export class Ksds {
  readonly dataSet: DataSet;
  /** The leaf last used. Keys that arrive in order skip the descent. */
  private finger = FIRST_LEAF;

  constructor(
    pool: BufferPool,
    name: string,
    blockSizeBytes: number,
    readonly keyBytes: number,
    readonly valueBytes: number,
    saved?: SavedDataSet,
  ) {
    const format = (block: number, { bytes, view }: Pick<Frame, "bytes" | "view">) => {
      if (block === 0) view.setUint32(0, FIRST_LEAF);
      if (block === FIRST_LEAF) bytes[0] = LEAF;
    };
    const shape = { name, blockSizeBytes, firstBlock: 1, keySequenced: true, initialBlocks: 2 };
    this.dataSet = new DataSet(pool, { ...shape, format }, saved);
  }

  /** The first entry whose key is not below `key`. */
  ceiling(key: Uint8Array): Entry | undefined {
    let frame = this.leafFor(key);
    let slot = this.slotOf(frame, key);
    while (slot === count(frame)) {
      const next = frame.view.getUint32(NEXT);
      if (next === 0) return undefined;
      frame = this.dataSet.read(next);
      slot = 0;
    }
    return { frame, at: this.offsetOf(frame, slot) };
  }

  hasKey({ frame, at }: Entry, key: Uint8Array): boolean {
    return compareBytes(frame.bytes, at + this.valueBytes, key, 0, this.keyBytes) === 0;
  }

  keyOf({ frame, at }: Entry): Uint8Array {
    return frame.bytes.slice(at + this.valueBytes, at + this.valueBytes + this.keyBytes);
  }

  /** The key must not be there yet. */
  insert(key: Uint8Array, value: Uint8Array): void {
    const leaf = this.leafFor(key);
    const slot = this.slotOf(leaf, key);
    if (this.hasRoom(leaf)) this.put(leaf.block, slot, key, value);
    else this.splitAndPut([...this.branchesTo(key), leaf.block], slot, key, value);
  }

  /** The key must be there. */
  remove(key: Uint8Array): void {
    const leaf = this.dataSet.change(this.leafFor(key).block);
    const at = this.offsetOf(leaf, this.slotOf(leaf, key));
    const end = this.offsetOf(leaf, count(leaf));
    const size = this.entryBytes(leaf);
    leaf.bytes.copyWithin(at, at + size, end).fill(0, end - size, end);
    leaf.view.setUint16(COUNT, count(leaf) - 1);
  }

  /** Like `insert`, for a key that is above all but the last entry's. It skips the search. */
  insertBeforeLast(key: Uint8Array, value: Uint8Array): void {
    const leaf = this.dataSet.read(this.finger);
    const entries = count(leaf);
    const isLast = leaf.bytes[0] === LEAF && leaf.view.getUint32(NEXT) === 0;
    if (isLast && entries > 1 && this.hasRoom(leaf)) this.put(leaf.block, entries - 1, key, value);
    else this.insert(key, value);
  }

  /** The entries in key order, from a key on. The tree must not change meanwhile. */
  walk(from?: Uint8Array): EntryWalk {
    const leaf = from && this.leafFor(from);
    const slot = from && leaf ? this.slotOf(leaf, from) : 0;
    const entryBytes = this.keyBytes + this.valueBytes;
    return new EntryWalk(this.dataSet, entryBytes, leaf?.block ?? FIRST_LEAF, slot);
  }

  *entries(from?: Uint8Array): Generator<Entry> {
    for (const walk = this.walk(from); walk.next(); ) yield { frame: walk.frame, at: walk.at };
  }

  /** The key of an entry chosen by `pick`, which gives a whole number below its argument. */
  sampleKey(pick: (below: number) => number): Uint8Array | undefined {
    let frame = this.top();
    while (frame.bytes[0] === BRANCH) frame = this.child(frame, pick(count(frame)));
    return count(frame) === 0 ? undefined : this.keyAt(frame, pick(count(frame)));
  }

  /** The first block that breaks the tree's shape, if any. Key order is the caller's to check. */
  findBrokenBlock(): number | undefined {
    let expectedLeaf = FIRST_LEAF;
    let visits = 0;
    const visit = (block: number, low?: Uint8Array, high?: Uint8Array): number | undefined => {
      if (block === 0 || block >= this.dataSet.blocks || ++visits > this.dataSet.blocks)
        return block;
      const frame = this.dataSet.read(block);
      const entries = count(frame);
      if (this.offsetOf(frame, entries) > frame.bytes.length) return block;
      if (frame.bytes[0] === LEAF) {
        if (block !== expectedLeaf) return block;
        expectedLeaf = frame.view.getUint32(NEXT);
        const below = entries > 0 && low && this.compare(frame, 0, low) < 0;
        const above = entries > 0 && high && this.compare(frame, entries - 1, high) >= 0;
        return below || above ? block : undefined;
      }
      if (frame.bytes[0] !== BRANCH) return block;
      for (let slot = 0; slot < entries; slot++) {
        const branch = this.dataSet.read(block);
        const broken = visit(
          branch.view.getUint32(this.offsetOf(branch, slot)),
          slot === 0 ? low : this.keyAt(branch, slot),
          slot + 1 === entries ? high : this.keyAt(branch, slot + 1),
        );
        if (broken !== undefined) return broken;
      }
      return undefined;
    };
    return visit(this.dataSet.read(0).view.getUint32(0)) ?? (expectedLeaf || undefined);
  }

  private top(): Frame {
    return this.dataSet.read(this.dataSet.read(0).view.getUint32(0));
  }

  private child(branch: Frame, slot: number): Frame {
    return this.dataSet.read(branch.view.getUint32(this.offsetOf(branch, slot)));
  }

  private leafFor(key: Uint8Array): Frame {
    let frame = this.dataSet.read(this.finger);
    const last = count(frame) - 1;
    // The finger is trusted only for what its block says now, so a rollback cannot mislead it.
    if (frame.bytes[0] === LEAF && last >= 0) {
      if (this.compare(frame, 0, key) <= 0 && this.compare(frame, last, key) >= 0) return frame;
    }
    frame = this.top();
    while (frame.bytes[0] === BRANCH) frame = this.child(frame, this.childSlot(frame, key));
    this.finger = frame.block;
    return frame;
  }

  private branchesTo(key: Uint8Array): number[] {
    const path: number[] = [];
    for (let frame = this.top(); frame.bytes[0] === BRANCH; ) {
      path.push(frame.block);
      frame = this.child(frame, this.childSlot(frame, key));
    }
    return path;
  }

  /** The first child takes every key below the second's, whatever its own entry says. */
  private childSlot(branch: Frame, key: Uint8Array): number {
    return this.search(branch, key, 1, 1) - 1;
  }

  /** The first slot whose key is not below `key`. */
  private slotOf(frame: Frame, key: Uint8Array): number {
    return this.search(frame, key, 0, 0);
  }

  /** The first slot from `from` whose key compares with `key` as `least` or higher. */
  private search(frame: Frame, key: Uint8Array, from: number, least: 0 | 1): number {
    const { bytes, view } = frame;
    const { keyBytes } = this;
    const size = this.entryBytes(frame);
    const firstKey = HEADER_BYTES + size - keyBytes;
    // Up to eight bytes are compared as two numbers.
    const words = Math.min(2, keyBytes >> 2);
    const first = words > 0 ? wordOf(key, 0) : 0;
    const second = words > 1 ? wordOf(key, 4) : 0;
    let low = from;
    for (let high = count(frame); low < high; ) {
      const middle = (low + high) >>> 1;
      const at = firstKey + middle * size;
      let theirs = words > 0 ? view.getInt32(at) ^ SIGN : 0;
      let ours = first;
      if (theirs === ours && words > 1) {
        theirs = view.getInt32(at + 4) ^ SIGN;
        ours = second;
      }
      if (theirs === ours) {
        theirs = compareBytes(bytes, at + 4 * words, key, 4 * words, keyBytes - 4 * words);
        ours = least;
      }
      if (theirs < ours) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private put(block: number, slot: number, key: Uint8Array, value: Uint8Array): void {
    const frame = this.dataSet.change(block);
    const at = this.offsetOf(frame, slot);
    const { bytes } = frame;
    const size = this.entryBytes(frame);
    const moved = (count(frame) - slot) * size;
    if (moved > size) bytes.copyWithin(at + size, at, at + moved);
    else copyBytes(bytes, at, bytes, at + size, moved);
    copyBytes(value, 0, bytes, at, value.length);
    copyBytes(key, 0, bytes, at + value.length, key.length);
    frame.view.setUint16(COUNT, count(frame) + 1);
  }

  /** Splits the full block at the end of `path`, and adds the new one to the block above. */
  private splitAndPut(path: number[], slot: number, key: Uint8Array, value: Uint8Array): void {
    const [leftBlock, rightBlock] = [path.pop() as number, this.dataSet.extend()];
    const left = this.dataSet.change(leftBlock);
    const right = this.dataSet.change(rightBlock);
    const entries = count(left);
    // Rising keys arrive at the end. Splitting there leaves full blocks behind, not half-full ones.
    const kept = slot >= entries - 1 ? entries - 1 : entries >>> 1;
    const [from, to] = [this.offsetOf(left, kept), this.offsetOf(left, entries)];
    right.bytes.set(left.bytes.subarray(0, HEADER_BYTES));
    right.bytes.set(left.bytes.subarray(from, to), HEADER_BYTES);
    right.view.setUint16(COUNT, entries - kept);
    left.bytes.fill(0, from, to);
    left.view.setUint16(COUNT, kept);
    if (left.bytes[0] === LEAF) left.view.setUint32(NEXT, rightBlock);
    if (slot < kept) this.put(leftBlock, slot, key, value);
    else this.put(rightBlock, slot - kept, key, value);

    const lowKey = this.keyAt(right, 0);
    if (path.length === 0) path.push(this.addTop(leftBlock));
    const parent = this.dataSet.read(path.at(-1) as number);
    const parentSlot = this.childSlot(parent, lowKey) + 1;
    if (this.hasRoom(parent)) this.put(parent.block, parentSlot, lowKey, childValue(rightBlock));
    else this.splitAndPut(path, parentSlot, lowKey, childValue(rightBlock));
  }

  private addTop(onlyChild: number): number {
    const block = this.dataSet.extend();
    this.dataSet.change(block).bytes[0] = BRANCH;
    this.put(block, 0, new Uint8Array(this.keyBytes), childValue(onlyChild));
    this.dataSet.change(0).view.setUint32(0, block);
    return block;
  }

  private entryBytes(frame: Frame): number {
    return this.keyBytes + (frame.bytes[0] === LEAF ? this.valueBytes : CHILD_BYTES);
  }

  private offsetOf(frame: Frame, slot: number): number {
    return HEADER_BYTES + slot * this.entryBytes(frame);
  }

  private hasRoom(frame: Frame): boolean {
    return this.offsetOf(frame, count(frame) + 1) <= frame.bytes.length;
  }

  private keyAt(frame: Frame, slot: number): Uint8Array {
    const end = this.offsetOf(frame, slot + 1);
    return frame.bytes.slice(end - this.keyBytes, end);
  }

  private compare(frame: Frame, slot: number, key: Uint8Array): number {
    const start = this.offsetOf(frame, slot + 1) - this.keyBytes;
    return compareBytes(frame.bytes, start, key, 0, this.keyBytes);
  }
}

const count = (frame: Frame): number => frame.view.getUint16(COUNT);

const childValue = (block: number): Uint8Array =>
  Uint8Array.of(block >>> 24, block >>> 16, block >>> 8, block);

const wordOf = (key: Uint8Array, at: number): number =>
  (((key[at] as number) << 24) |
    ((key[at + 1] as number) << 16) |
    ((key[at + 2] as number) << 8) |
    (key[at + 3] as number)) ^
  SIGN;
