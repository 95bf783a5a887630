import type { SecondaryIndex } from "../../projections/catalog/relations.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { entryFor, type IndexEntry } from "../../projections/image/index-entries.js";
import { occurrencesOf } from "../../projections/image/located.js";
import { keyOf, type SegmentType } from "../../projections/image/schema.js";
import type { OnProgress } from "../home/progress.js";
import { duplicateIndexKey } from "../updates/writes.js";
import type { Loading } from "./loading.js";
import { Sorter } from "./sorter.js";

type Scratch = ReturnType<Loading["scratch"]>;

function* entriesOf(index: SecondaryIndex, database: DatabaseImage): Generator<IndexEntry> {
  for (const source of occurrencesOf(database, database.schema.named(index.source))) {
    const entry = entryFor(index, source);
    if (entry) yield entry;
  }
}

/** Each entry's data and then its link, by key. Refuses a key that a unique index would have twice. */
function* inKeyOrder(
  index: SecondaryIndex,
  root: SegmentType,
  entries: Iterable<IndexEntry>,
  scratch: Scratch,
): Generator<Uint8Array> {
  const sorter = new Sorter(scratch, root.keyBytes);
  try {
    for (const { data, link } of entries) sorter.add(data, link);
    let previous: Uint8Array | undefined;
    for (const record of sorter.sorted()) {
      const key = keyOf(root, record);
      if (root.unique && previous && Buffer.compare(previous, key) === 0) {
        throw duplicateIndexKey(index, key);
      }
      previous = key;
      yield record;
    }
  } finally {
    sorter.close();
  }
}

/** Fills an index with the entries that its database calls for. */
export function buildIndex(
  index: SecondaryIndex,
  database: DatabaseImage,
  into: Loading,
  onProgress?: OnProgress,
): void {
  onProgress?.({ phase: `Index ${index.db}` });
  fillIndex(index, entriesOf(index, database), into);
}

/** The entries may come in any order. */
export function fillIndex(
  index: SecondaryIndex,
  entries: Iterable<IndexEntry>,
  into: Loading,
): void {
  const { root } = into.image.schema;
  for (const record of inKeyOrder(index, root, entries, into.scratch())) {
    into.add(root, record.subarray(0, index.entryBytes), record.subarray(index.entryBytes));
  }
  into.finish();
}

/** Refuses what `buildIndex` would refuse, and builds nothing. `root` is the index's segment type. */
export function requireUniqueKeys(
  index: SecondaryIndex,
  root: SegmentType,
  database: DatabaseImage,
  scratch: () => Scratch,
): void {
  if (root.unique) for (const _ of inKeyOrder(index, root, entriesOf(index, database), scratch()));
}
