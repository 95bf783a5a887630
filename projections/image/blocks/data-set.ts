import { refusal } from "../../../events/errors.js";
import { LIMITS } from "../../../events/limits.js";
import type { BufferPool } from "./buffer-pool.js";
import type { BlockFile, SavedFile } from "./storage.js";
import {
  type Frame,
  type FrameOwner,
  PROTECTED_FETCHES,
  release,
  type Subpool,
} from "./subpool.js";
import type { Restorable } from "./undo-journal.js";

export interface SavedDataSet {
  readonly blocks: number;
  readonly file: SavedFile;
}

export interface DataSetShape {
  readonly name: string;
  readonly blockSizeBytes: number;
  /** 1 under VSAM, which keeps block 0 for itself, and 0 under OSAM. */
  readonly firstBlock: number;
  readonly keySequenced?: boolean;
  /** How many blocks an empty data set has. */
  readonly initialBlocks: number;
  /** Fills in a zeroed block that was never written. Such blocks take no room on disk. */
  format(block: number, frame: Pick<Frame, "bytes" | "view">): void;
}

/** The most that is read or written at once. */
const RUN_BYTES = 2 ** 18;
/** A frame that was used within this many fetches is where a pass over the data set stands. */
const RECENT_FETCHES = 1024;
/** Nobody is still writing to a frame that has not been asked for in this many. */
const IDLE_FETCHES = 8 * PROTECTED_FETCHES;
/** A pass over a larger data set reuses its own frames, and so leaves the rest of the pool alone. */
const KEPT_WHOLE_BYTES = 8 * 2 ** 20;

/** The blocks of one data set, seen through the buffer pool. */
export class DataSet implements FrameOwner, Restorable {
  blocks: number;
  subpool: Subpool;
  closed = false;
  private frames: (Frame | undefined)[] = [];
  private readonly file: BlockFile;
  private readonly runBlocks: number;
  /** Rises while blocks are fetched in order, and falls while they are not. */
  private streak = 0;
  /** The blocks that were fetched in order, oldest first. */
  private readonly passed: number[] = [];

  constructor(
    private readonly pool: BufferPool,
    readonly shape: DataSetShape,
    saved: SavedDataSet = { blocks: shape.initialBlocks, file: [] },
  ) {
    this.blocks = saved.blocks;
    this.file = pool.storage.open(shape.name, shape.blockSizeBytes, saved.file);
    this.runBlocks = Math.ceil(RUN_BYTES / shape.blockSizeBytes);
    this.subpool = pool.subpoolFor(shape);
    pool.openDataSets.add(this);
  }

  /** The frame is good for the next few fetches from this pool; after those, ask again. */
  read(block: number): Frame {
    const frame = this.frames[block] ?? this.fetch(block);
    frame.referenced = true;
    frame.usedAt = ++this.pool.tick;
    this.subpool.requests++;
    return frame;
  }

  /** Like `read`, for a caller that is about to write to the block. */
  change(block: number): Frame {
    const frame = this.read(block);
    const { journal } = this.pool;
    if (journal.unit !== 0 && frame.journaledIn !== journal.unit) {
      journal.keep(this, block, frame.bytes);
      frame.journaledIn = journal.unit;
    }
    frame.dirty = true;
    return frame;
  }

  /** Adds a block and gives its number. */
  extend(): number {
    const block = this.blocks;
    if ((block + 1) * this.shape.blockSizeBytes > LIMITS.dataSetBytes) {
      throw refusal(
        "DATA_SET_FULL",
        `${this.shape.name} has reached 4 GB; reorganize it, or spread it over more partitions`,
      );
    }
    if (this.pool.journal.unit !== 0) {
      this.pool.journal.onRollback(() => {
        this.blocks = block;
      });
    }
    this.blocks++;
    return block;
  }

  /** Gives every byte of the data set in order, without pushing other blocks out of the pool. */
  scan(each: (bytes: Uint8Array) => void): void {
    const { blockSizeBytes } = this.shape;
    const perRun = Math.min(this.blocks, this.runBlocks);
    const run = new Uint8Array(perRun * blockSizeBytes);
    const parts = Array.from({ length: perRun }, (_, i) =>
      run.subarray(i * blockSizeBytes, (i + 1) * blockSizeBytes),
    );
    for (let first = 0; first < this.blocks; first += perRun) {
      const count = Math.min(perRun, this.blocks - first);
      const read = this.file.readAhead(first, parts.slice(0, count));
      for (let i = 0; i < count; i++) {
        const [bytes, held] = [parts[i] as Uint8Array, this.frames[first + i]];
        if (held) bytes.set(held.bytes);
        else if (i >= read) this.fill(first + i, bytes);
      }
      each(run.subarray(0, count * blockSizeBytes));
    }
  }

  /** Does a little of what `save` would do at each step, and gives the blocks written. Between steps anything may happen. */
  *prepareSave(): Iterable<number> {
    for (let block = 0; block < this.frames.length; block++) {
      const frame = this.frames[block];
      if (frame?.dirty) yield this.flush(frame, 0);
    }
    if (!this.closed) yield* this.file.prepareSave();
  }

  save(): SavedDataSet {
    for (const frame of this.frames) if (frame?.dirty) this.flush(frame, 0);
    return { blocks: this.blocks, file: this.file.save() };
  }

  close(): void {
    this.closed = true;
    this.subpool.takeBack(this.frames);
    this.frames = [];
    this.pool.openDataSets.delete(this);
    this.file.close();
  }

  /** Writes its changed blocks and gives up its frames, unless it is in this subpool already. */
  moveTo(subpool: Subpool): void {
    if (subpool === this.subpool) return;
    for (const frame of this.frames) if (frame) release(frame);
    this.subpool = subpool;
  }

  evict(frame: Frame): void {
    if (frame.dirty) this.flush(frame, IDLE_FETCHES);
    this.frames[frame.block] = undefined;
  }

  restore(block: number, bytes: Uint8Array): void {
    this.change(block).bytes.set(bytes);
  }

  /** Takes along the changed blocks that follow, as far as they have been idle for so many fetches. */
  private flush(frame: Frame, idle: number): number {
    const run = [frame];
    while (run.length < this.runBlocks && this.subpool.takesRuns) {
      const next = this.frames[frame.block + run.length];
      if (!next?.dirty || this.pool.tick - next.usedAt < idle) break;
      run.push(next);
    }
    this.file.write(
      frame.block,
      run.map(({ bytes }) => bytes),
    );
    this.subpool.writes += run.length;
    for (const each of run) each.dirty = false;
    return run.length;
  }

  private fetch(block: number): Frame {
    const before = block > 0 ? this.frames[block - 1] : undefined;
    const follows = before !== undefined && this.isRecent(before) && this.subpool.takesRuns;
    this.streak = follows ? Math.min(this.streak + 1, this.runBlocks) : this.streak >> 1;
    const inOrder = follows && this.streak >= 4;
    const frame = this.frameFor(block, inOrder);
    let stored: boolean;
    try {
      stored = this.fill(block, frame.bytes);
    } catch (error) {
      this.drop([frame]);
      throw error;
    }
    if (stored) this.subpool.reads++;
    else this.subpool.newBlocks++;
    if (stored && inOrder) this.readAhead(block + 1);
    return frame;
  }

  private readAhead(first: number): void {
    const end = Math.min(first + this.streak, this.blocks);
    const run: (Frame | undefined)[] = [];
    let read = 0;
    try {
      for (let block = first; block < end; block++) {
        run.push(this.frames[block] ? undefined : this.frameFor(block, true));
      }
      read = this.file.readAhead(
        first,
        run.map((frame) => frame?.bytes),
      );
    } finally {
      this.drop(run.splice(read));
    }
    for (const frame of run) if (frame) this.subpool.reads++;
  }

  private frameFor(block: number, inOrder: boolean): Frame {
    const { pool, shape } = this;
    const frame =
      (inOrder && this.frameLeftBehind(block)) ||
      this.subpool.acquire(shape.blockSizeBytes, pool.tick);
    frame.owner = this;
    frame.block = block;
    frame.usedAt = pool.tick;
    // Filling the gap keeps the array dense, which is what makes `read` fast.
    while (this.frames.length < block) this.frames.push(undefined);
    this.frames[block] = frame;
    return frame;
  }

  private frameLeftBehind(block: number): Frame | undefined {
    if (this.blocks * this.shape.blockSizeBytes <= KEPT_WHOLE_BYTES) return undefined;
    if (this.passed.push(block) <= 4 * this.runBlocks) return undefined;
    const frame = this.frames[this.passed.shift() as number];
    return frame && this.pool.tick - frame.usedAt > PROTECTED_FETCHES ? release(frame) : undefined;
  }

  private drop(frames: (Frame | undefined)[]): void {
    for (const frame of frames) if (frame) release(frame);
    this.subpool.takeBack(frames);
  }

  private isRecent(frame: Frame): boolean {
    return this.pool.tick - frame.usedAt < RECENT_FETCHES;
  }

  /** Whether the block came from the file. */
  private fill(block: number, bytes: Uint8Array): boolean {
    if (this.file.read(block, bytes)) return true;
    bytes.fill(0);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.shape.format(block, { bytes, view });
    return false;
  }
}
