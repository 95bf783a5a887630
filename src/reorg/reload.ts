import type { Dbd } from "../../events/definitions.js";
import type { Layout, SpaceStatistics } from "../../events/layout.js";
import type { BufferPool } from "../../projections/image/blocks/buffer-pool.js";
import { checkStore, requireSound } from "../../projections/image/check/inspect.js";
import { DatabaseImage } from "../../projections/image/database-image.js";
import { ImageLoader } from "../../projections/image/image-loader.js";
import { Schema } from "../../projections/image/schema.js";
import { segmentCount } from "../../projections/image/store.js";
import type { OnProgress } from "../home/progress.js";

/** The source is read once, record by record, so it needs few buffers. */
export const SOURCE_POOL_BYTES = 32 * 2 ** 20;

/** The shadow's schema, which is the original's unless the job brings a new DBD. */
export const shadowSchema = ({ schema }: DatabaseImage, dbd: Dbd | undefined): Schema =>
  dbd ? new Schema(dbd, schema.routines) : schema;

interface ReloadOptions {
  readonly onProgress?: OnProgress;
  readonly schema?: Schema;
  readonly sources?: readonly string[];
  /** Checks each source as it is read, and hears its statistics. */
  readonly onChecked?: (statistics: SpaceStatistics) => void;
}

/** Unloads the stores that `layouts` replace straight into new ones in `pool`. */
export function reload(
  original: DatabaseImage,
  layouts: readonly Layout[],
  pool: BufferPool,
  { onProgress, schema = original.schema, sources: names, onChecked }: ReloadOptions = {},
): { shadow: DatabaseImage; statistics: SpaceStatistics } {
  const replaced = original.counterparts(layouts, names);
  const sources = replaced.stores;
  const sizes = sources.map(segmentCount);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const shadow = DatabaseImage.empty(pool, schema, layouts);
  try {
    const loader = new ImageLoader(shadow);
    let finished = 0;
    for (const [index, source] of sources.entries()) {
      const progress = (added: number) =>
        onProgress?.({ phase: "Reorganization", done: finished + added, total, unit: "segments" });
      if (onChecked) onChecked(loader.checkAndAddAllOf(source, progress));
      else loader.addAllOf(source, progress);
      finished += sizes[index] as number;
    }
    const statistics = loader.finish();
    // The shadow's blocks have just been hashed. If they agree with the sources' totals, so did the
    // sources' own blocks. Under a new DBD they need not agree.
    const totals = (image: DatabaseImage) => JSON.stringify([image.digest, image.counts]);
    if (onChecked && totals(shadow) !== totals(replaced)) {
      for (const source of sources) requireSound(checkStore(source));
    }
    return { shadow, statistics };
  } catch (error) {
    shadow.close();
    throw error;
  }
}
