import { expect, it } from "vitest";
import { checkDefinitions } from "../../../src/index.js";
import { collect, contentOf, headOf, newHome, refusedWith } from "../../support/homes.js";
import { Model } from "../../support/model.js";
import { sample, withoutSamples } from "../../support/samples.js";
import { expectSoundAndRebuilt, Modelled, modelledShop, partitionNames } from "./support.js";

async function convertSplitAndMerge(program) {
  const { home, db } = program;
  const step = async (job, count) => {
    const result = await program.during(job);
    expect(result.captured).toBe(result.applied);
    await program.expectEqual();
    const names = await partitionNames(home, db);
    expect(names).toHaveLength(count);
    return { names, captured: result.captured };
  };
  const converted = await step((online) => home.convert(db, { ...online, count: 3 }), 3);
  expect(converted.captured).toBeGreaterThan(0);
  // How many changes fall into a job depends on timing, so any one partition may have been emptied.
  const byRecords = (await home.check(db)).partitions.toSorted(
    (a, b) => b.statistics.records - a.statistics.records,
  );
  const partitions = [byRecords[0].name];
  const { names } = await step((on) => home.maintain(db, { ...on, partitions, count: 2 }), 4);
  await step((on) => home.maintain(db, { ...on, partitions: names.slice(0, 3), count: 1 }), 2);
}

it.skipIf(withoutSamples)(
  "converts, splits and merges the carddemo database under load",
  async () => {
    const made = await newHome();
    const { home } = made;
    const sources = ["DBPAUTP0", "DBPAUTX0"].map((name) => sample(`carddemo/dbd/${name}.dbd`));
    await home.define(sources);
    const unload = sample("carddemo/unload/AWS.M2.CARDDEMO.IMSDATA.DBPAUTP0.dat");
    const at = `@${(await home.load("DBPAUTP0", unload)).position}`;
    const model = new Model((await checkDefinitions(sources)).definitions[0]);
    let root = model.top;
    for await (const { segment, data, level } of home.segments("DBPAUTP0")) {
      model.insert(level === 1 ? model.top : root, segment, Buffer.from(data));
      if (level === 1) root = model.top.children.at(-1);
    }
    const loaded = await contentOf(home, "DBPAUTP0");
    expect(loaded).toHaveLength(224);

    await convertSplitAndMerge(new Modelled(home, "DBPAUTP0", model));

    expect(await contentOf(home, "DBPAUTP0", at)).toEqual(loaded);
    expect(await home.check("DBPAUTP0", { at })).toMatchObject({ ok: true });
    await expectSoundAndRebuilt(made, ["DBPAUTP0"]);
  },
);

it.each(["HDAM", "HIDAM", "HISAM"])("converts, splits, merges and undoes %s", async (access) => {
  const made = await modelledShop(access);
  const { home, shop } = made;
  const registration = async () =>
    (await home.reconOf("SHOP")).dataSets.map(({ ddn, dsn }) => [ddn, dsn]);
  const before = await registration();
  await convertSplitAndMerge(shop);
  await home.recover("SHOP");
  await shop.expectEqual();

  await home.undoConversion("SHOP");
  expect(await registration()).toEqual(before);
  await shop.commit(20);
  await home.recover("SHOP");
  await shop.expectEqual();
  await expectSoundAndRebuilt(made, ["SHOP"]);
});

it("keeps writers out offline, and leaves stopped what was stopped", async () => {
  const { home, shop } = await modelledShop("HDAM");
  const stopped = refusedWith("AUTHORIZATION_PROHIBITED");
  const update = () => home.workload("SHOP", { updates: 1 });
  await home.convert("SHOP", {
    count: 2,
    meanwhile: () => expect(update()).rejects.toMatchObject(stopped),
  });
  await shop.commit();
  await home.command("/DBR DB SHOP");
  await home.maintain("SHOP", { count: 3 });
  await expect(update()).rejects.toMatchObject(stopped);
  await home.command("/START DB SHOP");
  await shop.commit();
  await shop.expectEqual();
});

it("adds an empty partition", async () => {
  const made = await modelledShop("PHIDAM");
  await made.shop.during((online) => made.home.maintain("SHOP", { ...online, addEmpty: true }));
  expect(await partitionNames(made.home, "SHOP")).toHaveLength(4);
  await made.shop.expectEqual();
  await expectSoundAndRebuilt(made, ["SHOP"]);
});

it("shows only real changes in diff and history, and offers no recovery across", async () => {
  const { home, shop } = await modelledShop("HIDAM");
  const from = `@${await headOf(home)}`;
  await shop.commit(30);
  const updated = `@${await headOf(home)}`;
  const history = () => collect(home.history("SHOP", Buffer.from([0, 0x11])));
  const [changes, story] = [await collect(home.diff("SHOP", { from })), await history()];
  await home.convert("SHOP", { count: 3 });
  const copied = `@${(await home.copy("SHOP")).position}`;
  const { position } = await home.maintain("SHOP", { count: 1 });

  expect(await collect(home.diff("SHOP", { from: updated }))).toEqual([]);
  expect(new Set(await collect(home.diff("SHOP", { from })))).toEqual(new Set(changes));
  expect(await history()).toEqual(story);
  for (const to of [updated, copied]) {
    await expect(home.recover("SHOP", { to })).rejects.toMatchObject(
      refusedWith("PARTITIONS_CHANGED", /--at/),
    );
  }
  const takeover = (await collect(home.events({ type: "TakeoverCommitted" }))).at(-1);
  expect((await home.points("SHOP")).spans).toEqual([{ from: takeover.time, to: null }]);
  const content = await shop.content();
  await shop.commit(10);
  await home.recover("SHOP", { to: `@${position}` });
  expect(await shop.content()).toEqual(content);
});

it("backs a job out across a maintenance, and refuses to across a conversion", async () => {
  const { home, shop } = await modelledShop("HDAM");
  const early = await home.workload("SHOP", { updates: 5 });
  await home.convert("SHOP", { count: 2 });
  await expect(home.backOut(early.job)).rejects.toMatchObject(refusedWith("BACKOUT_CONFLICT"));
  const content = await shop.content();
  const { job } = await home.workload("SHOP", { updates: 20, seed: 4 });
  await home.maintain("SHOP", { count: 3 });
  await home.backOut(job);
  expect(await shop.content()).toEqual(content);
});

it("converts under the exit IHCPSEL0, gives it other strings, and undoes that", async () => {
  const made = await modelledShop("HIDAM");
  const { home, shop } = made;
  const exit = { selection: "IHCPSEL0", keyOffset: 1, keyLength: 1 };
  await shop.during((on) => home.convert("SHOP", { ...on, ...exit, keys: ["X'10'", "X'FF'"] }));
  const keys = ["X'08'", "X'20'", "X'FF'"];
  await shop.during((online) => home.maintain("SHOP", { ...online, ...exit, keys }));
  expect(await partitionNames(home, "SHOP")).toHaveLength(3);
  await shop.expectEqual();
  await home.undoConversion("SHOP");
  await expect(home.undoConversion("SHOP")).rejects.toMatchObject(
    refusedWith("NOT_HALDB", /no conversion to undo/),
  );
  await shop.expectEqual();
  await expectSoundAndRebuilt(made, ["SHOP"]);
});

it("refuses what cannot be done, and logs nothing", async () => {
  const { home } = await modelledShop("PHIDAM");
  const head = await headOf(home);
  const [first] = await partitionNames(home, "SHOP");
  const refusals = [
    [() => home.convert("SHOP"), refusedWith("ALREADY_HALDB")],
    [() => home.undoConversion("SHOP"), refusedWith("NEVER_CONVERTED")],
    [() => home.maintain("SHOP", { online: true, copy: false }), refusedWith("OFFLINE_ONLY")],
    [() => home.maintain("SHOP", { count: 900 }), { exitCode: 8 }],
    [() => home.maintain("SHOP", { keys: ["X'0005'"] }), { exitCode: 8 }],
    [() => home.maintain("SHOP", { partitions: [first], keys: ["X'0018'"] }), { exitCode: 8 }],
  ];
  for (const [request, refusal] of refusals) await expect(request()).rejects.toMatchObject(refusal);
  await home.planRestructuring("SHOP", { kind: "maintain", count: 2 });
  expect(await headOf(home)).toBe(head);
});

it("keeps the original if a partition's name is taken while the job runs", async () => {
  const { home, shop } = await modelledShop("HDAM");
  const { databases } = await home.planRestructuring("SHOP", { kind: "convert", count: 2 });
  const content = `INIT.DB DBD(${databases[0].partitions[0].name})`;
  await expect(
    home.convert("SHOP", { count: 2, meanwhile: () => home.dbrc({ name: "deck", content }) }),
  ).rejects.toMatchObject(refusedWith("NAME_IN_USE"));
  expect(await partitionNames(home, "SHOP")).toEqual([]);
  await shop.commit();
  await shop.expectEqual();
});
