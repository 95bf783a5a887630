import { restoreCopies } from "../copy/restore-copies.js";
import { placeRestored } from "../copy/restored-files.js";
import { verifyLog } from "../log/chain.js";
import { restoreAccumulation } from "../recovery/accumulate.js";
import type { OnProgress } from "./progress.js";
import type { Site } from "./site.js";
import { removeSnapshot, snapshotPositions } from "./snapshots.js";
import type { ReplayObserver, View } from "./view.js";
import { requireWholeLog } from "./witness.js";
import type { Startup } from "./writer.js";

/** A rebuild makes the copies again, and the accumulations that are differences from them. */
function restoreFiles(view: View): ReplayObserver {
  const copies = restoreCopies(view);
  return {
    ...copies,
    folded(event) {
      copies.folded?.(event);
      restoreAccumulation(view, event);
    },
  };
}

/** How a writer starts when every projection is to be dropped and replayed. */
export function rebuilding(site: Site, onProgress?: OnProgress): Startup {
  let total = 0;
  return {
    async before() {
      // With a damaged log the projections may be all that is left, so they go only afterwards.
      onProgress?.({ phase: "Verify log" });
      total = (await verifyLog(site.log)).position;
      await requireWholeLog(site);
      for (const position of snapshotPositions(site)) removeSnapshot(site, position);
    },
    observe: (view) => ({
      ...restoreFiles(view),
      async pause() {
        if (view.head.position >= total) placeRestored(site);
        onProgress?.({ phase: "Replay", done: view.head.position, total, unit: "events" });
      },
    }),
  };
}
