import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { cutByCount, cutBySize } from "../../../src/haldb/planning/boundaries.js";
import { boundariesOf } from "../../../src/haldb/planning/spread.js";
import { bankHome, expectSound, loadBank } from "../../support/bank.js";
import { insertStore } from "../../support/dbds.js";
import { collect, headOf, newHome, refusedWith, shopHome, text } from "../../support/homes.js";
import {
  items,
  itemsDbd,
  itemsHome,
  owners,
  predicted,
  range,
  runDeck,
  stored,
  unloadOf,
} from "./fixtures.js";

const KEYS = range(10, 600, 10);
const THREE = { LOW: 200, MID: 400, TOP: 999 };
const notes = (key) => (key % 70) / 10;

/** Carries a conversion out by hand, in a home of its own. */
async function converted(analysis) {
  const { home } = await newHome();
  await home.define(analysis.sources.map(({ source }) => text(source)));
  await runDeck(home, analysis.commands);
  return home;
}

describe("what is predicted is what the commands and a load give", () => {
  it.each([
    ["HDAM", { count: 4, anchorsPerBlock: 3, extraRootBlocks: 5, byteLimit: 99 }],
    ["HIDAM", { keys: ["3", "X'F1F0F0'", "500"], freePercent: 5, dsnPrefix: "A.B" }],
    ["HISAM", { count: 2, osam: true, initPart: "GENMAX(7) NOREUSE", initDb: "SHARELVL(2)" }],
    ["HDAM", { keys: ["2", "6", "9"], selection: "IHCPSEL0", keyOffset: 1, keyLength: 1 }],
  ])("from %s with %j", async (access, options) => {
    const { home } = await itemsHome("ITEMS", access, KEYS, {}, notes);
    const head = await headOf(home);
    const analysis = await home.analyzePartitions("items", { ...options, commands: true });
    expect(await headOf(home)).toBe(head);
    expect(analysis.databases[0].partitions).toHaveLength(options.count ?? 3);
    const target = await converted(analysis);
    await target.load("ITEMS", await unloadOf(home, "ITEMS"));
    expect(await stored(target, "ITEMS")).toEqual(predicted(analysis.databases[0]));
  });

  it.each([
    ["PHDAM", { count: 5, dsnPrefix: "NEW", dsnEnding: "DBDPART" }],
    ["PHIDAM", { count: 2, freeBlockFrequency: 4 }],
    ["PHDAM", { keys: ["200", "400", "999"], orderNames: true }],
    ["PHIDAM", { count: 7, orderNames: true }],
    ["PHIDAM", { keys: ["4", "9"], keyOffset: 1, keyLength: 2 }],
  ])("on %s with %j", async (access, options) => {
    const names = { TOP: 200, MID: 400, LOW: 999 };
    const { home } = await itemsHome("ITEMS", access, KEYS, names, notes);
    const analysis = await home.analyzePartitions("ITEMS", { ...options, commands: true });
    const unload = await unloadOf(home, "ITEMS");
    await home.load("ITEMS", text(""));
    await runDeck(home, analysis.commands);
    await home.load("ITEMS", unload);
    expect(await stored(home, "ITEMS")).toEqual(predicted(analysis.databases[0]));
  });

  it("in the same home, for a HIDAM database with two groups and its primary index", async () => {
    const { home } = await shopHome("HIDAM");
    await home.update(
      "SHOP",
      range(1, 9).map((store) => insertStore(store)),
    );
    const analysis = await home.analyzePartitions("SHOP", { count: 2, commands: true });
    const unload = await unloadOf(home, "SHOP");
    await home.load("SHOP", text(""));
    await home.define(analysis.sources.map(({ source }) => text(source)));
    await runDeck(home, analysis.commands);
    await home.load("SHOP", unload);
    expect(await stored(home, "SHOP")).toEqual(predicted(analysis.databases[0]));
    expect((await home.recon()).databases.map(({ name }) => name)).toEqual(["SHOP"]);
  });

  it("for a logical group, whose virtual children become stored, and its indexes", async () => {
    const LOANDB = range(1, 6).map((loan) => ["LOAN", loan, loan]);
    const CUSTDB = range(1, 9).flatMap((customer) => [
      ["CUSTOMER", customer, customer % 4, 1],
      ["BORROW", 1 + (customer % 6), 5],
      ["PAYMENT", 1, customer % 3],
    ]);
    const { home } = await bankHome({}, { LOANDB, CUSTDB });
    const options = { count: 3, indexCount: 2, related: true, commands: true };
    const analysis = await home.analyzePartitions("CUSTDB", options);
    expect(analysis.databases.map(({ db }) => db).join()).toBe("CUSTDB,LOANDB,NAMEX,PAYX,CODEX");
    const target = await converted(analysis);
    const paired = LOANDB.flatMap((loan) => [
      loan,
      ...range(1, 9).flatMap((each) => (1 + (each % 6) === loan[1] ? [["CUST", each, 5]] : [])),
    ]);
    await loadBank(target, { LOANDB: paired, CUSTDB });
    for (const plan of analysis.databases) {
      expect(await stored(target, plan.db)).toEqual(predicted(plan));
    }
    await expectSound(target);
    const alone = await home.analyzePartitions("CUSTDB");
    expect(alone.databases.map(({ db }) => db).join()).toBe("CUSTDB,NAMEX,PAYX");
    const along = await home.analyzePartitions("CUSTDB", {
      keys: ["X'01'", "X'09'"],
      indexLikePrimary: true,
    });
    expect(along.databases[2]).toMatchObject({
      method: "primary",
      partitions: [
        { highKey: "01", roots: 6 },
        { highKey: "ff".repeat(9), roots: 3 },
      ],
    });
  });
});

describe("boundaries", () => {
  const weightsOf = (sizes) => () =>
    sizes.map((dataBytes, at) => ({ key: Buffer.of(at), roots: 1, prefixBytes: 0, dataBytes }));
  const sumsOf = (sizes, cuts) => {
    const ends = [...cuts.map((cut) => Number.parseInt(cut, 16) + 1), sizes.length];
    return ends.map((end, at) => sizes.slice(ends[at - 1] ?? 0, end).reduce((a, b) => a + b, 0));
  };
  const sizes = fc.array(fc.integer({ min: 1, max: 500 }), { minLength: 1, maxLength: 80 });

  it("by count are as many as asked, none empty, and within two records of even", () =>
    fc.assert(
      fc.property(sizes, fc.nat(), (all, seed) => {
        const count = 1 + (seed % all.length);
        const sums = sumsOf(all, cutByCount("DB", weightsOf(all), count));
        expect(sums).toHaveLength(count);
        expect(Math.min(...sums)).toBeGreaterThan(0);
        const even = all.reduce((a, b) => a + b) / count;
        expect(Math.max(...sums)).toBeLessThanOrEqual(even + 2 * Math.max(...all));
      }),
      { seed: 7 },
    ));

  it("by size never overfill, and leave no room for the next record", () =>
    fc.assert(
      fc.property(sizes, fc.integer({ min: 500, max: 3000 }), (all, most) => {
        const cuts = cutBySize("DB", weightsOf(all), most);
        const sums = sumsOf(all, cuts);
        expect(Math.max(...sums)).toBeLessThanOrEqual(most);
        for (const [at, cut] of cuts.entries()) {
          expect(sums[at] + all[Number.parseInt(cut, 16) + 1]).toBeGreaterThan(most);
        }
      }),
      { seed: 7 },
    ));

  it("go by size where the count would exceed 4 GB", () => {
    const dbd = { name: "DB", segments: [{ key: { bytes: 1 } }] };
    const subject = { dbd, options: { count: 2 }, existing: [], selected: [] };
    expect(boundariesOf(subject, weightsOf(Array(10).fill(2 ** 30)))).toEqual({
      method: "size",
      keys: ["01", "03", "05", "07", "ff"],
      warning: expect.stringContaining("4 GB"),
    });
  });

  it("follow PARTSIZE in megabytes", async () => {
    const { home } = await itemsHome("ITEMS", "HIDAM", range(1, 3), {}, () => 450);
    expect(owners(await home.analyzePartitions("ITEMS", { sizeMb: 1 }))).toBe(
      "ITEMS0=002 ITEMS1=FF",
    );
  });
});

describe("an analysis", () => {
  it("reads the past, and unload files in any key order", async () => {
    const { home } = await itemsHome("ITEMS", "HDAM", KEYS, {}, notes);
    const then = await home.analyzePartitions("ITEMS", { count: 4 });
    const content = Buffer.concat(await collect(home.unload("ITEMS", { format: "hd" })));
    await home.load("ITEMS", items([1]));
    const options = { count: 4 };
    expect(await home.analyzePartitions("ITEMS", { count: 4, at: `@${then.position}` })).toEqual(
      then,
    );
    const unloaded = await home.analyzeUnload("ITEMS", text(content), options);
    expect(unloaded.databases).toEqual(then.databases);
    const files = [items(KEYS.slice(30), notes), items(KEYS.slice(0, 30), notes)];
    const joined = await home.analyzeUnload("ITEMS", { name: "both", files }, options);
    expect(joined.databases).toEqual(then.databases);
  });

  it("adds an empty last partition, once", async () => {
    const { home } = await itemsHome("ITEMS", "PHDAM", KEYS, THREE);
    const plan = await home.analyzePartitions("ITEMS", { addEmpty: true, commands: true });
    expect(owners(plan)).toBe("TOP=600 ITEMS3=999");
    expect(plan.databases[0].partitions[1]).toMatchObject({ roots: 0, dsnPrefix: "T.ITEMS3" });
    await runDeck(home, plan.commands);
    await home.load("ITEMS", items(KEYS));
    await expect(home.analyzePartitions("ITEMS", { addEmpty: true })).rejects.toMatchObject(
      refusedWith("LAST_PARTITION_EMPTY"),
    );
  });

  it("uses a deleted partition's name again, but not its id", async () => {
    const { home } = await itemsHome("ITEMS", "PHIDAM", [500, 600], { ITEMS2: 100, TOP: 999 });
    const options = { partitions: ["TOP"], count: 2, commands: true };
    await expect(home.analyzePartitions("ITEMS", options)).rejects.toMatchObject(
      refusedWith("NAME_IN_USE", /ITEMS2/),
    );
    await runDeck(home, ["DELETE.PART DBD(ITEMS) PART(ITEMS2)"]);
    const [added] = (await home.analyzePartitions("ITEMS", options)).databases[0].partitions;
    expect(added).toMatchObject({ name: "ITEMS2", id: 3 });
  });

  it("plans 1,001 partitions and no more", async () => {
    const { home } = await newHome();
    await home.define([text(itemsDbd("ITEMS", "HDAM"))]);
    const keys = range(0, 1001).map((key) => `X'${key.toString(16).padStart(4, "0")}'`);
    const options = { firstSuffix: "AA", commands: true };
    const plan = await home.analyzePartitions("ITEMS", { ...options, keys: keys.slice(1) });
    expect(new Set(plan.databases[0].partitions.map(({ name }) => name)).size).toBe(1001);
    await expect(home.analyzePartitions("ITEMS", { ...options, keys })).rejects.toMatchObject(
      refusedWith("TOO_MANY_PARTITIONS"),
    );
  });

  it("says why it refuses", async () => {
    const { home } = await itemsHome("ITEMS", "PHIDAM", KEYS, THREE);
    for (const [options, code, message] of [
      [{ count: 61 }, "TOO_FEW_RECORDS", /60 different keys.*at most 60, or give KEYS/],
      [{ count: 40 }, "PARTITION_NAMES_EXHAUSTED", /FIRSTPART/],
      [{ count: 2, sizeMb: 9 }, "CONFLICTING_KEYWORDS", /PARTNUM.*PARTSIZE/],
      [{ keys: ["300", "500"] }, "NO_PARTITION_FOR_KEY", /510/],
      [{ keys: ["9", "X'F9FF'"] }, "BAD_HIGH_KEY", /twice/],
      [{ keys: ["9999"] }, "BAD_HIGH_KEY", /4 bytes/],
      [{ keys: ["X'F'"] }, "BAD_HIGH_KEY", /not hex/],
      [{ partitions: ["MID"], keys: ["150", "400"] }, "BAD_HIGH_KEY", /overlaps LOW/],
      [{ partitions: ["MID"], keys: ["300", "450"] }, "BAD_HIGH_KEY", /end them at 400/],
      [{ partitions: ["LOW", "TOP"] }, "PARTITIONS_NOT_ADJACENT", /MID/],
      [{ partitions: ["MUD"] }, "UNKNOWN_PARTITION", /MID/],
      [{ partitions: ["MID"], count: 2, orderNames: true }, "MISSING_COMPANION", /KEYSORDR/],
      [{ keys: ["1"], selection: "IHCPSEL0" }, "MISSING_COMPANION", /KEYOFF/],
      [{ dsnPrefix: "AAAAAAAA.BBBBBBBB.CCCCCCCC.DDDDDDDD" }, "BAD_VALUE", /at most 37/],
      [{ count: 4, initPart: "GENMAKS(3)" }, "UNKNOWN_KEYWORD", /^INITPART: .*GENMAX/],
    ]) {
      const asked = home.analyzePartitions("ITEMS", { ...options, commands: true });
      await expect(asked).rejects.toMatchObject(refusedWith(code, message));
    }
    await expect(
      home.analyzeUnload("ITEMS", items(KEYS), { partitions: ["MID"], count: 2 }),
    ).rejects.toMatchObject(refusedWith("NO_PARTITION_FOR_KEY", /010 lies outside/));
    const unnamed = await home.analyzePartitions("ITEMS", { count: 40 });
    expect(owners(unnamed)).toContain("(40)=");
  });
});
