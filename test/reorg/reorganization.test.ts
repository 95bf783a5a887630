import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { Cursor } from "../../projections/image/cursor.js";
import { openSite } from "../../src/api/open-site.js";
import { View, withView } from "../../src/home/view.js";
import { buildShadow } from "../../src/reorg/build-shadow.js";
import { Capture } from "../../src/reorg/capture.js";
import { insertStore, ORGANIZATIONS, storeData, storeStep } from "../support/dbds.js";
import {
  collect,
  contentOf,
  eventTypes,
  hex,
  refusedWith,
  reopen,
  scratchDirectory,
  shopHome,
  text,
} from "../support/homes.js";

async function wornShop(access, options) {
  const shop = await shopHome(access, options);
  await shop.home.update(
    "SHOP",
    Array.from({ length: 40 }, (_, i) => insertStore(i)),
  );
  return shop;
}

const replaceStore = (number, fill) => ({
  op: "replace",
  path: [storeStep(number)],
  data: storeData(number, fill),
});
const eventsOf = (home, job) => collect(home.events({ from: `before:${job}`, to: `after:${job}` }));

describe.each(ORGANIZATIONS)("reorganizing %s", (access) => {
  it("repairs fragmentation and keeps the content", async () => {
    const { home } = await wornShop(access);
    await home.workload("SHOP", { updates: 3000 });
    const worn = await home.check("SHOP");
    const { before, after } = await home.reorganize("SHOP");
    const repaired = await home.check("SHOP");
    expect([before, after]).toEqual([worn.statistics, repaired.statistics]);
    expect(repaired).toMatchObject({ ok: true, digest: worn.digest });
    expect(after.blocksPerRecord).toBeLessThan(before.blocksPerRecord);
    expect(after.freeSpaceElements).toBeLessThan(before.freeSpaceElements);
    expect([before.splitSegments > 0, after.splitSegments]).toEqual([true, 0]);
  });

  it("holds writers that never stop, and fails none of them", async () => {
    const { home } = await wornShop(access);
    let [done, next] = [false, 100];
    const writer = async () => {
      while (!done) await home.update("SHOP", [insertStore(next++)]);
    };
    const writers = [writer(), writer(), writer()];
    const { captured, applied } = await home.reorganize("SHOP");
    done = true;
    await Promise.all(writers);
    expect(captured).toBeGreaterThan(0);
    expect(applied).toBe(captured);
    expect(await home.check("SHOP")).toMatchObject({
      ok: true,
      segments: { STORE: 40 + next - 100 },
    });
  });
});

it("records takeover in the documented order", async () => {
  const { home } = await wornShop("PHIDAM");
  const meanwhile = () => home.update("SHOP", [replaceStore(1, 9)]);
  const { job } = await home.reorganize("SHOP", { partition: "SHOP01", meanwhile });
  const types = (await eventsOf(home, job))
    .filter((event) => event.job === job)
    .map(({ type }) => type);
  expect(types.filter((type, index) => type !== types[index - 1])).toEqual([
    ...["ReorganizationStarted", "ReorgIntentSet", "CaptureStarted", "ShadowReorganized"],
    ...["DataSetDeallocated", "LogClosed", "AuthorizationProhibited", "TakeoverStarted"],
    ...["ReorgNotified", "ImageCopyTaken", "LogNotified", "DataSetAllocated", "TakeoverCommitted"],
    ...["AuthorizationAllowed", "LogCorrected", "ReorgIntentCleared", "ReorganizationCompleted"],
  ]);

  const { partitions, logs } = await home.reconOf("SHOP");
  const { allocations, reorganizations, imageCopies } = partitions[0].dataSets[0];
  const times = [allocations[0].deallocated, reorganizations.at(-1).time, imageCopies.at(-1).time];
  times.push(logs.at(-1).start, allocations[1].time, logs.at(-1).stop);
  expect(times).toEqual([...new Set(times)].sort());
  expect(logs.at(-1).dataSets).toEqual([
    { dsn: expect.stringContaining("APPLYLOG"), inError: false },
  ]);
  expect(Object.values(partitions[0].flags)).not.toContain(true);
});

it("reorganizes one partition, and captures only its updates", async () => {
  const { home } = await wornShop("PHDAM");
  const meanwhile = () =>
    home.update(
      "SHOP",
      [1, 0x11, 0x12, 0x21].map((number) => replaceStore(number, 9)),
    );
  expect(await home.reorganize("SHOP", { partition: "shop02", meanwhile })).toMatchObject({
    captured: 2,
    applied: 2,
    before: { records: 16 },
  });
  const { partitions } = await home.reconOf("SHOP");
  expect(
    partitions.map(({ name, id, highKey, reorgNumber }) => [name, id, highKey, reorgNumber]),
  ).toEqual([
    ["SHOP01", 1, "0010", 1],
    ["SHOP02", 2, "0020", 2],
    ["SHOP03", 3, "ffff", 1],
  ]);
});

it("reorganizes two partitions at once", async () => {
  const { home } = await wornShop("PHIDAM");
  const meanwhile = () => home.workload("SHOP", { updates: 300 });
  await Promise.all(
    ["SHOP01", "SHOP03"].map((partition) => home.reorganize("SHOP", { partition, meanwhile })),
  );
  await home.rebuild();
  expect(await home.check("SHOP")).toMatchObject({ ok: true });
  expect((await home.reconOf("SHOP")).partitions.map(({ reorgNumber }) => reorgNumber)).toEqual([
    2, 1, 2,
  ]);
});

it("keeps each segment's ILK, also of one inserted during the run", async () => {
  const { home, directory } = await wornShop("PHIDAM");
  let inserted = 0;
  const meanwhile = async () => {
    inserted = (await home.update("SHOP", [insertStore(0x100)])).position;
  };
  const { position } = await home.reorganize("SHOP", { meanwhile });
  const site = openSite(directory);
  const ilksAt = (at) =>
    withView(View.at(site, at, { databases: ["SHOP"] }), ({ images }) =>
      images.of("SHOP").stores.flatMap((store) => {
        const ilks = [];
        for (const c = new Cursor(store); c.next(); )
          ilks.push(hex(store.segments.ilk(c.type, c.rba)));
        return ilks;
      }),
    );
  const before = await ilksAt(inserted);
  expect(new Set(before).size).toBe(41);
  expect(await ilksAt(position)).toEqual(before);
  await site.log.close();
});

describe("a fault in capture", () => {
  const flip = (update) => ({ ...update, data: { ...update.data, data: storeData(2, 7) } });
  it.each([
    ["a dropped update", (updates) => updates.toSpliced(1, 1), "SHADOW_DIFFERS"],
    ["a dropped update that a later one hides", (updates) => updates.slice(1), "SHADOW_DIFFERS"],
    ["an altered update", (updates) => updates.with(1, flip(updates[1])), "SHADOW_DIFFERS"],
    ["updates out of order", (updates) => updates.toReversed(), "SHADOW_DIFFERS"],
    ["a doubled insert", (updates) => [...updates, updates.at(-1)], "APPLY_FAILED"],
  ])("such as %s stops takeover, and the original stays", async (_, spoil, code) => {
    const { home, directory } = await wornShop("HIDAM");
    const next = Capture.prototype.next;
    const spy = vi.spyOn(Capture.prototype, "next").mockImplementation(async function (through) {
      const updates = await next.call(this, through);
      return updates.length > 0 ? spoil(updates) : updates;
    });
    const copies = readdirSync(join(directory, "copies"));
    const changes = [replaceStore(1, 5), replaceStore(2, 5), replaceStore(1, 6), insertStore(77)];
    const meanwhile = () => home.update("SHOP", changes);
    await expect(home.reorganize("SHOP", { meanwhile })).rejects.toMatchObject({
      code,
      exitCode: 12,
    });

    expect(await eventTypes(home, { type: "TakeoverCommitted" })).toEqual([]);
    expect((await collect(home.events({ type: "ReorganizationAbandoned" })))[0].data.code).toBe(
      code,
    );
    expect(await contentOf(home, "SHOP")).toContain(`STORE ${hex(storeData(2, 5))}`);
    expect(readdirSync(join(directory, "copies"))).toEqual(copies);
    spy.mockRestore();
    expect(await home.reorganize("SHOP")).toMatchObject({ after: { records: 41 } });
  });
});

describe("after a crash", () => {
  /** A copy of the home's files is what a process that died at this instant would leave. */
  const wreck = (directory) => {
    const copy = scratchDirectory();
    cpSync(directory, copy, {
      recursive: true,
      filter: (path) => !/writer\.lock|-shm$/.test(path),
    });
    return copy;
  };

  it("before takeover, updates go on, utilities are refused, and a restart clears the job", async () => {
    let crashed = "";
    const builder = async (site, order) => {
      const built = await buildShadow(site, order);
      crashed = wreck(site.paths.home);
      return built;
    };
    const { home } = await wornShop("PHIDAM", { ports: { builder } });
    const { job } = await home.reorganize("SHOP");

    const survivor = reopen(crashed);
    await survivor.update("SHOP", [insertStore(99)]);
    for (const utility of [
      () => survivor.reorganize("SHOP"),
      () => survivor.load("SHOP", text("")),
    ]) {
      await expect(utility()).rejects.toMatchObject(refusedWith("REORG_INTENT", /--restart/));
    }
    expect((await survivor.restartReorganization("SHOP")).restarted).toEqual([
      { job, outcome: "cleared" },
    ]);
    expect((await survivor.restartReorganization("SHOP")).restarted).toEqual([]);
    expect(readdirSync(join(crashed, "copies")).length).toBe(6);
    expect(await survivor.reorganize("SHOP")).toMatchObject({ after: { records: 41 } });
  });

  it("just after takeover, the shadow is the database, and a restart completes the job", async () => {
    const { home, directory } = await wornShop("PHIDAM");
    let crashed = "";
    const { job } = await home.reorganize("SHOP", {
      meanwhile: () => home.workload("SHOP", { updates: 200 }),
      onProgress: ({ phase }) => {
        if (phase === "Completion") crashed = wreck(directory);
      },
    });
    await home.close();
    const { imageDigest } = await reopen(directory).check("SHOP");

    const survivor = reopen(crashed);
    expect(await survivor.check("SHOP")).toMatchObject({ ok: true, imageDigest });
    expect((await survivor.restartReorganization("SHOP")).restarted).toEqual([
      { job, outcome: "completed" },
    ]);
    expect((await survivor.reconOf("SHOP")).partitions[0]).toMatchObject({
      reorgNumber: 2,
      flags: { reorgIntent: false, prohibitAuthorization: false },
    });
  });
});
