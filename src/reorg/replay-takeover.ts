import type { Recorded } from "../../events/event.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { View, withView } from "../home/view.js";
import { Apply } from "./apply.js";
import { reload, SOURCE_POOL_BYTES } from "./reload.js";

/** Makes a reorganization's shadow again: the reload of its base, with the captured updates. */
export async function replayTakeover(
  view: View,
  { data: { db, base, layouts, sources } }: Recorded<"TakeoverCommitted">,
): Promise<DatabaseImage> {
  const { site, images } = view;
  const options = { databases: [db], poolBytes: SOURCE_POOL_BYTES, outer: view };
  const { schema } = images.of(db);
  const { shadow, atBase } = await withView(View.at(site, base, options), (past) => {
    const atBase = past.images.of(db);
    return { ...reload(atBase, layouts, images.pool, { schema, sources }), atBase };
  });
  // By now a restructuring has removed the stores that the updates went to.
  const original = sources ? atBase : images.of(db);
  view.observer.shadowReloaded?.(shadow);
  await Apply.from(site.log, base, { original, shadow, sources }, (apply) =>
    apply.through(view.head.position),
  );
  return shadow;
}
