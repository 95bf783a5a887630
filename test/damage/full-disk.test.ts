import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { explainFileError, nodeFileSystem } from "../../src/ports/node-file-system.js";
import { insertStore } from "../support/dbds.js";
import { collect, contentOf, hex, jsonLines, loadFile, reopen, text } from "../support/homes.js";
import { ROOTS, sampleHome, using } from "./sample.js";

const sample = sampleHome();

/** The real file system, on which every write after so many stops half-way. */
function diskWithRoomFor(room) {
  const disk = { writes: 0, temporary: [] };
  disk.files = {
    ...nodeFileSystem,
    makeTemporaryDirectory() {
      disk.temporary.push(nodeFileSystem.makeTemporaryDirectory());
      return disk.temporary.at(-1);
    },
    open(path, mode) {
      const file = nodeFileSystem.open(path, mode);
      const write = file.write.bind(file);
      file.write = (offset, ...from) => {
        if (disk.writes++ < room) return write(offset, ...from);
        write(offset, from[0].subarray(0, from[0].length >> 1));
        throw explainFileError(path, { code: "ENOSPC", syscall: "write" });
      };
      return file;
    },
  };
  return disk;
}

const feed = jsonLines([{ ...insertStore(5), data: hex(insertStore(5).data) }]);

const WORK = {
  load: (home) => home.load("SHOP", loadFile(ROOTS.slice(20))),
  apply: (home) => collect(home.apply("SHOP", text(feed))),
  workload: (home) => home.workload("SHOP", { updates: 10, seed: 3 }),
  copy: (home) => home.copy("SHOP"),
  recover: (home) => home.recover("SHOP"),
  reorg: (home) => home.reorganize("SHOP"),
};

it.each(Object.entries(WORK))("%s is done or not done when the disk fills", async (_, work) => {
  const [roomy, whole] = [diskWithRoomFor(Infinity), sample.copy()];
  await using(whole, work, { files: roomy.files });
  const done = await contentOf(reopen(whole), "SHOP");

  for (const share of [0.3, 0.6, 0.99]) {
    const [disk, directory] = [diskWithRoomFor(Math.floor(share * roomy.writes)), sample.copy()];
    const failure = await using(directory, work, { files: disk.files }).then(
      () => undefined,
      (error) => error,
    );
    if (failure) expect(failure.message).toMatch(/the disk is full/);
    expect(disk.writes).toBeGreaterThan(Math.floor(share * roomy.writes));
    expect(disk.temporary.filter(existsSync)).toEqual([]);
    expect(String(readdirSync(directory, { recursive: true }))).not.toContain(".partial");
    await using(directory, async (home) => {
      expect(await contentOf(home, "SHOP")).toEqual(failure ? sample.content : done);
      expect((await home.check("SHOP")).ok).toBe(true);
      expect((await home.health()).findings.filter((f) => f.severity === "error")).toEqual([]);
    });
  }
});

it("keeps what was acknowledged when SQLite runs out of pages", async () => {
  const directory = sample.copy();
  const home = reopen(directory);
  home.session.site.log.db.pragma("max_page_count = 1");
  let acknowledged = 0;
  const fill = async () => {
    for (; ; acknowledged++) await home.update("SHOP", [insertStore(1001 + 2 * acknowledged)]);
  };
  await expect(fill()).rejects.toMatchObject({
    code: "LOG_UNAVAILABLE",
    message: expect.stringContaining(`${join(directory, "log.sqlite")}: database or disk is full`),
  });
  await home.close();
  const next = reopen(directory);
  expect(await contentOf(next, "SHOP")).toHaveLength(sample.content.length + acknowledged);
  await next.update("SHOP", [insertStore(5)]);
});
