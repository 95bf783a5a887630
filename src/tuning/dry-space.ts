import { invariant } from "../../events/errors.js";
import { asRba, type Rba } from "../../events/values.js";
import { BufferPool } from "../../projections/image/blocks/buffer-pool.js";
import { FSE_BYTES, type Geometry } from "../../projections/image/hd/geometry.js";
import { Space } from "../../projections/image/hd/space.js";

function unwritable(): never {
  invariant(false, "a dry load stores nothing");
}

/** A pool for data sets that stay empty, and so need no files. */
export const poolWithoutFiles = (): BufferPool =>
  new BufferPool(
    {
      open: () => ({
        read: () => false,
        readAhead: () => 0,
        write: unwritable,
        prepareSave: unwritable,
        save: unwritable,
        close() {},
      }),
      scratch: unwritable,
    },
    2 ** 20,
  );

/** A load frees nothing, so all there is to know of a block is how much of it has been taken. */
export class DrySpace extends Space {
  private takenBytes: Uint16Array;

  constructor(pool: BufferPool, geometry: Geometry) {
    super(pool, geometry);
    this.takenBytes = new Uint16Array(geometry.initialBlocks);
  }

  override fits(block: number, bytes: number): boolean {
    if (block >= this.dataSet.blocks || !this.geometry.holdsSegments(block)) return false;
    return this.geometry.end - this.nextOffset(block) >= Math.max(bytes, FSE_BYTES);
  }

  override allocateIn(block: number, bytes: number): Rba {
    if (block >= this.takenBytes.length) {
      const grown = new Uint16Array(2 * block);
      grown.set(this.takenBytes);
      this.takenBytes = grown;
    }
    const rba = asRba(block * this.geometry.blockSizeBytes + this.nextOffset(block));
    this.takenBytes[block] = (this.takenBytes[block] as number) + bytes;
    return rba;
  }

  private nextOffset(block: number): number {
    return this.geometry.start(block) + (this.takenBytes[block] ?? 0);
  }
}
