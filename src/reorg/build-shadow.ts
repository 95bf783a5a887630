import type { Layout, SpaceStatistics } from "../../events/layout.js";
import type { ShadowPlan } from "../../events/reorganization-events.js";
import type { Position } from "../../events/values.js";
import { BufferPool } from "../../projections/image/blocks/buffer-pool.js";
import { sumStatistics } from "../../projections/image/check/inspect.js";
import { DatabaseImage } from "../../projections/image/database-image.js";
import { imageDigest } from "../../projections/image/digest/image.js";
import { type SavedStore, segmentCount } from "../../projections/image/store.js";
import { type Copy, type CopyOrder, writeCopy } from "../copy/copy-files.js";
import type { OnProgress } from "../home/progress.js";
import { type Helpers, shareOut, sharesOf } from "../home/shares.js";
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

/** Some of a shadow's stores, as they were reloaded and copied. */
export interface ReloadedShare {
  readonly stores: readonly SavedStore[];
  readonly before: readonly SpaceStatistics[];
  readonly after: SpaceStatistics;
  readonly copies: readonly Copy[];
}

/** Runs `buildShadow` somewhere: on a worker thread, or in line where a test must be repeatable. */
export type ShadowBuilder = (
  site: Site,
  order: ShadowOrder,
  onProgress?: OnProgress,
) => Promise<BuiltShadow>;

/** The lag, in events, at which the writer's thread takes Apply over. */
const HANDOVER_LAG = 200;
export const SHADOW_POOL_BYTES = 32 * 2 ** 20;

/** Copy, Reorganization and the bulk of Apply. It reads the home as any reader does, without a lock. */
export function buildShadow(
  site: Site,
  order: ShadowOrder,
  report?: OnProgress,
  helpers?: Helpers<ShadowOrder, ReloadedShare>,
): Promise<BuiltShadow> {
  const { base, layouts, sources, copies } = order;
  return onCopy(site, order, report, async (original, pool, onProgress) => {
    const shares = await shareOut(
      ordersFor(original, order, helpers),
      (share) => reloadShare(site, share, original, pool, scaled(onProgress, original, order)),
      helpers,
    );
    const saved = shares.flatMap(({ stores }) => stores);
    const shadow = DatabaseImage.open(pool, shadowSchema(original, order.dbd), saved);
    try {
      const byDdName = new Map(
        shares.flatMap((each) => each.copies).map((copy) => [`${copy.db} ${copy.ddn}`, copy]),
      );
      const taken = copies.map(({ db, ddn }) => byDdName.get(`${db} ${ddn}`) as Copy);
      const known = copies.map(
        ({ store, letter }, at) =>
          [`${store}.${letter}`, (taken[at] as Copy).content.sha256] as const,
      );
      const reloaded = {
        before: sumStatistics(shares.flatMap(({ before }) => before)),
        after: sumStatistics(shares.map(({ after }) => after)),
        digest: shadow.digest,
        imageDigest: imageDigest(shadow.stores, new Map(known)),
      };
      const sides = { original, shadow, sources };
      const appliedThrough = await Apply.from(site.log, base, sides, async (apply) => {
        await apply.catchUp(HANDOVER_LAG, onProgress);
        return apply.position;
      });
      const updatesAtBase = original.counterparts(layouts, sources).updates;
      return { stores: shadow.save(), appliedThrough, updatesAtBase, reloaded, copies: taken };
    } finally {
      shadow.close();
    }
  });
}

/** A helper's part in `buildShadow`. */
export const reloadShadow = (site: Site, order: ShadowOrder): Promise<ReloadedShare> =>
  onCopy(site, order, undefined, (original, pool, onProgress) =>
    reloadShare(site, order, original, pool, onProgress),
  );

/** Runs `work` on the database as capture found it, with a pool for the shadow. */
async function onCopy<T>(
  site: Site,
  { db, base, signals: memory }: ShadowOrder,
  report: OnProgress | undefined,
  work: (original: DatabaseImage, pool: BufferPool, onProgress: OnProgress) => T,
): Promise<Awaited<T>> {
  const signals = new Signals(memory);
  const onProgress: OnProgress = (progress) => {
    report?.(progress);
    signals.heed();
  };
  const options = { databases: [db], poolBytes: SOURCE_POOL_BYTES };
  onProgress({ phase: "Copy" });
  return await withView(View.at(site, base, options), async ({ images }) => {
    const storage = new FileStorage(site.files, site.paths.dataSets, "synced");
    try {
      const pool = new BufferPool(storage, Math.min(site.poolBytes, SHADOW_POOL_BYTES));
      return await work(images.of(db), pool, onProgress);
    } finally {
      storage.close();
    }
  });
}

/** Partitions can be reloaded apart only where no record moves from one to another. */
function ordersFor(
  original: DatabaseImage,
  order: ShadowOrder,
  helpers?: Helpers<ShadowOrder, unknown>,
) {
  const { layouts, sources, copies, dbd } = order;
  const staysPut = (layout: Layout) =>
    !layout.routines?.selection &&
    layout.partition?.highKey ===
      original.named(layout.partition?.name ?? "")?.layout.partition?.highKey;
  if (
    sources ||
    dbd ||
    original.selection ||
    original.schema.dbd.parts ||
    !layouts.every(staysPut)
  ) {
    return [order];
  }
  const shares = sharesOf(original.counterparts(layouts).stores, helpers);
  if (shares.length === 1) return [order];
  return shares.map((names) => ({
    ...order,
    layouts: layouts.filter(({ partition }) => names.includes(partition?.name ?? "")),
    copies: copies.filter(({ store }) => names.includes(store)),
  }));
}

/** Shares are of a size and start together, so the progress of one stands for all. */
function scaled(onProgress: OnProgress, original: DatabaseImage, order: ShadowOrder): OnProgress {
  const { stores } = original.counterparts(order.layouts, order.sources);
  const all = stores.reduce((sum, store) => sum + segmentCount(store), 0);
  return ({ done, total, ...rest }) =>
    onProgress(
      done && total ? { ...rest, done: Math.round((done * all) / total), total: all } : rest,
    );
}

function reloadShare(
  site: Site,
  { base, layouts, sources, copies, dbd }: ShadowOrder,
  original: DatabaseImage,
  pool: BufferPool,
  onProgress: OnProgress,
): ReloadedShare {
  const before: SpaceStatistics[] = [];
  const { shadow, statistics: after } = reload(original, layouts, pool, {
    onProgress,
    sources,
    schema: shadowSchema(original, dbd),
    onChecked: (statistics) => before.push(statistics),
  });
  try {
    onProgress({ phase: "Image copy" });
    const taken = copies.map((order) => writeCopy(site, shadow, order, base));
    return { stores: shadow.save(), before, after, copies: taken };
  } finally {
    shadow.close();
  }
}
