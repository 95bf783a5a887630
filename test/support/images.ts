import { onTestFinished } from "vitest";
import { BufferPool } from "../../projections/image/blocks/buffer-pool.js";
import { DatabaseImage } from "../../projections/image/database-image.js";
import { ImageLoader } from "../../projections/image/image-loader.js";
import { Schema } from "../../projections/image/schema.js";
import { layoutFor } from "../../src/catalog/layout.js";
import { parseDefinitions } from "../../src/formats/generation/definitions.js";
import { decided } from "../../src/home/decision.js";
import { nodeFileSystem } from "../../src/ports/node-file-system.js";
import { FileStorage } from "../../src/storage/file-storage.js";
import { scratchDirectory } from "./homes.js";

export function newPool(capacityBytes = 0) {
  const storage = new FileStorage(nodeFileSystem, scratchDirectory(), "kept");
  onTestFinished(() => storage.close());
  return new BufferPool(storage, capacityBytes);
}

/** An image outside any home, loaded from pairs of segment name and data. */
export function loadedImage(source, segments, pool = newPool()) {
  const [{ definition: dbd }] = parseDefinitions(Buffer.from(source), "test.dbd");
  const partition = dbd.access.startsWith("P")
    ? { name: "PART1", partition: { id: 7, highKey: "ff", reorgNumber: 2, groups: [] } }
    : undefined;
  const image = DatabaseImage.empty(pool, new Schema(dbd), [
    decided(layoutFor(dbd, { partition })),
  ]);
  const loader = new ImageLoader(image);
  for (const [name, data] of segments) loader.add(image.schema.named(name), data);
  loader.finish();
  return image;
}
