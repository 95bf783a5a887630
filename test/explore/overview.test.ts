import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { openSite } from "../../src/api/open-site.js";
import { overview, overviewPartitions } from "../../src/explore/overview.js";
import { overviewHealth } from "../../src/explore/overview-health.js";
import { overviewSizes } from "../../src/explore/overview-sizes.js";
import { reconPage, reconRecord } from "../../src/explore/recon.js";
import { done, EVERY_RECORD, homeWith, listed, stockedHome } from "../dbrc/decks.js";
import { shop, sources } from "../pdf/shop.js";
import { collect, newHome, text } from "../support/homes.js";

function siteOf(directory) {
  const site = openSite(directory);
  onTestFinished(() => site.log.close());
  return site;
}

async function imported(deck) {
  const { directory, home } = await newHome();
  await home.importRecon(text(await listed(await homeWith(deck))));
  return { home, site: siteOf(directory) };
}

describe("the overview", () => {
  it("has the size, copies and flags of a HALDB and its partitions, now and before", async () => {
    const { directory, home } = await stockedHome("PHIDAM");
    const site = siteOf(directory);
    const before = (await home.recon()).position;
    const [first, second] = (await home.recon()).databases[0].partitions;
    await home.workload("SHOP", { updates: 40 });
    await done(home, `NOTIFY.REORG DBD(${second.name}) RUNTIME(21100)`);
    await home.copy("SHOP", { partition: first.name });
    await done(home, `CHANGE.DB DBD(${second.name}) NOAUTH`);

    for (const at of [undefined, `@${before}`]) {
      const segments = (await collect(home.segments("SHOP", { at }))).length;
      expect(await overviewSizes(site, { at })).toMatchObject([{ name: "SHOP", segments }]);
      const parts = await overviewSizes(site, { at, db: "SHOP" });
      expect(parts.reduce((sum, part) => sum + part.segments, 0)).toBe(segments);
    }
    const { partitions } = (await home.recon()).databases[0];
    const copies = partitions.map(({ dataSets }) => dataSets[0].imageCopies.at(-1).time);
    const { rows } = await overviewPartitions(site, { db: "SHOP" });
    expect(rows.map(({ lastCopy }) => lastCopy)).toEqual(copies);
    expect(rows[1].lastReorganization).toBeDefined();
    expect(rows[1].lastReorganization).toBe(
      partitions[1].dataSets
        .flatMap((each) => each.reorganizations.map(({ time }) => time))
        .sort()
        .at(-1),
    );
    expect((await overview(site, {})).rows).toMatchObject([
      {
        ...{ organization: expect.stringMatching(/^PHIDAM/), partitions: 3, uncopied: 0 },
        lastCopy: copies.toSorted()[0],
        flags: [{ name: "PROHIBIT AUTHORIZATION", partitions: 1 }],
      },
    ]);
    expect((await overview(site, { at: `@${before}` })).rows[0].flags).toEqual([]);
    expect(await overview(site, { at: "@0" })).toMatchObject({ databases: 0, rows: [] });
  });

  it("counts a primary index in its database's size, as their copies do", async () => {
    const { directory, home } = await stockedHome("HIDAM");
    const site = siteOf(directory);
    await home.copy("SHOP");
    const bytes = (await home.recon()).databases
      .flatMap(({ dataSets }) => dataSets)
      .map(({ imageCopies }) => statSync(join(directory, "copies", imageCopies.at(-1).dsn)).size)
      .reduce((a, b) => a + b);
    expect(await overviewSizes(site, {})).toEqual([{ name: "SHOP", bytes, segments: 10 }]);
    expect((await overview(site, {})).rows[1].indexOf).toEqual({ db: "SHOP", primary: true });
  });

  it("shows the partitions of a PDF database, which RECON does not know", async () => {
    const { directory, home } = await newHome();
    await home.define(sources(shop("HDAM")));
    await home.load("SHOP", text(""));
    const site = siteOf(directory);
    const names = (await home.check("SHOP")).partitions.map(({ name }) => name);
    const { rows } = await overviewPartitions(site, { db: "SHOP" });
    expect(rows).toMatchObject(names.map((name) => ({ name, uncopied: 0 })));
    expect(await overviewSizes(site, { db: "SHOP" })).toMatchObject(
      names.map((name) => ({ name })),
    );
  });

  it("pages and finds databases", async () => {
    const names = Array.from({ length: 60 }, (_, at) => `DB${100 + at}`);
    const { site } = await imported(names.map((name) => `INIT.DB DBD(${name})`).join("\n"));
    const namesOn = async (query) => (await overview(site, query)).rows.map(({ name }) => name);
    expect([await namesOn({}), await namesOn({ page: 9 })]).toEqual([
      names.slice(0, 50),
      names.slice(50),
    ]);
    expect(await namesOn({ name: "b15" })).toEqual(names.slice(50));
    expect(await overviewSizes(site, {})).toEqual([]);
  });

  it("puts a lost copy's findings under its database and partition", async () => {
    const { directory, home } = await stockedHome("PHIDAM");
    const [, { name, dataSets }] = (await home.recon()).databases[0].partitions;
    rmSync(join(directory, "copies", dataSets[0].imageCopies[0].dsn));
    const { groups, errors, warnings } = await overviewHealth(siteOf(directory));
    const { findings } = await home.health();
    expect(errors + warnings).toBe(findings.length);
    expect(groups.flatMap(({ examples }) => examples)).toEqual(expect.arrayContaining(findings));
    expect(groups.filter(({ severity }) => severity === "error")).toMatchObject(
      Array(2).fill({ db: "SHOP", partitions: [name] }),
    );
  });
});

describe("RECON imported from a listing", () => {
  it("has the records that LIST.RECON prints", async () => {
    const { home, site } = await imported(EVERY_RECORD);
    const listing = await listed(home);
    const { rows, kinds, pages } = await reconPage(site, {});
    expect(pages).toBe(1);
    // Data sets that are only available for REUSE are fields of their DBDS or group.
    const printed = (title) => listing.match(new RegExp(`^${title}$`, "gm")).length;
    const counts = Object.fromEntries(kinds.map(({ kind, count }) => [kind, count]));
    for (const kind of ["RECON", "DBDS", "ALLOC", "REORG", "RECOV", "PRILOG", "CAGRP", "DBDSGRP"])
      expect([kind, counts[kind]]).toEqual([kind, printed(kind)]);
    expect(counts).toMatchObject({ DB: 3, PART: 2, IMAGE: 4, CA: 2, SUBSYS: 1 });
    for (const { id } of rows) {
      const { record } = await reconRecord(site, { id });
      expect(listing).toContain(record.listing.join("\n"));
      expect(record.fields.length).toBeGreaterThan(0);
    }
  });

  it("is filtered by database and kind, and gives a record's fields", async () => {
    const { site } = await imported(EVERY_RECORD);
    const namesOf = async (query) => (await reconPage(site, query)).rows.map(({ name }) => name);
    expect(await namesOf({ db: "CUSTOMER", kind: "PART" })).toEqual(["CUST1", "CUST2"]);
    expect(await namesOf({ db: "CUSTOMER", kind: "CAGRP" })).toEqual(["PAYCA"]);
    expect(await namesOf({ db: "CUSTOMER", kind: "PRILOG" })).toEqual([]);
    expect(await namesOf({ db: "PAY", kind: "PRILOG" })).toEqual(["IMSA", "IMSB"]);

    const [{ id, flags }] = (await reconPage(site, { kind: "IMAGE" })).rows;
    expect(flags).toEqual(["INVALID"]);
    expect((await reconRecord(site, { id })).record.fields).toEqual(
      expect.arrayContaining([
        { name: "time", value: "2021-04-10T06:02:03.456789Z" },
        { name: "duplicate.dsn", value: "PAY.IC1B" },
      ]),
    );
    expect(await reconRecord(site, { id, at: "@0" })).toEqual({ record: null });
  });
});
