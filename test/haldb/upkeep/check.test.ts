import { describe, expect, it } from "vitest";
import { occurrencesOf } from "../../../projections/image/located.js";
import { checkHaldb } from "../../../src/haldb/upkeep/check.js";
import { checkReport, exceptionsOf } from "../../../src/haldb/upkeep/check-report.js";
import { withView } from "../../../src/home/view.js";
import { dbd } from "../../support/dbds.js";
import { collect, loadFile, newHome, refusedWith, shopHome, text } from "../../support/homes.js";
import { dbrc, note, peopleHome, person, range, records } from "./people.js";

const THOROUGH = { verifyIlks: true, verifyIles: true };

const partitionIn = ({ databases }, name) =>
  databases.flatMap(({ partitions }) => partitions).find((each) => each.name === name);

const measureIn = (result, name, item) =>
  partitionIn(result, name).measures.find((each) => each.item === item);

const extract = async (home) => {
  const bytes = Buffer.concat(await collect(home.extractRootKeys("PEOPLE")));
  return Array.from({ length: bytes.length / 15 }, (_, n) => bytes.subarray(15 * n, 15 * n + 15));
};

describe("statistics", () => {
  it("counts segments, bytes and pointers", async () => {
    const { home } = await peopleHome("PHIDAM");
    const result = await home.checkHaldb("PEOPLE", THOROUGH);
    expect(result).toMatchObject({ code: 0, findings: [], skipped: [] });
    expect(result.databases.map(({ db }) => db)).toEqual(["PEOPLE", "BYNAME", "BYTAG"]);
    // A root's prefix has two twin pointers, a child pointer and an ILK; a note's a twin and a parent.
    expect(result.databases[0].segments).toMatchObject([
      { name: "PERSON", count: 30, dataBytes: 3000, prefixBytes: 30 * 22, pointers: 90 },
      { name: "NOTE", count: 60, dataBytes: 600, prefixBytes: 60 * 18, nonZeroPointers: 90 },
    ]);
    const low = partitionIn(result, "LOW");
    expect(low.ilks).toEqual({ checked: 30, invalid: 0, duplicate: 0 });
    expect(low.dataSets.map(({ letter, space }) => [letter, space?.segments])).toEqual([
      ["A", 30],
      ["L", undefined],
      ["X", undefined],
    ]);
    expect(checkReport(result)).toMatch(/Average record length: 178\n/);
  });

  it("counts the pointers that leave their block", async () => {
    const { home } = await peopleHome("PHDAM");
    await withView(home.session.familyView(undefined, "PEOPLE"), (view) => {
      const image = view.images.of("PEOPLE");
      const notes = [...occurrencesOf(image, image.schema.named("NOTE"))];
      const block = (rba) => Math.floor(rba / 512);
      const leaving = notes.flatMap(({ store, type, rba, parent }) =>
        [parent.rba, store.segments.nextTwin(type, rba)].filter(
          (to) => to !== 0 && block(to) !== block(rba),
        ),
      );
      const [, counted] = checkHaldb(view, "PEOPLE", {}).databases[0].segments;
      expect(leaving.length).toBeGreaterThan(0);
      expect(counted.pointersToOtherBlock).toBe(leaving.length);
    });
  });

  it("counts compressed data as it is stored", async () => {
    const { home } = await newHome();
    await home.registerRoutine("RUNS", "examples/routines/run-length.js");
    const source = dbd(
      "DBD NAME=PEOPLE,ACCESS=PHIDAM",
      "SEGM NAME=PERSON,PARENT=0,BYTES=100,COMPRTN=RUNS",
      "FIELD NAME=(ID,SEQ,U),START=1,BYTES=1,TYPE=X",
    );
    await home.define([text(source)]);
    await home.load("PEOPLE", loadFile(range(1, 5).map((id) => ["PERSON", person(id)])));
    const [counted] = (await home.checkHaldb("PEOPLE")).databases[0].segments;
    expect(counted).toMatchObject({ count: 5, variable: 5 });
    expect(counted.dataBytes).toBeLessThan(100);
  });

  it("refuses a database without partitions", async () => {
    const { home } = await shopHome("HDAM");
    await expect(home.checkHaldb("SHOP")).rejects.toMatchObject(refusedWith("NOT_HALDB"));
  });
});

describe("thresholds", () => {
  it("measures PHDAM roots as the root key extract shows them", async () => {
    const { home } = await peopleHome("PHDAM");
    const low = (await extract(home)).filter((record) => record.readUInt16BE() === 1);
    expect(low.map((record) => record[14]).sort((a, b) => a - b)).toEqual(range(1, 10));
    // Block 0 is VSAM's and block 1 the bitmap, which leaves two blocks of two anchor points.
    const blockOf = (record) => Math.floor(record.readUInt32BE(4) / 512) - 1;
    const used = new Set(low.map((record) => record.readUInt32BE(10))).size;
    const expected = {
      RAPUSE: [used, 4],
      SYNONYM: [10 - used, 10],
      ROOTHOME: [low.filter((each) => blockOf(each) !== each.readUIntBE(10, 3)).length, 10],
      ROOTOVFL: [low.filter((each) => blockOf(each) > 2).length, 10],
    };
    for (const [item, [detail, total]] of Object.entries(expected)) {
      const value = Math.floor((100 * detail) / total);
      const judged = async (levels, minRoots) => {
        const result = await home.checkHaldb("PEOPLE", {
          thresholds: { [item]: levels },
          minRoots,
        });
        return measureIn(result, "LOW", item);
      };
      expect(await judged([value - 1, 0])).toMatchObject({ detail, total, crossed: "warning" });
      expect((await judged([1, value - 1], 30)).crossed).toBe("critical");
      if (value < 100) expect((await judged([value, value])).crossed).toBeUndefined();
      const silenced = (await judged([1, 2], 31)).crossed === undefined;
      expect(silenced).toBe(item.startsWith("ROOT"));
    }
  });

  it("finds split segments and scattered free space, but not in the past", async () => {
    const { home } = await peopleHome("PHIDAM");
    const path = (id, tag) => [
      { segment: "PERSON", key: Buffer.from([id]) },
      { segment: "NOTE", key: Buffer.from([tag]) },
    ];
    const thresholds = { SPLIT: [5, 20], AVGFSE: [1, 5] };
    const before = await home.checkHaldb("PEOPLE", { thresholds });
    await home.update("PEOPLE", [
      ...[1, 4, 7].map((id) => ({ op: "replace", path: path(id, 1), data: note(1, 300) })),
      ...range(11, 20).map((id) => ({ op: "delete", path: path(id, 1) })),
    ]);
    const after = await home.checkHaldb("PEOPLE", { thresholds });
    expect(after.code).toBe(4);
    expect(measureIn(after, "LOW", "SPLIT")).toMatchObject({ detail: 3, total: 20, value: 15 });
    expect(measureIn(after, "MID", "AVGFSE").crossed).toBe("warning");
    expect(exceptionsOf(after)).toContain("LOW: SPLIT is 15% (warning); reorganize");
    expect(after.databases[0].measures).toContainEqual(
      expect.objectContaining({ item: "SPLIT", detail: 3, total: 50, crossed: "warning" }),
    );
    expect(before.code).toBe(0);
    expect(await home.checkHaldb("PEOPLE", { thresholds, at: `@${before.position}` })).toEqual(
      before,
    );
  });

  it("warns of a small partition and of a large data set", async () => {
    const { home } = await peopleHome("PHDAM");
    await dbrc(home, "CHANGE.PART DBD(PEOPLE) PART(TOP) BLOCKSZE(32768) HIBLOCK(80)");
    await home.load("PEOPLE", records(range(1, 30)), { copy: false });
    const small = await home.checkHaldb("PEOPLE", {
      thresholds: { SPACE: [1, 2], "4GBWARN": [2, 3] },
    });
    expect(exceptionsOf(small)).toEqual([
      "LOW: SPACE is 0.0 MB (warning); merge it with a neighbour",
      "MID: SPACE is 0.0 MB (warning); merge it with a neighbour",
      "TOP: 4GBWARN is 2.5 MB (warning); split the partition",
      "TOP: SPACE is 2.5 MB (critical); split the partition",
    ]);
    const large = await home.checkHaldb("PEOPLE", { thresholds: { "8GBWARN": [0, 2] } });
    expect(exceptionsOf(large)).toEqual(["TOP: 8GBWARN is 2.5 MB (critical); split the partition"]);
  });

  it("counts the index pointers that a reorganization left stale", async () => {
    const { home } = await peopleHome("PHIDAM");
    await home.reorganize("PEOPLE", { partition: "MID" });
    const result = await home.checkHaldb("PEOPLE", {
      thresholds: { PTRHEAL: [20, 60] },
      ...THOROUGH,
    });
    expect(result).toMatchObject({ code: 4, findings: [] });
    expect(measureIn(result, "TAG1", "PTRHEAL")).toMatchObject({
      detail: 20,
      value: 33,
      crossed: "warning",
    });
  });

  it.each([
    [{ ROOTHOM: [1, 2] }, /ROOTHOME/],
    [{ SPLIT: [1, 100] }, /0 to 99/],
    [{ SPLIT: [9, 5] }, /lower level first/],
    [{ "4GBWARN": [1, 2], "8GBWARN": [1, 2] }, /exclude/],
  ])("refuses %j", async (thresholds, message) => {
    const { home } = await shopHome("PHDAM");
    await expect(home.checkHaldb("SHOP", { thresholds })).rejects.toThrow(message);
  });
});

describe("findings", () => {
  it("finds the roots that a moved high key has stranded", async () => {
    const { home } = await peopleHome("PHIDAM");
    await dbrc(home, "CHANGE.PART DBD(PEOPLE) PART(LOW) KEYSTRNG(X'07')");
    const result = await home.checkHaldb("PEOPLE", THOROUGH);
    expect(result).toMatchObject({ code: 8, skipped: ["iles"] });
    expect(result.databases[0].partitions.map((each) => each.selectionErrors)).toEqual([3, 0, 0]);
    const strays = (await extract(home)).filter((at) => at.readUInt16BE() !== at.readUInt16BE(8));
    expect(strays.map((record) => record[14])).toEqual([8, 9, 10]);
  });

  const overwrite = ({ store, type, rba }, offset, bytes) =>
    store.segments
      .spaceOf(type)
      .dataSet.change(Math.floor(rba / 512))
      .bytes.set(bytes, (rba % 512) + offset);
  const setIlk = (at, ilk) => overwrite(at, at.type.prefix.ilk, ilk);
  const ilkOf = ({ store, type, rba }) => store.segments.ilk(type, rba);

  it.each([
    ["DUPLICATE_ILK", 8, "verifyIlks", ({ notes }) => setIlk(notes.at(-1), ilkOf(notes[0]))],
    ["INVALID_ILK", 4, "verifyIlks", ({ notes }) => setIlk(notes[0], [0, 0, 0, 2, 0, 1, 0, 2])],
    ["INVALID_ILK", 4, "verifyIlks", ({ notes }) => setIlk(notes[0], [0, 0, 0, 2, 0, 4, 0, 1])],
    [
      "BAD_REFERENCE",
      8,
      "verifyIles",
      ({ roots: [{ store, type, rba }] }) => store.references.removed(type, rba),
    ],
    [
      "MISSING_TARGET",
      8,
      "verifyIles",
      ({ image, roots: [{ path }] }) =>
        image.apply({ type: "SegmentDeleted", data: { db: "PEOPLE", path } }),
    ],
    [
      "WRONG_ANCHOR",
      8,
      undefined,
      ({ roots: [root] }) => {
        const { roots } = root.store;
        const key = range(0, 255).find((each) => roots.anchorFor(Buffer.from([each])) !== 0);
        const first = { ...root, rba: [...roots.all()][0] };
        const chained = roots.anchorFor(root.store.segments.key(root.type, first.rba));
        expect(chained).toBe(0);
        overwrite(first, root.type.prefix.bytes, [key]);
      },
    ],
    [
      "BAD_POINTER",
      12,
      undefined,
      ({ notes: [first] }) => overwrite(first, first.type.prefix.twinForward, [0, 0, 0, 6]),
    ],
  ])("finds a planted %s, and ends with %i", async (code, returnCode, option, plant) => {
    const { home } = await peopleHome("PHDAM");
    await withView(home.session.familyView(undefined, "PEOPLE"), (view) => {
      const image = view.images.of("PEOPLE");
      const all = (name) => [...occurrencesOf(image, image.schema.named(name))];
      plant({ image, roots: all("PERSON"), notes: all("NOTE") });
      const result = checkHaldb(view, "PEOPLE", option ? { [option]: true } : THOROUGH);
      expect(result.findings[0].code).toBe(code);
      expect(result.code).toBe(returnCode);
      expect(checkReport(result)).toContain("Partition LOW");
      if (option) expect(checkHaldb(view, "PEOPLE", {}).code).toBe(0);
      if (code === "WRONG_ANCHOR") expect(partitionIn(result, "LOW").randomizerErrors).toBe(1);
    });
  });
});
