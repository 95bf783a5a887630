import {
  GROUP_LETTERS,
  ILDS_LETTER,
  INDEX_LETTER,
  type Layout,
  LOGICAL_CHILDREN_LETTER,
} from "../../events/layout.js";
import type { BufferPool } from "./blocks/buffer-pool.js";
import type { DataSet } from "./blocks/data-set.js";
import { BlockScan } from "./check/block-scan.js";
import { Findings } from "./check/findings.js";
import { Cursor } from "./cursor.js";
import { ZERO } from "./digest/sum.js";
import { indexedRba, RootIndex } from "./hd/root-index.js";
import { SEPARATED_DATA } from "./hd/segments.js";
import type { Schema } from "./schema.js";
import { Store } from "./store.js";

/** Blocks to put into a data set. Where a block is given twice, the later one counts. */
export interface BlockSource {
  readonly blocks: number;
  /** The receiver may change the bytes, and must not keep them. */
  each(receive: (block: number, bytes: Uint8Array) => void): void;
}

export const blocksOf = (dataSet: DataSet): BlockSource => ({
  blocks: dataSet.blocks,
  each(receive) {
    const { blockSizeBytes } = dataSet.shape;
    let block = 0;
    dataSet.scan((run) => {
      for (let at = 0; at < run.length; at += blockSizeBytes) {
        receive(block++, run.subarray(at, at + blockSizeBytes));
      }
    });
  },
});

const geometryOf = (store: Store, letter: string) =>
  store.segments.spaces[GROUP_LETTERS.indexOf(letter)]?.geometry;

/**
 * A store made of the given blocks, stamped with the layout's reorganization number. A data set
 * without a source is empty. Its digest and counts are still to be taken.
 */
export function assembleStore(
  pool: BufferPool,
  schema: Schema,
  layout: Layout,
  sources: ReadonlyMap<string, BlockSource>,
): Store {
  const dataSets = Object.fromEntries(
    [...sources].map(([letter, { blocks }]) => [letter, { blocks, file: [] }]),
  );
  const store = new Store(pool, schema, layout, {
    layout,
    dataSets,
    digest: `${ZERO}`,
    counts: [],
    updates: 0,
  });
  try {
    for (const [letter, source] of sources) {
      const [dataSet, geometry] = [store.dataSet(letter), geometryOf(store, letter)];
      source.each((block, bytes) => {
        geometry?.stamp(block, bytes);
        dataSet.restore(block, bytes);
      });
    }
    return store;
  } catch (error) {
    store.close();
    throw error;
  }
}

/** Fills an empty primary index with the roots that a scan of the blocks finds. */
export function indexFromData({ roots, segments, schema }: Store): void {
  if (!(roots instanceof RootIndex)) return;
  const space = segments.spaceOf(schema.root);
  for (const rba of new BlockScan(space, schema, 0, new Findings()).finish().unclaimed()) {
    const header = space.word(rba) >>> 16;
    const isRoot = header >>> 8 === schema.root.code && (header & 0xff) !== SEPARATED_DATA;
    if (isRoot && roots.isEntered(rba)) roots.addToIndex(segments.key(schema.root, rba), rba);
  }
}

/** Fills an empty ILDS and list of logical children. The primary index must be there. */
export function referencesFromData(store: Store): void {
  if (!store.schema.root.related) return;
  for (const cursor = Cursor.overAll(store); cursor.next(); ) {
    if (cursor.type.related) store.references.added(cursor.type, cursor.rba);
  }
}

/** The same store on the same blocks, but with some data sets empty. The caller closes the old one. */
function without(store: Store, ...letters: string[]): Store {
  const saved = store.save();
  const kept = Object.entries(saved.dataSets).filter(([letter]) => !letters.includes(letter));
  const dataSets = Object.fromEntries(kept);
  return new Store(store.pool, store.schema, store.layout, { ...saved, dataSets });
}

/** Closes a store, and gives it back with its index built anew in key order, whatever its history. */
export function withNewIndex(store: Store): Store {
  const { roots } = store;
  if (!(roots instanceof RootIndex)) return store;
  const renewed = without(store, INDEX_LETTER);
  for (const entry of roots.index.entries()) {
    (renewed.roots as RootIndex).addToIndex(roots.index.keyOf(entry), indexedRba(entry));
  }
  store.close();
  return renewed;
}

/** Likewise for its ILDS and its list of logical children. */
export function withNewReferences(store: Store): Store {
  if (!store.schema.root.related) return store;
  const renewed = without(store, ILDS_LETTER, LOGICAL_CHILDREN_LETTER);
  store.close();
  referencesFromData(renewed);
  return renewed;
}

/** Whether a data set has the same bytes in both stores, but for the reorganization number. */
export function sameBlocks(store: Store, other: Store, letter: string): boolean {
  const [dataSet, geometry] = [store.dataSet(letter), geometryOf(store, letter)];
  const theirs = other.dataSet(letter);
  if (dataSet.blocks !== theirs.blocks) return false;
  if (dataSet.shape.blockSizeBytes !== theirs.shape.blockSizeBytes) return false;
  let same = true;
  blocksOf(theirs).each((block, bytes) => {
    geometry?.stamp(block, bytes);
    same &&= Buffer.compare(bytes, dataSet.read(block).bytes) === 0;
  });
  return same;
}
