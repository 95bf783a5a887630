import { isIndex, isPartitioned, isSequenced } from "../../events/definitions.js";
import { invariant } from "../../events/errors.js";
import {
  GROUP_LETTERS,
  ILDS_LETTER,
  INDEX_LETTER,
  LAYOUT_VERSION,
  type Layout,
  LOGICAL_CHILDREN_LETTER,
} from "../../events/layout.js";
import { fromHex, NO_BYTES, NO_RBA, type Rba, toHex } from "../../events/values.js";
import { tooNew } from "../../events/versions.js";
import type { BufferPool } from "./blocks/buffer-pool.js";
import type { DataSet, SavedDataSet } from "./blocks/data-set.js";
import { Ksds, smallestKsdsBlock } from "./blocks/ksds.js";
import { Sum, ZERO } from "./digest/sum.js";
import { ChainCache } from "./hd/chain-cache.js";
import { CompressedSegments } from "./hd/compressed-segments.js";
import { Geometry } from "./hd/geometry.js";
import { IndexedRoots } from "./hd/indexed-roots.js";
import { RandomizedRoots } from "./hd/randomized-roots.js";
import {
  ILE_KEY_BYTES,
  ILE_VALUE_BYTES,
  logicalChildKeyBytes,
  References,
} from "./hd/references.js";
import { INDEX_VALUE_BYTES } from "./hd/root-index.js";
import { ChainRun, type Run } from "./hd/run.js";
import { Segments } from "./hd/segments.js";
import { SequencedRoots } from "./hd/sequenced-roots.js";
import { Space } from "./hd/space.js";
import { Routine } from "./routines.js";
import type { Schema, SegmentType } from "./schema.js";

/** What a segment brings with it, besides its data, into a shadow or from the log. */
export interface Carried {
  readonly ilk: Uint8Array;
  readonly link?: Uint8Array;
  readonly marks?: number;
}

export const NOTHING_CARRIED: Carried = { ilk: NO_BYTES };

export interface SavedStore {
  readonly layout: Layout;
  readonly dataSets: Readonly<Record<string, SavedDataSet>>;
  readonly digest: string;
  readonly counts: readonly number[];
  readonly updates: number;
  readonly output?: { readonly store: SavedStore; readonly cursor?: string };
}

/** What an online reorganization has built: the records through the root key `cursor`. */
export interface Output {
  readonly store: Store;
  cursor?: Uint8Array;
}

export const segmentCount = ({ counts }: { readonly counts: readonly number[] }): number =>
  counts.reduce((sum, count) => sum + count, 0);

/** The data sets of one HALDB partition, or of a whole database that has no partitions. */
export class Store {
  /** The partition's name, or else the database's. */
  readonly name: string;
  readonly segments: Segments;
  readonly chains: ChainCache;
  readonly roots: RandomizedRoots | IndexedRoots | SequencedRoots;
  readonly references: References;
  /** By letter. */
  readonly dataSets = new Map<string, DataSet>();

  /** The content digest, kept up to date by each update. */
  digest: Sum;
  /** Occurrences of each segment type, by code less one. */
  counts: number[];
  /** Updates applied since the data sets were last loaded. */
  updates: number;
  /** Where a selection routine is in force: whether it sends this root key here. */
  isSelectedFor: ((rootKey: Uint8Array) => boolean) | undefined;
  output: Output | undefined;
  private totalsKeptIn = 0;

  /** Without `saved` the data sets are new and empty. */
  constructor(
    readonly pool: BufferPool,
    readonly schema: Schema,
    readonly layout: Layout,
    saved?: SavedStore,
  ) {
    if (layout.version !== LAYOUT_VERSION) throw tooNew(`layout version ${layout.version}`);
    this.name = layout.partition?.name ?? schema.dbd.name;
    this.digest = saved ? Sum.parse(saved.digest) : ZERO;
    this.counts = schema.types.map((_, index) => saved?.counts[index] ?? 0);
    this.updates = saved?.updates ?? 0;

    const spaces = layout.groups.map((_, group) => {
      const letter = GROUP_LETTERS.charAt(group);
      const geometry = new Geometry(`${this.name}.${letter}`, schema, layout, group);
      const space = new Space(pool, geometry, saved?.dataSets[letter]);
      this.dataSets.set(letter, space.dataSet);
      return space;
    });
    const ksds = (letter: string, keyBytes: number, valueBytes: number) => {
      const name = `${this.name}.${letter}`;
      const size = Math.max(layout.indexBlockSizeBytes, smallestKsdsBlock(keyBytes, valueBytes));
      const tree = new Ksds(pool, name, size, keyBytes, valueBytes, saved?.dataSets[letter]);
      this.dataSets.set(letter, tree.dataSet);
      return tree;
    };
    const { dbd, types, root } = schema;
    this.segments = layout.routines?.compression
      ? new CompressedSegments(spaces, layout, schema)
      : new Segments(spaces, layout);
    this.chains = new ChainCache(this.segments);
    const hasIlds = isPartitioned(dbd) ? !isIndex(dbd) : types.some(({ target }) => target);
    this.references = new References(
      this.segments,
      hasIlds ? ksds(ILDS_LETTER, ILE_KEY_BYTES, ILE_VALUE_BYTES) : undefined,
      types.some(({ logicalKeyBytes }) => logicalKeyBytes > 0)
        ? ksds(LOGICAL_CHILDREN_LETTER, logicalChildKeyBytes(types), 0)
        : undefined,
    );
    const index = () => ksds(INDEX_LETTER, root.keyBytes, INDEX_VALUE_BYTES);
    if (layout.rootArea) {
      const version = layout.routines?.randomizer;
      const routine =
        version && new Routine(schema.routines, "randomizer", version, `the ${dbd.name} root key`);
      this.roots = new RandomizedRoots(this.segments, this.chains, root, routine);
    } else if (isSequenced(dbd)) {
      this.roots = new SequencedRoots(this.segments, index(), root, this.chains);
    } else {
      this.roots = new IndexedRoots(this.segments, index(), root);
      if (!saved) this.roots.initialize();
    }
    if (saved?.output) {
      const { store, cursor } = saved.output;
      this.output = {
        store: new Store(pool, schema, store.layout, store),
        cursor: cursor === undefined ? undefined : fromHex(cursor),
      };
    }
  }

  /** Writes a new segment into allocated room, and lists it where other databases look for it. */
  write(type: SegmentType, rba: Rba, parent: Rba, packed: Uint8Array, carried: Carried): void {
    const { segments, references } = this;
    const isNew = type.target && carried.ilk.length === 0 && !this.layout.partition;
    segments.write(type, rba, parent, packed, isNew ? references.freshIlk(rba) : carried.ilk);
    if (carried.link) segments.setLink(type, rba, carried.link);
    if (carried.marks) segments.setMarks(type, rba, carried.marks);
    if (type.related) references.added(type, rba);
  }

  dataSet(letter: string): DataSet {
    const dataSet = this.dataSets.get(letter);
    invariant(dataSet, `${this.name} has a data set ${letter}`);
    return dataSet;
  }

  /** The occurrences of `type` with this key under `parent`. A root has no parent. */
  run(parent: Rba, type: SegmentType, key: Uint8Array): Run {
    if (!type.parent) return this.roots.withKey(key);
    const placement = { parent: type.parent.group === type.group ? parent : NO_RBA };
    return new ChainRun(this.chains.childrenOf(parent, type), key, placement);
  }

  /** Orders root keys in the store's own sequence. */
  compareRoots(a: Uint8Array, b: Uint8Array): number {
    const { roots } = this;
    const apart = roots instanceof RandomizedRoots ? roots.anchorFor(a) - roots.anchorFor(b) : 0;
    return apart || Buffer.compare(a, b);
  }

  /** The output data sets, if the cursor has passed this root key. */
  outputFor(rootKey: Uint8Array): Store | undefined {
    const { output } = this;
    return output?.cursor && this.compareRoots(rootKey, output.cursor) <= 0
      ? output.store
      : undefined;
  }

  dropOutput(): void {
    this.output?.store.close();
    this.output = undefined;
  }

  /** Call before a change, so that a rollback also puts back what is kept outside the blocks. */
  willChange(): void {
    const { journal } = this.pool;
    if (journal.unit === 0 || journal.unit === this.totalsKeptIn) return;
    this.totalsKeptIn = journal.unit;
    const totals = { digest: this.digest, counts: [...this.counts], updates: this.updates };
    journal.onRollback(() => {
      Object.assign(this, totals);
      this.chains.clear();
    });
  }

  save(): SavedStore {
    const dataSets = [...this.dataSets].map(([letter, dataSet]) => [letter, dataSet.save()]);
    const { output } = this;
    return {
      layout: this.layout,
      dataSets: Object.fromEntries(dataSets),
      digest: this.digest.toString(),
      counts: [...this.counts],
      updates: this.updates,
      ...(output && {
        output: { store: output.store.save(), cursor: output.cursor && toHex(output.cursor) },
      }),
    };
  }

  close(): void {
    for (const dataSet of this.dataSets.values()) dataSet.close();
    this.output?.store.close();
  }
}
