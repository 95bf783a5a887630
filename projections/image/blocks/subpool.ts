/** A frame is not taken away until this many further blocks have been asked for. */
export const PROTECTED_FETCHES = 16;
export const MIN_FRAMES = 2 * PROTECTED_FETCHES;
/** Frames are cut from larger pieces, of which the garbage collector has fewer to track. */
const SLAB_BYTES = 2 ** 18;
const MIN_BYTES_FOR_RUNS = 4 * 2 ** 20;

export interface FrameOwner {
  /** Its frames are free, though they still name it. */
  readonly closed: boolean;
  /** Gives the frame up, writing it first if it is dirty. */
  evict(frame: Frame): void;
}

/** One block in memory. */
export class Frame {
  owner: FrameOwner | undefined = undefined;
  block = 0;
  dirty = false;
  referenced = false;
  usedAt = 0;
  /** The unit of work for which the journal already holds this block's earlier bytes. */
  journaledIn = 0;
  readonly bytes: Uint8Array;
  readonly view: DataView;

  constructor(slab: ArrayBuffer, offset: number, sizeBytes: number) {
    this.bytes = new Uint8Array(slab, offset, sizeBytes);
    this.view = new DataView(slab, offset, sizeBytes);
  }
}

/** A bounded set of frames shared by many data sets, replaced by the clock algorithm. */
export class Subpool {
  requests = 0;
  /** Requests that had to read the block. */
  reads = 0;
  /** Requests for a block that was never written, and so was formatted in its frame. */
  newBlocks = 0;
  writes = 0;
  private readonly frames: Frame[] = [];
  /** Lists of frames that have been given back. */
  private spare: (Frame | undefined)[][] = [];
  private slab = new ArrayBuffer(0);
  private slabUsed = 0;
  private usedBytes = 0;
  private hand = 0;

  constructor(
    private capacityBytes: number,
    /** What each frame counts for, however small its block. Without it, the block's own size. */
    private readonly bufferBytes?: number,
  ) {}

  get framesInUse(): number {
    return this.frames.filter((frame) => !isFree(frame)).length;
  }

  /** Whether blocks may be moved in runs. A defined subpool counts exactly what is asked of it. */
  get takesRuns(): boolean {
    return this.bufferBytes === undefined && this.capacityBytes >= MIN_BYTES_FOR_RUNS;
  }

  /** Takes frames that are free. However many they are, none is touched until it is needed. */
  takeBack(frames: (Frame | undefined)[]): void {
    if (frames.length > 0) this.spare.push(frames);
  }

  /** A clean frame without an owner. Its bytes are whatever it last held. */
  acquire(sizeBytes: number, tick: number): Frame {
    const cost = this.bufferBytes ?? sizeBytes;
    const full = this.usedBytes + cost > this.capacityBytes;
    // Once the pool is full, the clock finds them, and may drop them.
    if (full && this.spare.length > 0) this.spare = [];
    for (let list = this.spare.at(-1); list; list = this.spare.at(-1)) {
      const frame = list.pop();
      if (list.length === 0) this.spare.pop();
      if (frame?.bytes.length === sizeBytes) return release(frame);
    }
    while (this.usedBytes + cost > this.capacityBytes && this.frames.length >= MIN_FRAMES) {
      const victim = this.nextVictim(tick);
      release(victim);
      if (victim.bytes.length === sizeBytes) return victim;
      const last = this.frames.pop() as Frame;
      if (last !== victim) this.frames[this.hand] = last;
      this.usedBytes -= this.bufferBytes ?? victim.bytes.length;
    }
    const frame = this.newFrame(sizeBytes);
    this.frames.push(frame);
    this.usedBytes += cost;
    return frame;
  }

  /** Writes the changed blocks, and starts empty at a new size. */
  rebuild(capacityBytes: number): void {
    for (const frame of this.frames) release(frame);
    this.frames.length = this.spare.length = this.usedBytes = this.hand = 0;
    this.capacityBytes = capacityBytes;
  }

  resetCounts(): void {
    this.requests = this.reads = this.newBlocks = this.writes = 0;
  }

  private newFrame(sizeBytes: number): Frame {
    if (this.slabUsed + sizeBytes > this.slab.byteLength) {
      this.slab = new ArrayBuffer(Math.max(sizeBytes, Math.min(SLAB_BYTES, this.usedBytes)));
      this.slabUsed = 0;
    }
    this.slabUsed += sizeBytes;
    return new Frame(this.slab, this.slabUsed - sizeBytes, sizeBytes);
  }

  private nextVictim(tick: number): Frame {
    for (;;) {
      this.hand = (this.hand + 1) % this.frames.length;
      const frame = this.frames[this.hand] as Frame;
      if (isFree(frame)) return frame;
      if (frame.referenced) frame.referenced = false;
      else if (tick - frame.usedAt > PROTECTED_FETCHES) return frame;
    }
  }
}

const isFree = ({ owner }: Frame): boolean => !owner || owner.closed;

export function release(frame: Frame): Frame {
  if (!isFree(frame)) frame.owner?.evict(frame);
  frame.owner = undefined;
  frame.dirty = false;
  frame.journaledIn = 0;
  return frame;
}
