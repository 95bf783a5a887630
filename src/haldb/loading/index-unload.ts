/** The migration unload of a secondary index. Each entry has the migrated ILK of its source. */
import { refusal } from "../../../events/errors.js";
import { ILK_BYTES } from "../../../events/prefix.js";
import { toHex } from "../../../events/values.js";
import type { SecondaryIndex } from "../../../projections/catalog/relations.js";
import type { DatabaseImage } from "../../../projections/image/database-image.js";
import { migratedIlk } from "../../../projections/image/hd/references.js";
import type { Images } from "../../../projections/image/images.js";
import { entryFor, maintainedBytes } from "../../../projections/image/index-entries.js";
import { dataOf, occurrencesOf } from "../../../projections/image/located.js";
import { keyOf } from "../../../projections/image/schema.js";
import { HdUnloadWriter } from "../../formats/unload/writer.js";
import { Sorter } from "../../load/sorter.js";
import { storedEntries } from "../../updates/writes.js";
import { requireMigratable } from "./migration-unload.js";

/** `generated` entries come from the database alone, in its order and without user data. */
export function* indexRecords(
  images: Images,
  index: SecondaryIndex,
  generated: boolean,
): Generator<Uint8Array> {
  const [database, stored] = [images.of(index.target.db), images.of(index.db)];
  requireMigratable(database);
  const { dbd, root } = stored.schema;
  const writer = new HdUnloadWriter(dbd);
  yield writer.header({ kind: "index", userOffset: maintainedBytes(index) });
  if (generated) {
    for (const { data, ilk } of dueEntries(database, index))
      yield writer.segment(root.code, 0, data, ilk);
  } else {
    const sorter = new Sorter(images.pool.storage.scratch(), root.keyBytes);
    try {
      for (const { data, ilk } of keptEntries(database, stored, index)) sorter.add(data, ilk);
      for (const record of sorter.sorted()) {
        yield writer.segment(
          root.code,
          0,
          record.subarray(0, -ILK_BYTES),
          record.subarray(-ILK_BYTES),
        );
      }
    } finally {
      sorter.close();
    }
  }
  yield writer.trailer();
}

function* dueEntries(database: DatabaseImage, index: SecondaryIndex) {
  for (const source of occurrencesOf(database, database.schema.named(index.source))) {
    const entry = entryFor(index, source);
    if (entry) yield { ...entry, ilk: migratedIlk(source.rba) };
  }
}

function* keptEntries(database: DatabaseImage, stored: DatabaseImage, index: SecondaryIndex) {
  // The sources under one target can call for equal entries, and each takes the next of them.
  const taken = new Map<string, number>();
  let target = "";
  for (const entry of dueEntries(database, index)) {
    if (target !== toHex(entry.link)) taken.clear();
    target = toHex(entry.link);
    const rank = taken.get(toHex(entry.data)) ?? 0;
    taken.set(toHex(entry.data), rank + 1);
    const store = stored.storeFor(keyOf(stored.schema.root, entry.data));
    const found = [...storedEntries(store, index, entry)][rank];
    if (!found) {
      const remedy = `run "reconlog index ${index.db}", or use MIGRATX=YES`;
      throw refusal("INDEX_OUTDATED", `${index.db} lacks an entry that is due; ${remedy}`);
    }
    yield { data: dataOf(found), ilk: entry.ilk };
  }
}
