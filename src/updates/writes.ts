import { refusal } from "../../events/errors.js";
import type { Update } from "../../events/event.js";
import { PHYSICALLY_DELETED } from "../../events/prefix.js";
import { NO_BYTES, NO_RBA, type Rba } from "../../events/values.js";
import type { SecondaryIndex } from "../../projections/catalog/relations.js";
import {
  entryFor,
  type IndexEntry,
  maintainedBytes,
} from "../../projections/image/index-entries.js";
import { keyLiteral } from "../../projections/image/key-literal.js";
import { linkIn, sameTarget } from "../../projections/image/links.js";
import {
  databaseOf,
  dataOf,
  isVisible,
  type Located,
  leadsTo,
  locatedAt,
  marksOf,
  subtreeOf,
} from "../../projections/image/located.js";
import { checkLength, keyOf, type SegmentType } from "../../projections/image/schema.js";
import type { Store } from "../../projections/image/store.js";
import type { Gate } from "./gate.js";

/** Where writes go: a unit of work. */
export interface Recorder {
  gateTo(db: string): Gate;
  /** Asks DBRC for the partition that has this root key. */
  storeFor(db: string, rootKey: Uint8Array): Store;
  record(update: Update): Rba;
}

/** Writes single segments, and keeps the secondary indexes in step. An index update is an event too. */
export class Writes {
  constructor(private readonly unit: Recorder) {}

  /** Without a rank, the insert rule places it among twins with an equal key. */
  put(
    db: string,
    parent: Located | undefined,
    type: SegmentType,
    data: Uint8Array,
    { rank, link, marks }: { rank?: number; link?: Uint8Array; marks?: number } = {},
  ): Located {
    checkLength(type, data);
    const key = keyOf(type, data);
    const store = parent?.store ?? this.unit.storeFor(db, key);
    const twins = () => store.run(parent?.rba ?? NO_RBA, type, key).length;
    // HERE with no position among the twins means before them, as FIRST does.
    const wanted = rank ?? (type.insertRule === "LAST" ? Infinity : 0);
    const place = { key, rank: type.unique || wanted === 0 ? 0 : Math.min(wanted, twins()) };
    const { path } = locatedAt(store, parent, type, NO_RBA, place);
    const inserted = { db, path, data, ilk: NO_BYTES, link };
    const rba = this.unit.record({ type: "SegmentInserted", data: inserted });
    inserted.ilk = store.segments.ilk(type, rba);
    if (marks) this.unit.record({ type: "SegmentMarked", data: { db, path, marks } });
    const located = { store, type, rba, parent, path };
    this.eachEntry(located, (index, entry) => this.addEntry(index, entry));
    return located;
  }

  overwrite(located: Located, data: Uint8Array): void {
    const indexes = this.indexesOver(located).filter(({ source }) => source === located.type.name);
    const before = indexes.map((index) => entryFor(index, located));
    const { path } = located;
    this.unit.record({ type: "SegmentReplaced", data: { db: databaseOf(located), path, data } });
    for (const [at, index] of indexes.entries()) {
      this.changeEntry(index, before[at], entryFor(index, located));
    }
  }

  remove(located: Located): void {
    this.eachEntry(located, (index, entry) => this.removeEntry(index, entry));
    const { path } = located;
    this.unit.record({ type: "SegmentDeleted", data: { db: databaseOf(located), path } });
  }

  mark(located: Located, marks: number): void {
    const changed = marks ^ marksOf(located);
    const hides = changed & marks & PHYSICALLY_DELETED;
    if (hides) this.eachEntry(located, (index, entry) => this.removeEntry(index, entry));
    const { path } = located;
    this.unit.record({ type: "SegmentMarked", data: { db: databaseOf(located), path, marks } });
    if (changed & PHYSICALLY_DELETED) {
      this.eachEntry(located, (index, entry) => this.addEntry(index, entry));
    }
  }

  heal(holder: Located, link: Uint8Array): void {
    const { path } = holder;
    this.unit.record({ type: "PointerHealed", data: { db: databaseOf(holder), path, link } });
  }

  /** The indexes whose source is this segment or a dependent. Hidden segments are not indexed. */
  private indexesOver(located: Located): readonly SecondaryIndex[] {
    const { indexes, image } = this.unit.gateTo(databaseOf(located));
    if (indexes.length === 0 || !isVisible(located)) return [];
    return indexes.filter(({ source }) => leadsTo(located.type, image.schema.named(source)));
  }

  private eachEntry(top: Located, each: (index: SecondaryIndex, entry: IndexEntry) => void): void {
    for (const index of this.indexesOver(top)) {
      const source = top.store.schema.named(index.source);
      for (const located of subtreeOf(top, (type) => leadsTo(type, source))) {
        const entry = located.type.code === source.code && entryFor(index, located);
        if (entry) each(index, entry);
      }
    }
  }

  private addEntry(index: SecondaryIndex, { data, link }: IndexEntry): void {
    const { root } = this.unit.gateTo(index.db).image.schema;
    const key = keyOf(root, data);
    if (root.unique && this.unit.storeFor(index.db, key).roots.withKey(key).length > 0) {
      throw duplicateIndexKey(index, key);
    }
    this.put(index.db, undefined, root, data, { link });
  }

  private removeEntry(index: SecondaryIndex, entry: IndexEntry): void {
    this.remove(this.findEntry(index, entry));
  }

  /** An entry whose key stays is replaced, so that the user's part of it stays too. */
  private changeEntry(index: SecondaryIndex, before?: IndexEntry, after?: IndexEntry): void {
    const { root } = this.unit.gateTo(index.db).image.schema;
    if (
      before &&
      after &&
      Buffer.compare(keyOf(root, before.data), keyOf(root, after.data)) === 0
    ) {
      if (Buffer.compare(before.data, after.data) === 0) return;
      const stored = this.findEntry(index, before);
      const data = dataOf(stored);
      data.set(after.data.subarray(0, maintainedBytes(index)));
      this.overwrite(stored, data);
      return;
    }
    if (before) this.removeEntry(index, before);
    if (after) this.addEntry(index, after);
  }

  private findEntry(index: SecondaryIndex, entry: IndexEntry): Located {
    const key = keyOf(this.unit.gateTo(index.db).image.schema.root, entry.data);
    const [found] = storedEntries(this.unit.storeFor(index.db, key), index, entry);
    if (found) return found;
    const cause = `${index.db} lacks the entry ${keyLiteral(key)}`;
    throw refusal("INDEX_OUTDATED", `${cause}; run "reconlog index ${index.db}"`);
  }
}

/** The entries of an index's store that say what `entry` says, about the same target. */
export function* storedEntries(store: Store, index: SecondaryIndex, { data, link }: IndexEntry) {
  const { root } = store.schema;
  const key = keyOf(root, data);
  const maintained = data.subarray(0, maintainedBytes(index));
  const run = store.roots.withKey(key);
  for (let rank = 0; rank < run.length; rank++) {
    const stored = locatedAt(store, undefined, root, run.at(rank), { key, rank });
    if (!sameTarget(linkIn(stored), link)) continue;
    if (Buffer.compare(dataOf(stored).subarray(0, maintained.length), maintained) === 0)
      yield stored;
  }
}

export const duplicateIndexKey = ({ db, source }: SecondaryIndex, key: Uint8Array) =>
  refusal(
    "DUPLICATE_INDEX_KEY",
    `two ${source} segments would have the key ${keyLiteral(key)} in the unique index ` +
      `${db}; change one, or make the keys unique with SUBSEQ`,
  );
