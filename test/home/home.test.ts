import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { describe, expect, it, vi } from "vitest";
import { DatabaseImage } from "../../projections/image/database-image.js";
import { formatImsTime, parseIsoTime } from "../../src/formats/ims-time.js";
import { createHome, openHome } from "../../src/index.js";
import { SqliteLog } from "../../src/log/sqlite-log.js";
import { insertStore, shopDbd } from "../support/dbds.js";
import {
  collect,
  contentOf,
  deleteProjections,
  eventTypes,
  loadFile,
  newHome,
  refusedWith,
  reopen,
  scratchDirectory,
  shopHome,
  text,
} from "../support/homes.js";

const filesIn = (directory, folder) =>
  readdirSync(join(directory, folder)).map((name) => join(directory, folder, name));

function flipByte(path, offset) {
  const bytes = readFileSync(path);
  bytes[offset] ^= 1;
  writeFileSync(path, bytes);
}

async function closedShop(access = "HIDAM") {
  const { home, directory } = await shopHome(access);
  await home.workload("SHOP", { updates: 500 });
  await home.close();
  const reopened = reopen(directory);
  return { home: reopened, directory, sound: await reopened.check("SHOP") };
}

describe("a moment", () => {
  it("may be a position, a time in any spelling, or the edge of a job", async () => {
    const { home } = await shopHome("HDAM");
    await home.update("SHOP", [insertStore(1)]);
    const { position, time } = await home.update("SHOP", [insertStore(2), insertStore(3)]);
    await home.update("SHOP", [insertStore(4)]);
    const [micros, count] = [
      parseIsoTime(time),
      async (at) => (await contentOf(home, "SHOP", at)).length,
    ];
    const punctuated = formatImsTime(micros);
    const compressed = punctuated.replace(/\D/g, "").slice(2);
    for (const at of [`@${position}`, time, punctuated, compressed])
      expect(await count(at), at).toBe(3);
    // Within a commit, none of it has happened yet.
    for (const at of [`@${position - 1}`, formatImsTime(micros - 1)])
      expect(await count(at), at).toBe(1);
    expect([await count("before:update-3"), await count("after:update-3")]).toEqual([0, 4]);
  });

  it.each([
    ["@999", /log ends at @\d+/],
    ["yesterday", /not a moment/],
    ["12345", /write @12345/],
    ["2026-02-30T00:00:00Z", /not a moment/],
    ["2099-01-01", /has not come yet/],
    ["after:lod-2", /did you mean load-2/],
  ])("such as %s is refused", async (at, message) => {
    const { home } = await shopHome("HDAM");
    await expect(home.check("SHOP", { at })).rejects.toMatchObject(
      refusedWith("UNKNOWN_MOMENT", message),
    );
  });

  it("shows RECON as it was", async () => {
    const { home } = await shopHome("PHIDAM");
    const flags = async (at) => (await home.reconOf("SHOP", { at })).partitions[0].flags;
    expect(await flags("before:load-2")).toMatchObject({ partitionInitNeeded: true });
    expect(await flags("after:load-2")).toMatchObject({ partitionInitNeeded: false });
    await expect(home.check("SHOP", { at: "@0" })).rejects.toMatchObject(
      refusedWith("UNKNOWN_DATABASE", /@0/),
    );
  });
});

describe("snapshots", () => {
  it("give a record without their RECON being parsed, which grows with every job", async () => {
    const { home, directory } = await shopHome("HIDAM");
    await home.update("SHOP", [insertStore(1)]);
    await home.close();
    const [reader, parse] = [reopen(directory), vi.spyOn(JSON, "parse")];
    const parsedRecon = () => parse.mock.calls.some(([json]) => json.includes("logsOpened"));
    expect(await reader.record("SHOP", Uint8Array.of(0, 1))).toHaveLength(1);
    expect(parsedRecon()).toBe(false);
    await reader.recon();
    expect(parsedRecon()).toBe(true);
  });

  it("bound what opening a home and reading the past replay, and what they take on disk", async () => {
    const { home, directory } = await shopHome("HIDAM", { ports: { poolBytes: 2 ** 24 } });
    await home.close();
    const positions = [];
    for (let seed = 0; seed < 16; seed++) {
      const writer = reopen(directory, { poolBytes: 2 ** 24 });
      positions.push((await writer.workload("SHOP", { updates: 4000, seed })).position);
      await writer.close();
    }
    const applied = vi.spyOn(DatabaseImage.prototype, "apply");
    const replayed = async (at) => {
      applied.mockClear();
      await reopen(directory).record("SHOP", Uint8Array.of(0, 1), { at });
      return applied.mock.calls.length;
    };
    expect(await replayed()).toBe(0);
    for (const position of positions)
      expect(await replayed(`@${position - 50}`)).toBeLessThan(13_000);
    const bytes = filesIn(directory, "datasets").reduce(
      (sum, path) => sum + statSync(path).size,
      0,
    );
    expect(bytes).toBeLessThan(8 * statSync(join(directory, "log.sqlite")).size);
  });

  it("stay readable while the writer replaces them", async () => {
    const { home, directory } = await closedShop("PHIDAM");
    await home.update(
      "SHOP",
      [1, 0x11, 0x21].map((number) => insertStore(number)),
    );
    await home.close();
    const expected = await contentOf(reopen(directory), "SHOP");
    const reader = reopen(directory).segments("SHOP")[Symbol.asyncIterator]();
    await reader.next();
    const writer = reopen(directory);
    await writer.load("SHOP", text(""));
    await writer.rebuild();
    expect((await collect({ [Symbol.asyncIterator]: () => reader })).length).toBe(
      expected.length - 1,
    );
  });

  it("are not touched by reading the past", async () => {
    const { home, directory } = await closedShop();
    const listing = () =>
      ["datasets", "snapshots"]
        .flatMap((folder) => filesIn(directory, folder))
        .map((path) => [path, statSync(path).mtimeMs]);
    const before = listing();
    expect((await home.check("SHOP", { at: "@300" })).ok).toBe(true);
    expect(listing()).toEqual(before);
  });

  it.each([
    ["damaged", (directory) => filesIn(directory, "snapshots").map((path) => flipByte(path, 300))],
    [
      "missing their data sets",
      (directory) => rmSync(join(directory, "datasets"), { recursive: true }),
    ],
    ["deleted", deleteProjections],
  ])("that are %s are passed over", async (_, spoil) => {
    const { home, directory, sound } = await closedShop();
    spoil(directory);
    expect(await home.check("SHOP")).toEqual(sound);
    await home.update("SHOP", [insertStore(0xfff0)]);
    await home.close();
    expect((await reopen(directory).check("SHOP")).ok).toBe(true);
  });
});

describe("damage", () => {
  it("to a data set is reported, never served, and mended by a rebuild", async () => {
    const { home, directory, sound } = await closedShop();
    const content = await contentOf(home, "SHOP");
    for (const path of filesIn(directory, "datasets"))
      if (path.includes("SHOP.B")) flipByte(path, 1500);
    expect(await home.check("SHOP")).toMatchObject({
      ok: false,
      findings: [{ code: "DATA_SET_DAMAGED" }],
    });
    expect(await contentOf(home, "SHOP")).toEqual(content);
    await home.rebuild();
    expect(await home.check("SHOP")).toEqual(sound);
  });

  it("to the log stops a rebuild before it drops anything", async () => {
    const { home, directory, sound } = await closedShop();
    new Database(join(directory, "log.sqlite"))
      .exec("UPDATE commits SET actor = 'x' WHERE job = 'define-1'")
      .close();
    await expect(home.rebuild()).rejects.toMatchObject({ code: "LOG_DAMAGED" });
    expect(await home.check("SHOP")).toEqual(sound);
  });
});

describe("the writer", () => {
  it("is one at a time and is named to the next, who can still read", async () => {
    const { home, directory } = await shopHome("HDAM");
    await home.update("SHOP", [insertStore(1)]);
    const second = reopen(directory, { actor: "second" });
    const locked = refusedWith("HOME_LOCKED", new RegExp(`tester \\(process ${process.pid}`));
    await expect(second.update("SHOP", [insertStore(2)])).rejects.toMatchObject(locked);
    expect((await contentOf(second, "SHOP")).length).toBe(1);
    await home.close();
    await second.update("SHOP", [insertStore(2)]);
    expect(
      (await collect(second.events({ type: "SegmentInserted" }))).map(({ actor }) => actor),
    ).toEqual(["tester", "second"]);
  });

  it("acknowledges nothing and keeps nothing that the log did not take", async () => {
    const { home, directory } = await shopHome("HDAM");
    await home.update("SHOP", [insertStore(1)]);
    vi.spyOn(SqliteLog.prototype, "append").mockRejectedValueOnce(new Error("disk full"));
    await expect(home.update("SHOP", [insertStore(2)])).rejects.toThrow("disk full");
    await expect(home.update("SHOP", [insertStore(3)])).rejects.toMatchObject(
      refusedWith("WRITER_FAILED"),
    );
    await home.close();

    const next = reopen(directory);
    await next.update("SHOP", [insertStore(2)]);
    expect((await next.check("SHOP")).segments.STORE).toBe(2);
    expect(await eventTypes(next, { from: "before:restart-4", to: "after:restart-4" })).toContain(
      "LogClosed",
    );
  });

  it("does not count a load whose closing event never arrived", async () => {
    const { home, directory } = await shopHome("HIDAM");
    await home.update("SHOP", [insertStore(1)]);
    const append = SqliteLog.prototype.append;
    vi.spyOn(SqliteLog.prototype, "append").mockImplementation(function (expected, commits) {
      if (Buffer.from(commits[0].events).includes("LoadCompleted")) throw new Error("power cut");
      return append.call(this, expected, commits);
    });
    await expect(home.load("SHOP", loadFile([["STORE", insertStore(9).data]]))).rejects.toThrow(
      "power cut",
    );
    await home.close();
    const next = reopen(directory);
    expect((await eventTypes(next)).at(-1)).toBe("SegmentsLoaded");
    expect(await contentOf(next, "SHOP")).toEqual([expect.stringMatching(/^STORE 0001/)]);
  });

  it("keeps a thousand and one partitions", async () => {
    const { home } = await newHome({ poolBytes: 2 ** 24 });
    const highKeys = Array.from({ length: 1000 }, (_, i) => i.toString(16).padStart(4, "0"));
    await home.define([text(shopDbd("PHIDAM"))], { highKeys });
    const stores = Array.from({ length: 1200 }, (_, i) => ["STORE", insertStore(i).data]);
    await home.load("SHOP", loadFile(stores), { copy: false });
    const { ok, partitions } = await home.check("SHOP");
    expect([ok, partitions.length, partitions.at(-1).statistics.records]).toEqual([
      true,
      1001,
      200,
    ]);
  });
});

describe("opening", () => {
  it("tells a missing home, an existing one and a newer one apart", async () => {
    const directory = scratchDirectory();
    await expect(openHome(directory)).rejects.toMatchObject(
      refusedWith("NO_HOME", /reconlog init/),
    );
    await (await createHome(directory)).close();
    await expect(createHome(directory)).rejects.toMatchObject(refusedWith("HOME_EXISTS"));
    writeFileSync(join(directory, "settings.json"), '{"format":99}');
    await expect(openHome(directory)).rejects.toMatchObject(refusedWith("NEWER_FORMAT"));
  });
});
