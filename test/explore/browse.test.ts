import { describe, expect, it } from "vitest";
import { segmentDetail, twinPage } from "../../src/explore/browse.js";
import { bankHome } from "../support/bank.js";
import { insertStore, ORGANIZATIONS, storeKey, storeStep } from "../support/dbds.js";
import { contentOf, headOf, hex, refusedWith, shopHome } from "../support/homes.js";

/** Every segment in hierarchic order, through pages alone. */
async function walk(site, db, at, parent = [], segment = undefined) {
  const lines = [];
  for (let first = 0, total = 1; first < total; ) {
    const page = await twinPage(site, { db, at, parent, segment, first });
    for (const { path, childTypes } of page.rows) {
      lines.push(`${page.segment} ${(await segmentDetail(site, { db, at, path })).hex}`);
      for (const child of childTypes) lines.push(...(await walk(site, db, at, path, child)));
    }
    [first, total] = [first + page.size, page.total];
  }
  return lines;
}

const keysOf = ({ rows }) => rows.map(({ path }) => path.at(-1).key);
const evenStores = Array.from({ length: 45 }, (_, index) => insertStore(2 * index + 2));

describe("browsing a database", () => {
  it.each([...ORGANIZATIONS, "HISAM", "SHISAM"])("shows what %s held at a moment", async (kind) => {
    const { home } = await shopHome(kind, { dbd: { rootKey: kind === "HDAM" ? "M" : "U" } });
    await home.update("SHOP", kind === "HDAM" ? [...evenStores, ...evenStores] : evenStores);
    await home.workload("SHOP", { updates: 80 });
    const at = `@${await headOf(home)}`;
    await home.workload("SHOP", { updates: 20, seed: 2 });
    const then = await contentOf(home, "SHOP", at);
    expect(then).not.toEqual(await contentOf(home, "SHOP"));
    expect(await walk(home.session.site, "SHOP", at)).toEqual(then);
  });

  it.each(ORGANIZATIONS)("finds the page of a key in %s", async (kind) => {
    const { home } = await shopHome(kind);
    await home.update("SHOP", evenStores);
    const search = (key) => twinPage(home.session.site, { db: "SHOP", key });
    for (const number of [2, 18, 34, 60, 90]) {
      const key = hex(storeKey(number));
      const page = await search(`X'${key}'`);
      expect(page.found).toMatchObject({ exact: true, path: [{ key }] });
      expect(keysOf(page)).toContain(key);
    }
    const next = { exact: false, path: [{ segment: "STORE", key: "003e", rank: 0 }] };
    expect((await search("003d")).found).toEqual(kind.endsWith("HIDAM") ? next : null);
    expect((await search("0100")).found).toBeNull();
    await expect(search("X'00'")).rejects.toMatchObject(refusedWith("BAD_KEY"));
  });

  it("pages a long twin chain, and opens it at a twin", async () => {
    const { home } = await shopHome("HIDAM");
    const visit = (_, index) => {
      const data = Buffer.alloc(30, index >> 4);
      return { op: "insert", path: [storeStep(1)], segment: "VISIT", data };
    };
    await home.update("SHOP", [insertStore(1), ...Array.from({ length: 500 }, visit)]);
    const parent = [{ segment: "STORE", key: "0001", rank: 0 }];
    const query = { db: "SHOP", parent, segment: "VISIT", key: "02", rank: 15 };
    const page = await twinPage(home.session.site, query);
    expect(page).toMatchObject({ total: 500, first: 40, size: 10 });
    expect(page.rows[7].path[1]).toEqual({ segment: "VISIT", key: "02", rank: 15 });
    expect(page.rows[8].path[1]).toEqual({ segment: "VISIT", key: "03", rank: 0 });
  });

  it("shows secondary indexes, and nothing before a database or a segment existed", async () => {
    const rows = {
      LOANDB: [
        ["LOAN", 1, 7],
        ["LOAN", 2, 5],
      ],
    };
    const { home } = await bankHome({}, rows);
    const { site } = home.session;
    expect(await walk(site, "CODEX")).toEqual(["ENTRY 05", "ENTRY 07"]);
    expect(await twinPage(site, { db: "LOANDB", at: "@0" })).toBeNull();
    const path = [{ segment: "LOAN", key: "03", rank: 0 }];
    expect(await segmentDetail(site, { db: "LOANDB", path })).toBeNull();
  });
});
