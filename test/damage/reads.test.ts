import { copyFileSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { describe, expect, it } from "vitest";
import { insertStore, storeData } from "../support/dbds.js";
import { collect, contentOf, loadFile, refusedWith, reopen } from "../support/homes.js";
import { filesIn, flip, sampleHome, using } from "./sample.js";

const sample = sampleHome();

const damaged = (message) => ({
  code: "LOG_DAMAGED",
  exitCode: 12,
  message: expect.stringMatching(message),
});

const inLog = (directory, sql) => new Database(join(directory, "log.sqlite")).exec(sql).close();

it("goes on with a stream whose data set proves damaged after part has been given", async () => {
  const directory = sample.copy();
  const roots = Array.from({ length: 2000 }, (_, key) => ["STORE", storeData(key)]);
  const old = filesIn(directory, "datasets");
  await using(directory, (home) => home.load("SHOP", loadFile(roots)));
  const home = reopen(directory);
  const layer = filesIn(directory, "datasets").find(
    (path) => path.includes("SHOP.A") && !old.includes(path),
  );
  const sound = Buffer.concat(await collect(home.unload("SHOP")));
  const differences = await collect(home.diff("SHOP", { from: "@0" }));

  const stream = home.unload("SHOP")[Symbol.asyncIterator]();
  const { value: first } = await stream.next();
  flip(layer, Math.floor(0.9 * statSync(layer).size));
  expect(Buffer.concat([first, ...(await collect(stream))]).equals(sound)).toBe(true);
  expect(await collect(home.diff("SHOP", { from: "@0" }))).toEqual(differences);
  expect((await home.check("SHOP")).findings).toMatchObject([{ code: "DATA_SET_DAMAGED" }]);
});

describe("the log", () => {
  const cutOff = (directory) => {
    inLog(directory, `DELETE FROM commits WHERE last > ${sample.middle.position}`);
  };

  it("is found to be cut off behind a snapshot, until the snapshots are given up", async () => {
    const directory = sample.copy();
    cutOff(directory);
    const [home, snapshots] = [reopen(directory), readdirSync(join(directory, "snapshots"))];
    for (const work of [
      () => home.recon(),
      () => home.verifyLog(),
      () => collect(home.events()),
      () => home.exportLog(),
      () => home.update("SHOP", [insertStore(5)]),
      () => home.rebuild(),
    ]) {
      await expect(work()).rejects.toMatchObject(
        damaged(`ends at @${sample.middle.position}.*cut off`),
      );
    }
    expect(readdirSync(join(directory, "snapshots"))).toEqual(snapshots);
    rmSync(join(directory, "snapshots"), { recursive: true });
    expect(await contentOf(home, "SHOP")).toHaveLength(sample.content.length - 1);
  });

  it("gets its tail back from an export", async () => {
    const directory = sample.copy();
    cutOff(directory);
    const home = reopen(directory);
    const { content } = await reopen(sample.directory).exportLog();
    await home.importLog({ name: "backup", content });
    expect(await contentOf(home, "SHOP")).toEqual(sample.content);
  });

  it("must have a head that was kept elsewhere, and may have grown since", async () => {
    const [directory, other] = [sample.copy(), sample.copy()];
    const { hash: early } = await using(directory, (home) => home.verifyLog());
    await using(directory, (home) => home.update("SHOP", [insertStore(5)]));
    await using(other, (home) => home.workload("SHOP", { updates: 20 }));
    const now = await using(directory, (home) => home.verifyLog());
    const verify = (head) => using(directory, (home) => home.verifyLog({ head }));
    for (const head of [early, now.hash, now.hash.toUpperCase(), "0".repeat(64)]) {
      expect(await verify(head)).toEqual(now);
    }
    for (const head of ["", early.slice(1)]) {
      await expect(verify(head)).rejects.toMatchObject(refusedWith("USAGE", /64 hex/));
    }

    copyFileSync(join(other, "log.sqlite"), join(directory, "log.sqlite"));
    await expect(verify(undefined)).rejects.toMatchObject(damaged(/has been replaced/));
    rmSync(join(directory, "snapshots"), { recursive: true });
    await verify(early);
    await expect(verify(now.hash)).rejects.toMatchObject(damaged(/cut off or replaced/));
    cutOff(directory);
    await expect(verify(early)).rejects.toMatchObject(damaged(/cut off or replaced/));
  });

  it.each([
    ["time", "time = time + 60000000", () => sample.middle.time],
    ["key", "last = last + 100000", () => `@${sample.middle.position}`],
  ])("does not let a damaged %s lead to another moment", async (_, change, at) => {
    const directory = sample.copy();
    inLog(directory, `UPDATE commits SET ${change} WHERE last = ${sample.middle.position}`);
    await expect(contentOf(reopen(directory), "SHOP", at())).rejects.toMatchObject(
      damaged(/damaged at position \d+/),
    );
  });
});
