import { crc32 } from "node:zlib";
import { damage } from "../../events/errors.js";
import type { OpenFiles } from "./open-files.js";

// A layer file holds blocks side by side. Sealing adds a directory with each one's block number and
// CRC-32, then their count and a CRC-32 of the directory. A sealed layer never changes.
const ENTRY_BYTES = 8;
const FOOTER_BYTES = 8;
/** Removing a file with more than this takes a noticeable time. */
const MANY_BLOCKS = 1024;

/** Takes the blocks in a run that the reader has already. */
const unwanted = new Uint8Array(2 ** 16);

export const REBUILD_REMEDY = '; "reconlog rebuild" makes it again from the log';

const damaged = (path: string, cause: string) =>
  damage("DATA_SET_DAMAGED", `${path}: ${cause}${REBUILD_REMEDY}`);

/** Some blocks of one data set, in slots numbered from 0. */
export class Layer {
  /** The block in each slot. */
  readonly blocks: number[] = [];
  unsyncedBytes = 0;
  private readonly checksums: number[] = [];

  private constructor(
    private readonly open: OpenFiles,
    readonly path: string,
    private readonly blockSizeBytes: number,
    public sealed: boolean,
  ) {}

  static create(open: OpenFiles, path: string, blockSizeBytes: number): Layer {
    open.get(path, "create");
    return new Layer(open, path, blockSizeBytes, false);
  }

  static open(open: OpenFiles, path: string, blockSizeBytes: number): Layer {
    const size = open.files.size(path);
    if (size === undefined) throw damaged(path, "the file is missing");
    const slots = (size - FOOTER_BYTES) / (blockSizeBytes + ENTRY_BYTES);
    if (!Number.isInteger(slots)) throw damaged(path, "the file has the wrong length");
    const tail = Buffer.alloc(slots * ENTRY_BYTES + FOOTER_BYTES);
    open.get(path, "read").read(slots * blockSizeBytes, tail);
    if (crc32(tail.subarray(0, -4)) !== tail.readUInt32BE(tail.length - 4)) {
      throw damaged(path, "its directory of blocks fails its checksum");
    }
    const layer = new Layer(open, path, blockSizeBytes, true);
    const view = new DataView(tail.buffer, tail.byteOffset);
    layer.blocks.length = layer.checksums.length = slots;
    for (let slot = 0; slot < slots; slot++) {
      layer.blocks[slot] = view.getUint32(slot * ENTRY_BYTES);
      layer.checksums[slot] = view.getInt32(slot * ENTRY_BYTES + 4);
    }
    return layer;
  }

  read(slot: number, into: Uint8Array): void {
    if (this.readRun(slot, [into]) === 1) return;
    throw damaged(this.path, `block ${this.blocks[slot]} fails its checksum`);
  }

  /** Gives the number of slots before the first that fails its checksum. */
  readRun(first: number, into: readonly (Uint8Array | undefined)[]): number {
    const sink = into.includes(undefined) ? unwanted.subarray(0, this.blockSizeBytes) : unwanted;
    const got = this.file().read(first * this.blockSizeBytes, ...into.map((each) => each ?? sink));
    const whole = Math.floor(got / this.blockSizeBytes);
    for (let i = 0; i < whole; i++) {
      const bytes = into[i];
      if (bytes && (crc32(bytes) | 0) !== this.checksums[first + i]) return i;
    }
    return whole;
  }

  /** Neighbouring blocks go to neighbouring slots. `slot` is one that is in use, or the next. */
  write(slot: number, block: number, from: readonly Uint8Array[]): void {
    this.file().write(slot * this.blockSizeBytes, ...from);
    for (const [i, bytes] of from.entries()) {
      this.blocks[slot + i] = block + i;
      this.checksums[slot + i] = crc32(bytes) | 0;
    }
    this.unsyncedBytes += from.length * this.blockSizeBytes;
  }

  sync(): void {
    this.file().sync();
    this.unsyncedBytes = 0;
  }

  seal(): void {
    const slots = this.blocks.length;
    const tail = Buffer.alloc(slots * ENTRY_BYTES + FOOTER_BYTES);
    for (let slot = 0; slot < slots; slot++) {
      tail.writeUInt32BE(this.blocks[slot] as number, slot * ENTRY_BYTES);
      tail.writeInt32BE(this.checksums[slot] as number, slot * ENTRY_BYTES + 4);
    }
    tail.writeUInt32BE(slots, tail.length - 8);
    tail.writeUInt32BE(crc32(tail.subarray(0, -4)), tail.length - 4);
    this.file().write(slots * this.blockSizeBytes, tail);
    this.sealed = true;
  }

  /** A layer that was never sealed is of no use to anyone else, and is removed. */
  close(): void {
    this.open.close(this.path);
    if (this.sealed) return;
    const { files } = this.open;
    // A takeover gets here while writers are held. Whatever is left, the writer sweeps up later.
    if (this.blocks.length > MANY_BLOCKS) files.removeInBackground(this.path).catch(() => {});
    else files.remove(this.path);
  }

  private file() {
    return this.open.get(this.path, this.sealed ? "read" : "update");
  }
}
