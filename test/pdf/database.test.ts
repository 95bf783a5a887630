import { describe, expect, it } from "vitest";
import { storeData } from "../support/dbds.js";
import {
  collect,
  deleteProjections,
  loadFile,
  newHome,
  refusedWith,
  reopen,
  text,
} from "../support/homes.js";
import {
  expectSound,
  linesOf,
  ORGANIZATIONS,
  primaryIndex,
  rootsIn,
  shop,
  sources,
  story,
} from "./shop.js";

const stores = (count) =>
  loadFile(Array.from({ length: count }, (_, at) => ["STORE", storeData(at)]));
const unloaded = async (home) => text(Buffer.concat(await collect(home.unload("SHOP"))));

describe.each(ORGANIZATIONS)("PDF %s", (access) => {
  it("follows the model through updates, the past, a reload and a rebuild", async () => {
    const { home, directory, model, change } = await story(access, {
      indexed: access !== "SHISAM",
    });
    const position = await change(150);
    const earlier = model.lines();
    await change(150);
    await expectSound(home, model);
    expect(await linesOf(home, `@${position}`)).toEqual(earlier);
    expect((await rootsIn(home)).filter(Boolean).length).toBeGreaterThan(1);

    await home.load("SHOP", await unloaded(home));
    await change(50);
    const { imageDigest } = await expectSound(home, model);
    await home.close();
    deleteProjections(directory);
    const again = reopen(directory);
    await again.rebuild();
    expect((await again.check("SHOP")).imageDigest).toBe(imageDigest);
  });

  it("is refused by the Online Reorganization Facility", async () => {
    const { home } = await story(access);
    await expect(home.reorganize("SHOP")).rejects.toMatchObject(
      refusedWith("PDF_UNSUPPORTED", /SHOP is a PDF database.*Online Reorganization Facility/),
    );
  });
});

describe("placement", () => {
  async function loaded(statements, count, routines = {}) {
    const { home } = await newHome();
    for (const [name, source] of Object.entries(routines))
      await home.registerRoutine(name, text(source, "routine.js"));
    await home.define(sources(statements));
    await home.load("SHOP", stores(count));
    return home;
  }
  const near = (counts) => counts.map((count) => Math.round(count / 100));

  it("includes the high key in its partition", async () => {
    expect(await rootsIn(await loaded(shop("SHISAM"), 50))).toEqual([17, 16, 17]);
  });

  it("shares roots by ROOT under a single-stage randomizer, and evenly under a DBE one", async () => {
    expect(near(await rootsIn(await loaded(shop("HDAM"), 1000)))).toEqual([1, 3, 6]);
    const twoStage = shop("HDAM", { randomizer: "DBEHDC44" });
    expect(near(await rootsIn(await loaded(twoStage, 900)))).toEqual([3, 3, 3]);
  });

  it.each([
    ["MODULO", [20, 60, 120]],
    ["DBEMOD", [67, 67, 66]],
  ])("asks the registered randomizer %s", async (randomizer, expected) => {
    const source =
      "export function randomize(key, { anchors }) { return (key[0] * 256 + key[1]) % anchors; }";
    expect(
      await rootsIn(await loaded(shop("HDAM", { randomizer }), 200, { [randomizer]: source })),
    ).toEqual(expected);
  });

  it.each(["HDAM", "HISAM"])("lets the PARTDBD routine go first in %s", async (access) => {
    const limits = Array(3).fill(access === "HDAM" ? ",ROOT=5" : "");
    const statements = shop(access, { limits }).toSpliced(1, 0, "PARTDBD PSNAME=ODDEVEN");
    await expect(loaded(statements, 0)).rejects.toMatchObject(
      refusedWith("UNKNOWN_ROUTINE", /ODDEVEN/),
    );
    const ODDEVEN =
      "export function select(key, partitions) { return partitions[2 * (key[1] % 2)].name; }";
    const home = await loaded(statements, 21, { ODDEVEN });
    await home.update("SHOP", [{ op: "insert", path: [], segment: "STORE", data: storeData(99) }]);
    expect(await rootsIn(home)).toEqual([11, 0, 11]);
  });

  it("keeps the boundaries of a database that holds data", async () => {
    const home = await loaded(shop("SHISAM"), 50);
    const moved = sources(shop("SHISAM", { limits: [",HIGHKEY=X'0004'", ""] }));
    await expect(home.define(moved)).rejects.toMatchObject(refusedWith("DEFINITION_IN_USE"));
    const file = await unloaded(home);
    await home.load("SHOP", text(""));
    await home.define(moved);
    await home.load("SHOP", file);
    expect(await rootsIn(home)).toEqual([5, 45]);
  });
});

describe("RECON", () => {
  it("takes an INIT.DBDS for each data set, and misses one that is left out", async () => {
    const { home } = await newHome();
    await home.define(sources(shop("SHISAM")), { register: false });
    await home.load("SHOP", stores(50));
    const dbds = (n) => ` INIT.DBDS DBD(SHOP) DDN(SHOPA${n}) DSN(P.SHOP${n}) GENMAX(3)\n`;
    await home.dbrc(text(` INIT.DB DBD(SHOP)\n${dbds(1)}${dbds(2)}`));
    await expect(home.copy("SHOP")).rejects.toMatchObject(refusedWith("RECON_DISAGREES", /SHOPA3/));
    await home.dbrc(text(dbds(3)));
    expect((await home.copy("SHOP")).copies.map(({ ddn }) => ddn)).toEqual([
      "SHOPA1",
      "SHOPA2",
      "SHOPA3",
    ]);
  });

  it.each([
    ["partitioned", primaryIndex(), ["SHOPA2", "SHOPB2", "SHOPX2"]],
    ["whole", primaryIndex([]), ["SHOPA2", "SHOPB2"]],
  ])("copies one partition, with a %s primary index", async (_, index, ddns) => {
    const { home } = await story("HIDAM", { index });
    const { copies } = await home.copy("SHOP", { partition: "SHOPA2" });
    expect(copies.map(({ ddn }) => ddn)).toEqual(ddns);
  });
});

describe("migration to HALDB", () => {
  it.each(["HDAM", "HIDAM", "HISAM"])("converts %s online, and undoes that", async (access) => {
    const { home, model, change } = await story(access);
    await change(200);
    const before = await rootsIn(home);
    await home.convert("SHOP", { count: 2, online: true });
    expect((await home.dbdSource("SHOP")).source).toMatch(/ACCESS=\(PHI?DAM/);
    expect(await rootsIn(home)).toHaveLength(2);
    await expectSound(home, model);
    await home.undoConversion("SHOP");
    expect(await rootsIn(home)).toEqual(before);
    await change(20);
    await expectSound(home, model);
  });

  it("unloads every partition with MIGRATE, for a HALDB in another home", async () => {
    const { home, model, change } = await story("HIDAM", { indexed: true });
    await change(200);
    const { home: other } = await newHome();
    const converted = await home.convertDbd("SHOP");
    await other.define(
      converted.sources.map(({ source }) => text(source)),
      { highKeys: ["0018"] },
    );
    const loadedInto = [];
    for (const range of [{ toKey: "0018" }, { fromKey: "0019" }]) {
      const file = Buffer.concat(await collect(home.unloadForMigration("SHOP", range)));
      const { partitions, warnings } = await other.load("SHOP", text(file));
      expect(warnings).toEqual([]);
      loadedInto.push(partitions);
    }
    expect(loadedInto[1]).toEqual(["SHOP02"]);
    await expectSound(other, model);
  });
});

describe("the high-keys report", () => {
  it("gives operands that divide the database as it says", async () => {
    const { home, change } = await story("HIDAM", { index: primaryIndex([]) });
    await change(300);
    const { partitions } = await home.pdfHighKeys("SHOP", { count: 4 });
    const limits = partitions.map(({ operand }) => (operand ? `,HIGHKEY=${operand}` : ""));
    const { home: other } = await newHome();
    await other.define(sources(shop("HIDAM", { limits }), primaryIndex([])));
    await other.load("SHOP", await unloaded(home));
    expect(partitions).toHaveLength(4);
    expect(await rootsIn(other)).toEqual(partitions.map(({ roots }) => roots));
  });

  it("does not cut HIDAM at a key that would become reserved", async () => {
    const { home } = await story("HIDAM");
    await home.load("SHOP", stores(512));
    const { partitions } = await home.pdfHighKeys("SHOP", { count: 2 });
    expect(["00fe", "0100"]).toContain(partitions[0].highKey);
    await expect(home.pdfHighKeys("SHOP", { count: 64 })).rejects.toMatchObject(
      refusedWith("TOO_MANY_PARTITIONS", /allow 63/),
    );
  });

  it("offers no flag that it lacks when there are too few records", async () => {
    const { home } = await story("HIDAM");
    await home.load("SHOP", stores(1));
    await expect(home.pdfHighKeys("SHOP", { count: 2 })).rejects.toMatchObject(
      refusedWith("TOO_FEW_RECORDS", /has 1 key .*; ask for at most 1$/),
    );
  });

  it("refuses HDAM", async () => {
    const { home } = await story("HDAM");
    await expect(home.pdfHighKeys("SHOP")).rejects.toMatchObject(
      refusedWith("PDF_UNSUPPORTED", /ROOT/),
    );
  });
});
