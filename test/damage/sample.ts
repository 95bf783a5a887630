import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { openHomeOn } from "../../src/api/home.js";
import { createSite } from "../../src/api/open-site.js";
import { buildShadow } from "../../src/reorg/build-shadow.js";
import { insertStore, shopDbd, shopIndexDbd, storeData } from "../support/dbds.js";
import { contentOf, loadFile, scratchDirectory, text } from "../support/homes.js";

export const ROOTS = Array.from({ length: 120 }, (_, at) => ["STORE", storeData(2 * at)]);

/** Opens a home for one piece of work. */
export async function using(directory, work, ports = {}) {
  const home = openHomeOn(directory, { builder: buildShadow, poolBytes: 0, ...ports });
  try {
    return await work(home);
  } finally {
    await home.close();
  }
}

/** A home with every kind of file, made once. `copy` gives a test its own. */
export function sampleHome() {
  const sample = {
    copy() {
      const directory = scratchDirectory();
      cpSync(sample.directory, directory, { recursive: true });
      return directory;
    },
  };
  beforeAll(async () => {
    sample.directory = mkdtempSync(join(tmpdir(), "reconlog-test-"));
    await createSite(sample.directory);
    await using(sample.directory, async (home) => {
      await home.define([text(shopDbd("HIDAM")), text(shopIndexDbd())]);
      await home.load("SHOP", loadFile(ROOTS));
      await home.workload("SHOP", { updates: 40 });
      await home.reorganize("SHOP");
      await home.workload("SHOP", { updates: 30, seed: 2 });
      await home.accumulate("SHOP");
      sample.middle = await home.update("SHOP", [insertStore(1)]);
      await home.update("SHOP", [insertStore(3)]);
      sample.content = await contentOf(home, "SHOP");
    });
  });
  afterAll(() => rmSync(sample.directory, { recursive: true }));
  return sample;
}

export const filesIn = (directory, folder) =>
  readdirSync(join(directory, folder))
    .sort()
    .map((name) => join(directory, folder, name));

export function flip(path, offset, mask = 1) {
  const bytes = readFileSync(path);
  bytes[offset] ^= mask;
  writeFileSync(path, bytes);
}
