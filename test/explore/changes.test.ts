import { describe, expect, it } from "vitest";
import { differencePage, historyPage } from "../../src/explore/changes.js";
import { insertStore, storeData, storeStep } from "../support/dbds.js";
import {
  collect,
  contentOf,
  headOf,
  hex,
  loadFile,
  refusedWith,
  reopen,
  shopHome,
} from "../support/homes.js";

const replace = (fill) => ({ op: "replace", path: [storeStep(1)], data: storeData(1, fill) });
const positions = (rows) => rows.map(({ position }) => position);

describe("the difference between two moments", () => {
  it("pages as diff lists it, and counts only as far as it has looked", async () => {
    const { home } = await shopHome("HIDAM");
    const from = `@${await headOf(home)}`;
    await home.update(
      "SHOP",
      Array.from({ length: 1030 }, (_, number) => insertStore(number)),
    );
    const all = positions(await collect(home.diff("SHOP", { from })));
    const page = (first) => differencePage(home.session.site, { db: "SHOP", from, first });
    for (const first of [0, 975, 1000, 1025]) {
      expect(positions((await page(first)).rows)).toEqual(all.slice(first, first + 25));
    }
    expect(await page(0)).toMatchObject({ total: 1000, counted: false });
    expect(await page(1000)).toMatchObject({ total: 1030, counted: true });
    expect(await page(1050)).toMatchObject({ first: 0 });
  });

  it("names bytes that no field covers, follows the present, and refuses a swapped span", async () => {
    const { home } = await shopHome("HDAM");
    const { site } = home.session;
    const from = `@${(await home.update("SHOP", [insertStore(1)])).position}`;
    expect(await differencePage(site, { db: "SHOP", from })).toMatchObject({ total: 0 });
    await home.update("SHOP", [replace(0xab)]);
    const [row] = (await differencePage(site, { db: "SHOP", from })).rows;
    const [before, after] = ["00", "AB"].map((byte) => `X'${byte.repeat(19)}'`);
    expect(row.fields).toEqual([{ name: "byte 3", before, after }]);
    await expect(differencePage(site, { db: "SHOP", from, to: "@1" })).rejects.toMatchObject(
      refusedWith("BAD_SPAN"),
    );
  });
});

describe("a record's history", () => {
  it("pages newest first as the log grows, past what it remembers", async () => {
    const { home } = await shopHome("PHIDAM");
    const page = (first) => historyPage(home.session.site, { db: "SHOP", key: "0001", first });
    await home.update("SHOP", [insertStore(1), insertStore(2)]);
    expect((await page(0)).rows).toMatchObject([{ change: "inserted" }]);
    await home.update(
      "SHOP",
      Array.from({ length: 1030 }, (_, turn) => replace(1 + (turn % 2))),
    );
    const all = positions(await collect(home.history("SHOP", "0001"))).reverse();
    for (const first of [0, 980, 1000, 1020]) {
      const { rows, total } = await page(first);
      expect([positions(rows), total]).toEqual([all.slice(first, first + 20), 1031]);
    }
  });

  it("gives each entry the first moment at which its change can be seen", async () => {
    const { home } = await shopHome("HIDAM");
    await home.update("SHOP", [insertStore(1)]);
    const others = Array.from({ length: 20 }, (_, index) => insertStore(index + 2));
    const { position } = await home.update("SHOP", [replace(7), ...others]);
    await home.update("SHOP", [replace(8)]);
    const { rows } = await historyPage(home.session.site, { db: "SHOP", key: "0001" });
    expect(rows[1].moment).toBe(position);
    expect(await contentOf(home, "SHOP", `@${rows[1].moment}`)).toContain(
      `STORE ${hex(storeData(1, 7))}`,
    );
  });

  it("tells a load from the updates between it and the next snapshot", async () => {
    const { home, directory } = await shopHome("HIDAM");
    const stores = [1, 2].map((number) => ["STORE", storeData(number)]);
    await home.load("SHOP", loadFile(stores), { replace: true });
    await home.update("SHOP", [replace(7)]);
    await home.close();
    const { site } = reopen(directory).session;
    const changes = async (key) =>
      (await historyPage(site, { db: "SHOP", key })).rows.map(({ change, changes: [first] }) => [
        change,
        first.fields[0].name,
      ]);
    const loaded = ["loaded", "STORENO"];
    expect(await changes("0001")).toEqual([["replaced", "byte 3"], loaded]);
    expect(await changes("0002")).toEqual([loaded]);
  });
});
