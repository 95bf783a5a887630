import type { Recorded } from "../../events/event.js";
import { takeStock } from "../../projections/image/check/inspect.js";
import { DatabaseImage } from "../../projections/image/database-image.js";
import {
  assembleStore,
  blocksOf,
  withNewIndex,
  withNewReferences,
} from "../../projections/image/restore.js";
import type { Store } from "../../projections/image/store.js";
import { View, withView } from "../home/view.js";
import { SOURCE_POOL_BYTES } from "../reorg/reload.js";

/** The stores as they were at the recovery's target. No copy is read: the log is enough. */
export function replayRecovery(
  view: View,
  { data: { db, to, layouts, indexesRebuilt } }: Recorded<"DatabaseRecovered">,
): Promise<DatabaseImage> {
  const { pool } = view.images;
  const { schema } = view.images.of(db);
  return withView(
    View.at(view.site, to, { databases: [db], poolBytes: SOURCE_POOL_BYTES, outer: view }),
    (past) => {
      const stores = layouts.map((layout) => {
        const { dataSets, name } = past.images.of(db).named(layout.partition?.name ?? db) as Store;
        const sources = new Map(
          [...dataSets].map(([letter, dataSet]) => [letter, blocksOf(dataSet)]),
        );
        const store = assembleStore(pool, schema, layout, sources);
        takeStock(store);
        return withNewReferences(indexesRebuilt.includes(name) ? withNewIndex(store) : store);
      });
      return new DatabaseImage(schema, stores);
    },
  );
}
