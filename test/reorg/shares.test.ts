import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { checkImage } from "../../src/check/check.js";
import { inspectAt } from "../../src/check/inspect-stores.js";
import { sharesOf } from "../../src/home/shares.js";
import { withView } from "../../src/home/view.js";
import { buildShadow, reloadShadow } from "../../src/reorg/build-shadow.js";
import { storeData } from "../support/dbds.js";
import { loadFile, shopHome } from "../support/homes.js";

/** Helpers in this thread, whose orders and results are copied as they would be between threads. */
const helping = (site, task, orders) => ({
  count: 1,
  leastSegments: 1,
  async run(order) {
    orders.push(order);
    return structuredClone(await task(site, structuredClone(order)));
  },
});

async function worn(access, ports) {
  const { home, directory } = await shopHome(access, { ports });
  await home.load(
    "SHOP",
    loadFile(Array.from({ length: 48 }, (_, key) => ["STORE", storeData(key)])),
  );
  await home.workload("SHOP", { updates: 300 });
  return { home, directory };
}

it("makes shares of about one size, and none that is too small", () => {
  const stores = Object.entries({ A: 5, B: 9, C: 4 }).map(([name, n]) => ({ name, counts: [n] }));
  expect(sharesOf(stores, { count: 1, leastSegments: 9 })).toEqual([["B"], ["A", "C"]]);
  expect(sharesOf(stores, { count: 7, leastSegments: 4 })).toEqual([["B"], ["A"], ["C"]]);
  expect(sharesOf(stores, { count: 7, leastSegments: 10 })).toEqual([["A", "B", "C"]]);
  expect(sharesOf(stores)).toEqual([["A", "B", "C"]]);
});

it.each(["PHIDAM", "PHDAM"])("reorganizes and checks %s in shares as in one", async (access) => {
  const orders = [];
  const builder = (site, order, report) =>
    buildShadow(site, order, report, helping(site, reloadShadow, orders));
  const { home } = await worn(access, { builder });
  await home.reorganize("SHOP", {
    meanwhile: () => home.workload("SHOP", { updates: 50, seed: 2 }),
  });
  expect(orders).toHaveLength(1);
  // The audit builds the shadow again in one piece, and compares statistics, copies and digests.
  expect((await home.audit()).reorganizations).toMatchObject([{ verdict: "clean" }]);

  const inShares = await withView(home.session.view(undefined, ["SHOP"]), (view) =>
    checkImage(view.images.of("SHOP"), view, undefined, helping(view.site, inspectAt, orders)),
  );
  expect(orders).toHaveLength(2);
  expect(inShares).toEqual(await home.check("SHOP"));
});

it("counts captured updates rightly when the base has to be replayed past a recovery", async () => {
  const { home, directory } = await worn("PHIDAM");
  await home.recover("SHOP");
  rmSync(join(directory, "snapshots"), { recursive: true });
  expect(await home.reorganize("SHOP")).toMatchObject({ outcome: "reorganized", captured: 0 });
});
