import { describe, expect, it } from "vitest";
import { inspect } from "../../projections/image/check/inspect.js";
import { blockContents } from "../../src/explore/block-contents.js";
import { blockMap } from "../../src/explore/block-map.js";
import { withView } from "../../src/home/view.js";
import { insertStore, ORGANIZATIONS, storeStep } from "../support/dbds.js";
import { shopHome } from "../support/homes.js";

const sum = (items, name) => items.reduce((total, item) => total + item[name], 0);

/** What the pointer checker finds by following pointers, for each store. */
const checked = (home, at) =>
  withView(home.session.view(at, ["SHOP"]), ({ images }) =>
    images.of("SHOP").stores.map((store) => ({
      store: store.name,
      groups: store.segments.spaces.map((_, group) => group),
      ...inspect(store, { profile: true }),
    })),
  );

describe("the block map", () => {
  it.each([...ORGANIZATIONS, "HISAM"])(
    "adds up to the pointer checker's figures in %s",
    async (kind) => {
      const { home } = await shopHome(kind);
      await home.workload("SHOP", { updates: 500 });
      for (const { store, groups, statistics, profile } of await checked(home)) {
        const cells = [];
        for (const group of groups) {
          const { sides } = await blockMap(home.session.site, { db: "SHOP", store, group });
          expect(sides[0].fault).toBeNull();
          cells.push(...sides[0].cells);
        }
        for (const name of [
          "blocks",
          "segments",
          "freeBytes",
          "freeSpaceElements",
          "splitSegments",
        ]) {
          expect([name, sum(cells, name)]).toEqual([name, statistics[name]]);
        }
        expect(sum(cells, "pointers")).toBe(sum(profile.segments, "nonZeroPointers"));
        expect(sum(cells, "leaving")).toBe(sum(profile.segments, "pointersToOtherBlock"));
      }
    },
  );

  it("shows both sides of a reorganization, and lists each block as its cell counts it", async () => {
    const { home } = await shopHome("HIDAM");
    const { site } = home.session;
    await home.workload("SHOP", { updates: 500 });
    const { job, before, after } = await home.reorganize("SHOP");
    const maps = [0, 1].map((group) => blockMap(site, { db: "SHOP", job, group }));
    const [a, b] = (await Promise.all(maps)).map(({ sides }) => sides);
    const elements = [0, 1].map((side) =>
      sum([a[side].totals, b[side].totals], "freeSpaceElements"),
    );
    expect(elements).toEqual([before.freeSpaceElements, after.freeSpaceElements]);

    const subject = { db: "SHOP", at: `before:${job}`, store: "SHOP", group: 0 };
    const uses = [];
    for (const cell of a[0].cells) {
      const { rows, use } = await blockContents(site, { ...subject, block: cell.first });
      const pointers = rows.flatMap(
        ({ segment }) => (!segment?.reserved && segment?.pointers) || [],
      );
      expect(
        sum(
          rows.filter(({ segment }) => !segment),
          "bytes",
        ),
      ).toBe(cell.freeBytes);
      expect([pointers.length, sum(pointers, "leaves")]).toEqual([cell.pointers, cell.leaving]);
      uses.push(use);
    }
    expect(uses.slice(0, 3)).toEqual(["reserved", "bitmap", "data"]);
    expect(await blockContents(site, { ...subject, block: a[0].blocks })).toBeNull();
    expect((await blockMap(site, { db: "SHOP", at: "@0" })).sides).toEqual([null]);
  });

  it("puts many blocks in a cell, and zooms in on them", async () => {
    const { home } = await shopHome("HIDAM");
    const shelf = (number) => {
      const data = Buffer.concat([Buffer.of(0, 90, number % 250), Buffer.alloc(87)]);
      return { op: "insert", path: [storeStep(Math.floor(number / 250))], segment: "SHELF", data };
    };
    const stores = Array.from({ length: 12 }, (_, number) => insertStore(number));
    await home.update("SHOP", [...stores, ...Array.from({ length: 3000 }, (_, n) => shelf(n))]);
    const whole = await blockMap(home.session.site, { db: "SHOP" });
    const { cells, totals } = whole.sides[0];
    expect([whole.blocksPerCell, totals.segments, sum(cells, "segments")]).toEqual([2, 3012, 3012]);
    const { first, blocks, segments } = cells[100];
    const zoomed = await blockMap(home.session.site, { db: "SHOP", first, count: blocks });
    expect(zoomed.sides[0].cells.map((cell) => cell.first)).toEqual([200, 201]);
    expect(sum(zoomed.sides[0].cells, "segments")).toBe(segments);
  });
});
