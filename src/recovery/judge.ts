import { refusal } from "../../events/errors.js";
import { GROUP_LETTERS, INDEX_LETTER } from "../../events/layout.js";
import type { Position } from "../../events/values.js";
import { checkStore, requireSound } from "../../projections/image/check/inspect.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { sameBlocks } from "../../projections/image/restore.js";
import type { Store } from "../../projections/image/store.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { SOURCE_POOL_BYTES } from "../reorg/reload.js";
import { wrongResult } from "./roll-forward.js";

const boundariesOf = ({ stores }: DatabaseImage) =>
  String(stores.map(({ name, layout }) => `${name}:${layout.partition?.highKey}`));

/**
 * Holds recovered stores against the truth, which is the whole log replayed to the same moment.
 * Throws unless the content and every data block agree. Gives the stores whose index differs, as
 * one does that was built again from the data.
 */
export function judge(
  site: Site,
  recovered: DatabaseImage,
  present: DatabaseImage,
  at: Position,
): Promise<Store[]> {
  const db = recovered.schema.dbd.name;
  for (const store of recovered.stores) requireSound(checkStore(store));
  return withView(
    View.at(site, at, { databases: [db], poolBytes: SOURCE_POOL_BYTES }),
    ({ images }) => {
      const truth = images.of(db);
      if (boundariesOf(truth) !== boundariesOf(present)) {
        throw refusal(
          "PARTITIONS_CHANGED",
          `${db} had other partitions then; unload it with --at and load that instead`,
        );
      }
      return recovered.stores.filter((store) => {
        const real = truth.named(store.name) as Store;
        if (`${store.digest}` !== `${real.digest}`) {
          throw wrongResult(
            db,
            `${store.name} has content digest ${store.digest}, and the log says ${real.digest}`,
          );
        }
        const groups = [...GROUP_LETTERS.slice(0, store.layout.groups.length)];
        const differing = groups.find((letter) => !sameBlocks(store, real, letter));
        if (differing)
          throw wrongResult(
            db,
            `the blocks of ${store.name}.${differing} are not those of that moment`,
          );
        return store.dataSets.has(INDEX_LETTER) && !sameBlocks(store, real, INDEX_LETTER);
      });
    },
  );
}
