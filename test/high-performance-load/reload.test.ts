import { describe, expect, it } from "vitest";
import { codePage } from "../../src/formats/text/code-page.js";
import { cards, insertStore, storeData } from "../support/dbds.js";
import {
  collect,
  contentOf,
  headOf,
  hex,
  loadFile,
  refusedWith,
  shopHome,
  text,
} from "../support/homes.js";
import { expectSameAfterReplay, label, records, shelf, store, unloadOf } from "./support.js";

const asContent = (segments) => segments.map(([name, data]) => `${name} ${hex(data)}`);
const overflow = ({ statistics }) =>
  statistics[0].segments.slice(0, 2).map((type) => type.inOverflow);

describe("placement", () => {
  it("counts a record against the byte limit", async () => {
    const made = await shopHome("HDAM");
    const load = (options) => made.home.reload("SHOP", loadFile(records(1, 4)), options);
    // A root takes 48 bytes. A SHELF takes 74, or 22 at its DBD minimum.
    expect(overflow(await load({ actualLengths: true }))).toEqual([0, 2]);
    expect(overflow(await load({}))).toEqual([0, 0]);
    expect(overflow(await load({ byteLimit: 1 }))).toEqual([0, 4]);
    expect(overflow(await load({ byteLimit: 0, actualLengths: true }))).toEqual([0, 0]);
    expect(overflow(await load({ byteLimit: 122, actualLengths: true }))).toEqual([0, 3]);
    await expectSameAfterReplay(made);
  });

  it("searches the neighbours of a full home block as far as it is told", async () => {
    const made = await shopHome("HDAM");
    const spilt = async (search) =>
      overflow(
        await made.home.reload("SHOP", loadFile(records(1, 20)), { search, byteLimit: 0 }),
      )[1];
    // Beside FRSPC, the home block has room for 5 of them and each of the other two for 6.
    expect([await spilt(0), await spilt(3)]).toEqual([15, 3]);
    const [near, backward] = [await spilt(1), await spilt(-1)];
    expect([9, 15]).toContain(backward);
    expect(near).toBeLessThanOrEqual(Math.min(backward, 9));
    await expectSameAfterReplay(made);
  });

  it("fills free space on request, and keeps a bitmap threshold through updates", async () => {
    const made = await shopHome("HIDAM");
    const group = async (options) =>
      (await made.home.reload("SHOP", loadFile(records(30)), options)).statistics[0].groups[0];
    const usual = await group({});
    const dense = await group({ freeSpace: false, bitmapThresholds: [20] });
    expect(usual.blocks.empty).toBeGreaterThan(0);
    expect(dense.blocks.empty).toBe(0);
    expect([usual.bitmapThresholdBytes, dense.bitmapThresholdBytes]).toEqual([104, 20]);
    await made.home.workload("SHOP", { updates: 60, seed: 1 });
    await expectSameAfterReplay(made);
  });

  it.each(["HDAM", "HIDAM", "PHDAM", "PHIDAM"])(
    "sorts %s into one image from any order",
    async (access) => {
      const digests = [];
      for (const order of [
        [1, 2, 3, 20, 40, 41],
        [41, 3, 20, 1, 40, 2],
      ]) {
        const made = await shopHome(access);
        const segments = order.flatMap((key) => [store(key), shelf(key), label(key)]);
        await made.home.reload("SHOP", loadFile(segments), { sort: true });
        digests.push((await made.home.check("SHOP")).imageDigest);
        if (digests.length === 2) await expectSameAfterReplay(made);
      }
      expect(digests[1]).toBe(digests[0]);
    },
  );
});

describe("key errors", () => {
  const faulty = [store(1), shelf(5), label(1), shelf(2), label(2), shelf(7), store(2)];

  it("sets a segment aside with its dependents", async () => {
    const { home } = await shopHome("HIDAM");
    const input = loadFile([...faulty, store(2, 9), shelf(1), store(1), store(3)]);
    const result = await home.reload("SHOP", input, { keyErrors: "save" });
    expect(await contentOf(home, "SHOP")).toEqual(
      asContent([store(1), shelf(5), label(1), shelf(7), store(2), store(3)]),
    );
    expect(result.keyErrors.map(({ where, fault }) => `${where} ${fault}`)).toEqual([
      "load.jsonl:4 out of order",
      "load.jsonl:8 duplicate",
      "load.jsonl:10 out of order",
    ]);
    expect(result.setAside.map(({ segment }) => segment).join()).toBe(
      "SHELF,LABEL,STORE,SHELF,STORE",
    );
    expect(result.setAside[1].path.map(({ key }) => key)).toEqual(["0001", "02"]);
    await expect(
      home.reload("SHOP", input, { keyErrors: "save", maxKeyErrors: 2 }),
    ).rejects.toMatchObject(refusedWith("TOO_MANY_KEY_ERRORS", /^load.jsonl:10:/));
  });

  it("finds a randomized root's duplicate anywhere", async () => {
    const { home } = await shopHome("HDAM");
    const input = loadFile([store(2), store(1), store(2, 9)]);
    expect((await home.reload("SHOP", input, { keyErrors: "save" })).setAside).toMatchObject([
      { data: hex(storeData(2, 9)) },
    ]);
  });

  it("accepts twins into key order, but no duplicate and no fault of hierarchy", async () => {
    const { home } = await shopHome("HIDAM");
    const accept = (segments) => home.reload("SHOP", loadFile(segments), { keyErrors: "accept" });
    await accept(faulty);
    for (const [segments, code] of [
      [[store(1), shelf(2), shelf(3), shelf(2)], "DUPLICATE_KEY"],
      [[store(2), store(1)], "OUT_OF_SEQUENCE"],
      [[store(1), ["OWNER", Buffer.alloc(1)], shelf(1)], "OUT_OF_SEQUENCE"],
      [[store(1), label(1)], "OUT_OF_SEQUENCE"],
    ])
      await expect(accept(segments)).rejects.toMatchObject(refusedWith(code));
    expect(await contentOf(home, "SHOP")).toEqual(
      asContent([store(1), shelf(2), label(2), shelf(5), label(1), shelf(7), store(2)]),
    );
  });
});

describe("an exit", () => {
  const input = loadFile([store(1), shelf(1), label(1), shelf(2), shelf(3), store(2), shelf(4)]);

  it("replaces, deletes and places, and a replay does without it", async () => {
    const made = await shopHome("HDAM");
    const exit = ({ segment, data }) => {
      if (segment === "STORE") return data[1] === 1 ? storeData(1, 7) : 16;
      return segment === "SHELF" && data[2] === 2 ? 12 : 0;
    };
    const result = await made.home.reload("SHOP", input, { exit });
    expect(result.input.SHELF).toMatchObject({ read: 4, deletedByExit: 2 });
    expect(overflow(result)).toEqual([1, 1]);
    expect((await contentOf(made.home, "SHOP")).sort()).toEqual(
      asContent([store(1, 7), shelf(1), label(1), store(2), shelf(4)]).sort(),
    );
    await expectSameAfterReplay(made);
  });

  it("starts new blocks, and changes nothing when it is at fault", async () => {
    const { home } = await shopHome("HIDAM");
    const { statistics } = await home.reload("SHOP", input, { exit: () => 20 });
    expect(statistics[0].segments[1].pointers[0]).toMatchObject({ sameBlock: 0, otherBlock: 2 });
    const head = await headOf(home);
    for (const [exit, code] of [
      [({ segment }) => (segment === "SHELF" ? 8 : 0), "EXIT_CONFLICT"],
      [() => 16, "EXIT_CONFLICT"],
      [() => 5, "EXIT_FAILED"],
      [() => JSON.parse("{"), "EXIT_FAILED"],
      [() => Buffer.alloc(99), "BAD_LENGTH"],
    ])
      await expect(home.reload("SHOP", input, { exit })).rejects.toMatchObject(
        refusedWith(code, /^load.jsonl:\d/),
      );
    expect(await headOf(home)).toBe(head);
  });
});

it("reads user headers, and pads short segments", async () => {
  const { home } = await shopHome("HIDAM");
  const record = (name, key, data) => {
    const header = [0, 13 + key.length, ...codePage().encode(name.padEnd(8)), 0, 0, 0, ...key];
    return Buffer.from([0, 4 + header.length + data.length, 0, 0, ...header, ...data]);
  };
  const file = Buffer.concat([record("STORE", [0, 1], [0, 1]), record("SHELF", [3], shelf(3)[1])]);
  const options = { userHeader: ["HDRLEN", "SEGNAME", "FILLER03", "SEGKEY"], pad: 0x40 };
  await home.reload("SHOP", text(file), options);
  expect(await contentOf(home, "SHOP")).toEqual(asContent([store(1, 0x40), shelf(3)]));
  await expect(home.reload("SHOP", text(file.subarray(0, -1)), options)).rejects.toMatchObject(
    refusedWith("UNLOAD_TRUNCATED", /record 2/),
  );
});

describe("a HALDB", () => {
  async function stocked() {
    const made = await shopHome("PHIDAM");
    await made.home.update(
      "SHOP",
      [1, 17, 40].map((number) => insertStore(number)),
    );
    const names = (await made.home.reconOf("SHOP")).partitions.map(({ name }) => name);
    return { ...made, names };
  }

  it("empties only the partitions that it is told to", async () => {
    const made = await stocked();
    const { home, names } = made;
    const load = (options) => home.reload("SHOP", loadFile([store(2)]), options);
    const left = await load({ initialize: "none" });
    expect(left.conditions.map(({ code }) => code)).toEqual(["PARTITION_LEFT", "PARTITION_LEFT"]);
    expect(await contentOf(home, "SHOP")).toEqual(asContent([store(2), store(17), store(40)]));
    await expect(load({ partition: [names[1]] })).rejects.toMatchObject(
      refusedWith("PARTITION_NOT_EMPTY"),
    );
    await load({ initialize: "listed", partition: names.slice(0, 2) });
    expect(await contentOf(home, "SHOP")).toEqual(asContent([store(2), store(40)]));
    await load({});
    const stray = await home.reload("SHOP", loadFile([store(41)]), { partition: [names[1]] });
    expect(stray.conditions).toMatchObject([{ code: "PARTITION_UNEXPECTED" }]);
    expect(await contentOf(home, "SHOP")).toEqual(asContent([store(2), store(41)]));
    await expectSameAfterReplay(made);
  });

  it("keeps the ILKs that an input brings, unless new ones are asked for", async () => {
    const source = (await stocked()).home;
    const withIlks = text(Buffer.concat(await collect(source.unloadWithNewIlks("SHOP"))));
    const imageOf = async (input, options) => {
      const { home } = await shopHome("PHIDAM");
      await home.reload("SHOP", input, options);
      return (await home.check("SHOP")).imageDigest;
    };
    const fresh = await imageOf(await unloadOf(source));
    expect(await imageOf(withIlks)).not.toBe(fresh);
    expect(await imageOf(withIlks, { newIlks: true })).toBe(fresh);
  });

  it("looks for later updates only in the partitions that it replaces", async () => {
    const { home, names } = await stocked();
    const unloadedAt = `@${await headOf(home)}`;
    const [first, second] = [
      await unloadOf(home, { partition: [names[0]] }),
      await unloadOf(home, { partition: [names[1]] }),
    ];
    await home.update("SHOP", [insertStore(18)]);
    expect((await home.reload("SHOP", first, { unloadedAt })).warnings).toEqual([]);
    await expect(home.reload("SHOP", second, { unloadedAt })).rejects.toMatchObject(
      refusedWith("UPDATED_SINCE_UNLOAD"),
    );
  });
});

it("takes a load program's inserts, and answers each with a status", async () => {
  const made = await shopHome("HIDAM");
  const senseg = [
    "STORE,PARENT=0",
    "SHELF,PARENT=STORE",
    "LABEL,PARENT=SHELF",
    "OWNER,PARENT=STORE",
  ];
  const psb = cards(
    "PCB TYPE=DB,DBDNAME=SHOP,KEYLEN=3,PROCOPT=L",
    ...senseg.map((each) => `SENSEG NAME=${each}`),
    "PSBGEN PSBNAME=FILL,LANG=COBOL",
    "END",
  );
  await made.home.define([text(psb)]);
  const results = [];
  const load = { bitmapThresholds: [30], onLoaded: (result) => results.push(result) };
  const program = await made.home.schedule("FILL", { load });
  const inserts = [store(2), store(2), store(1), label(1), ["OWNER", Buffer.alloc(1)], shelf(1)];
  const statuses = await program.unit((pcbs) => [
    ...inserts.map(([name, data]) => pcbs.get().isrt(data, name).status),
    pcbs.get().gn().status,
  ]);
  await program.end();
  expect(statuses).toEqual(["  ", "LB", "LC", "LD", "  ", "LE", "AM"]);
  expect(results).toMatchObject([{ segments: { STORE: 1, OWNER: 1 } }]);
  expect(results[0].statistics[0].groups[0].bitmapThresholdBytes).toBe(30);
  await expectSameAfterReplay(made);
});
