import { asRba, type Rba } from "../../../events/values.js";

/**
 * Where segments start that no pointer has led to yet: a bit for each even offset of a block. A
 * block gives its bits back once all are reached, so a well-ordered data set touches little memory.
 */
export class Unreached {
  private readonly bytesPerBlock: number;
  private readonly bits: Uint8Array;
  /** By block: how many it has, and where its bits start while it has any. */
  private readonly counts: Uint16Array;
  private readonly starts: Int32Array;
  private readonly givenBack: number[] = [];
  private used = 0;

  constructor(
    blocks: number,
    private readonly blockSizeBytes: number,
  ) {
    this.bytesPerBlock = Math.ceil(blockSizeBytes / 16);
    this.bits = new Uint8Array(blocks * this.bytesPerBlock);
    this.counts = new Uint16Array(blocks);
    this.starts = new Int32Array(blocks);
  }

  add(block: number, offset: number): void {
    const count = this.counts[block] as number;
    if (count === 0) this.starts[block] = this.givenBack.pop() ?? this.bytesPerBlock * this.used++;
    this.counts[block] = count + 1;
    const at = (this.starts[block] as number) + (offset >> 4);
    this.bits[at] = (this.bits[at] as number) | maskOf(offset);
  }

  /** Whether it was there. The block may be any number. */
  take(block: number, offset: number): boolean {
    const count = this.counts[block];
    if (!count || offset & 1) return false;
    const start = this.starts[block] as number;
    const byte = this.bits[start + (offset >> 4)] as number;
    if ((byte & maskOf(offset)) === 0) return false;
    this.bits[start + (offset >> 4)] = byte & ~maskOf(offset);
    this.counts[block] = count - 1;
    if (count === 1) this.givenBack.push(start);
    return true;
  }

  *all(): Generator<Rba> {
    for (let block = 0; block < this.counts.length; block++) {
      const start = this.starts[block] as number;
      for (let offset = 0; this.counts[block] && offset < this.blockSizeBytes; offset += 2) {
        if ((this.bits[start + (offset >> 4)] as number) & maskOf(offset)) {
          yield asRba(block * this.blockSizeBytes + offset);
        }
      }
    }
  }
}

const maskOf = (offset: number): number => 1 << ((offset >> 1) & 7);
