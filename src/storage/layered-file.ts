import { basename } from "node:path";
import type { BlockFile, SavedFile } from "../../projections/image/blocks/storage.js";
import { SYNC_EVERY_BYTES } from "../ports/file-system.js";
import type { Layer } from "./layer.js";

export interface LayerSource {
  open(name: string): Layer;
  create(): Layer;
  closed(): void;
  /** Whether saved layers must outlive the process. Only then is merging them worth the time. */
  readonly durable: boolean;
  /** Syncs a layer as it grows, for a thread that can afford to wait. */
  readonly paced: boolean;
}

/**
 * A data set on disk: a stack of layers, in which the highest copy of a block counts. Writes go to
 * a new top layer, and saving seals it. So a crash cannot harm a saved state, snapshots share the
 * layers that they have in common, and readers need no lock.
 */
export class LayeredFile implements BlockFile {
  private layers: Layer[] | undefined;
  private closed = false;
  /** For each block, its layer's place in the stack plus one (0 if never written), and its slot. */
  private heights = new Uint16Array(0);
  private slots = new Int32Array(0);

  constructor(
    private readonly source: LayerSource,
    private readonly blockSizeBytes: number,
    private readonly saved: SavedFile,
  ) {}

  read(block: number, into: Uint8Array): boolean {
    const layers = this.stack();
    const height = this.heights[block];
    if (!height) return false;
    (layers[height - 1] as Layer).read(this.slots[block] as number, into);
    return true;
  }

  readAhead(first: number, into: readonly (Uint8Array | undefined)[]): number {
    const layers = this.stack();
    let done = 0;
    while (done < into.length && this.heights[first + done]) {
      const block = first + done;
      const length = this.runFrom(block, into.length - done);
      const layer = layers[(this.heights[block] as number) - 1] as Layer;
      const sound = layer.readRun(this.slots[block] as number, into.slice(done, done + length));
      done += sound;
      if (sound < length) break;
    }
    return done;
  }

  write(first: number, from: readonly Uint8Array[]): void {
    const layers = this.stack();
    if (layers.at(-1)?.sealed !== false) layers.push(this.source.create());
    const top = layers.at(-1) as Layer;
    const inTop = (block: number) => this.heights[block] === layers.length;
    for (let done = 0, length = 1; done < from.length; done += length) {
      const block = first + done;
      const slot = inTop(block) ? (this.slots[block] as number) : top.blocks.length;
      if (inTop(block)) length = this.runFrom(block, from.length - done);
      else for (length = 1; done + length < from.length && !inTop(block + length); ) length++;
      top.write(slot, block, from.slice(done, done + length));
      for (let i = 0; i < length; i++) this.locate(block + i, layers.length, slot + i);
    }
    if (this.source.paced && top.unsyncedBytes >= SYNC_EVERY_BYTES) top.sync();
  }

  /** Absorbs small layers. Each ends up more than twice the size of the next, so the stack stays short. */
  *prepareSave(): Iterable<number> {
    const { layers = [] } = this;
    const top = layers.at(-1);
    if (!top || top.sealed || !this.source.durable) return;
    const bytes = new Uint8Array(this.blockSizeBytes);
    for (let below = layers.at(-2); below; below = layers.at(-2)) {
      if (below.blocks.length > 2 * top.blocks.length) return;
      for (const [slot, block] of below.blocks.entries()) {
        if (this.heights[block] !== layers.length - 1) continue;
        below.read(slot, bytes);
        this.write(block, [bytes]);
        yield 1;
        if (top.sealed || this.closed) return;
      }
      below.close();
      layers.splice(-2, 1);
      for (const block of top.blocks) this.heights[block] = layers.length;
    }
  }

  save(): SavedFile {
    const top = this.layers?.at(-1);
    if (top && !top.sealed) {
      for (const _ of this.prepareSave());
      top.seal();
      if (this.source.paced) top.sync();
    }
    return this.layerNames();
  }

  layerNames(): SavedFile {
    return this.layers?.map(({ path }) => basename(path)) ?? this.saved;
  }

  close(): void {
    this.closed = true;
    this.source.closed();
    for (const layer of this.layers ?? []) layer.close();
  }

  /** How many blocks from this one on, up to `most`, lie side by side in one layer. */
  private runFrom(block: number, most: number): number {
    const { heights, slots } = this;
    let length = 1;
    while (
      length < most &&
      heights[block + length] === heights[block] &&
      slots[block + length] === (slots[block] as number) + length
    ) {
      length++;
    }
    return length;
  }

  private stack(): Layer[] {
    if (!this.layers) {
      this.layers = this.saved.map((name) => this.source.open(name));
      for (const [index, { blocks }] of this.layers.entries()) {
        for (let slot = 0; slot < blocks.length; slot++) {
          this.locate(blocks[slot] as number, index + 1, slot);
        }
      }
    }
    return this.layers;
  }

  private locate(block: number, height: number, slot: number): void {
    if (block >= this.heights.length) {
      const { heights, slots } = this;
      this.heights = new Uint16Array(2 * block + 64);
      this.slots = new Int32Array(2 * block + 64);
      this.heights.set(heights);
      this.slots.set(slots);
    }
    this.heights[block] = height;
    this.slots[block] = slot;
  }
}
