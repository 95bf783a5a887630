import type { SpaceStatistics } from "../../events/layout.js";
import type { ShadowPlan } from "../../events/reorganization-events.js";
import type { Position } from "../../events/values.js";
import { BufferPool } from "../../projections/image/blocks/buffer-pool.js";
import { checkStore, requireSound, sumStatistics } from "../../projections/image/check/inspect.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { imageDigest } from "../../projections/image/digest/image.js";
import type { SavedStore, Store } from "../../projections/image/store.js";
import { type Copy, type CopyOrder, writeCopy } from "../copy/copy-files.js";
import type { OnProgress } from "../home/progress.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { FileStorage } from "../storage/file-storage.js";
import { Apply } from "./apply.js";
import { Signals } from "./control.js";
import { reload, SOURCE_POOL_BYTES, shadowSchema } from "./reload.js";

/** Both of these cross a thread boundary, so they are plain data. */
export interface ShadowOrder extends ShadowPlan {
  readonly base: Position;
  readonly copies: readonly CopyOrder[];
  readonly signals?: SharedArrayBuffer;
}

export interface BuiltShadow {
  readonly stores: readonly SavedStore[];
  /** The shadow has every update up to here. */
  readonly appliedThrough: Position;
  /** The original's own count of updates when capture started. */
  readonly updatesAtBase: number;
  readonly reloaded: {
    readonly before: SpaceStatistics;
    readonly after: SpaceStatistics;
    readonly digest: string;
    readonly imageDigest: string;
  };
  readonly copies: readonly Copy[];
}

/** Runs `buildShadow` somewhere: on a worker thread, or in line where a test must be repeatable. */
export type ShadowBuilder = (
  site: Site,
  order: ShadowOrder,
  onProgress?: OnProgress,
) => Promise<BuiltShadow>;

/** The lag, in events, at which the writer's thread takes Apply over. */
const HANDOVER_LAG = 500;

/** Copy, Reorganization and the bulk of Apply. It reads the home as any reader does, without a lock. */
export const buildShadow: ShadowBuilder = async (site, order, report) => {
  const { db, base, layouts, sources, copies, dbd } = order;
  const signals = new Signals(order.signals);
  const onProgress: OnProgress = (progress) => {
    report?.(progress);
    signals.heed();
  };
  onProgress({ phase: "Copy" });
  const copy = View.at(site, base, { databases: [db], poolBytes: SOURCE_POOL_BYTES });
  return withView(copy, async ({ images }) => {
    const original = images.of(db);
    const before = sumStatistics(
      original
        .counterparts(layouts, sources)
        .stores.map((store) => requireSound(checkStore(store)).statistics),
    );
    const storage = new FileStorage(site.files, site.paths.dataSets, "synced");
    let shadow: DatabaseImage | undefined;
    try {
      const reloaded = reload(original, layouts, new BufferPool(storage, site.poolBytes), {
        onProgress,
        sources,
        schema: shadowSchema(original, dbd),
      });
      shadow = reloaded.shadow;
      onProgress({ phase: "Image copy" });
      const taken = copies.map((order) => writeCopy(site, reloaded.shadow, order, base));
      const digests = digestsOf(shadow, copies, taken);
      const appliedThrough = await Apply.from(
        site.log,
        base,
        { original, shadow, sources },
        async (apply) => {
          await apply.catchUp(HANDOVER_LAG, onProgress);
          return apply.position;
        },
      );
      return {
        stores: shadow.save(),
        appliedThrough,
        updatesAtBase: original.counterparts(layouts, sources).updates,
        reloaded: { before, after: reloaded.statistics, ...digests },
        copies: taken,
      };
    } finally {
      shadow?.close();
      storage.close();
    }
  });
};

function digestsOf(shadow: DatabaseImage, orders: readonly CopyOrder[], taken: readonly Copy[]) {
  const known = new Map(
    orders.map(({ store, letter }, index) => [
      (shadow.named(store) as Store).dataSet(letter),
      (taken[index] as Copy).content.sha256,
    ]),
  );
  return { digest: shadow.digest, imageDigest: imageDigest(shadow.stores, known) };
}
