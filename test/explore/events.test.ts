import { join } from "node:path";
import Database from "better-sqlite3";
import { describe, expect, it, onTestFinished } from "vitest";
import { openSite } from "../../src/api/open-site.js";
import { orderData } from "../../src/cli/demo/orders.js";
import { eventChoices, eventData, eventPage } from "../../src/explore/events.js";
import { done } from "../dbrc/decks.js";
import { DB, insert, ordersFile } from "../server/served.js";
import { collect, hex, newHome, refusedWith, reopen } from "../support/homes.js";

const numbers = (from, count) => Array.from({ length: count }, (_, at) => from + at);

/** Small commits, one that spans several stretches, two databases and two actors. */
async function history() {
  const { directory, home: first } = await newHome();
  await first.define(["examples/orders.dbd"], { highKeys: ["00050000"] });
  await first.load(DB, ordersFile(...numbers(1, 100)));
  await done(first, "INIT.DB DBD(PAY)");
  await first.workload(DB, { updates: 300 });
  await first.close();
  const home = reopen(directory, { actor: "ann" });
  await home.update(DB, numbers(5000, 700).map(insert));
  const large = (await collect(home.events({ type: "SegmentInserted" }))).at(-1);
  await home.copy(DB);
  await home.workload(DB, { updates: 200, seed: 2 });
  await done(home, "CHANGE.DB DBD(PAY) NOAUTH");
  const site = openSite(directory);
  onTestFinished(() => site.log.close());
  return { directory, home, site, large };
}

const LITTLE = { events: 1, bytes: 1 };

async function walk(site, query, way, budget = undefined) {
  const pages = [];
  for (let cursor = way === "newer" ? { after: 0 } : {}; cursor; ) {
    const page = await eventPage(site, { ...query, ...cursor }, budget);
    expect(page.searched.through).toBeGreaterThanOrEqual(page.searched.from);
    pages.push(page);
    cursor = page[way] !== undefined && { [way === "newer" ? "after" : "before"]: page[way] };
  }
  const positions = (way === "newer" ? pages.reverse() : pages).flatMap(({ rows }) =>
    rows.map(({ position }) => position),
  );
  return { pages, positions: positions.reverse() };
}

describe("pages of events", () => {
  it("hold what the log does, under any filter, either way and however little may be read", async () => {
    const { home, site, large } = await history();
    const filters = [
      { type: "ImageCopyTaken" },
      {},
      { db: "pay" },
      { db: DB, type: "segmentinserted" },
      { job: large.job },
      { actor: "tester", db: DB },
    ];
    for (const filter of filters) {
      const { job, actor, ...query } = filter;
      const expected = (await collect(home.events(query)))
        .filter((each) => (job ?? each.job) === each.job && (actor ?? each.actor) === each.actor)
        .map(({ position }) => position);
      expect(expected.length).toBeGreaterThan(1);
      for (const budget of [LITTLE, undefined]) {
        for (const way of ["older", "newer"]) {
          const { pages, positions } = await walk(site, filter, way, budget);
          expect(positions).toEqual(expected);
          expect(Math.max(...pages.map(({ rows }) => rows.length))).toBeLessThanOrEqual(50);
        }
      }
    }
  });

  it("say how far they searched, get further when asked again, and see what is appended", async () => {
    const { home, site } = await history();
    const ask = () => eventPage(site, { type: "ReadOnlySet" }, LITTLE);
    const reached = [];
    for (let page = await ask(); page.unfinished; page = await ask()) {
      expect(page.searched.from).toBeLessThanOrEqual(reached.at(-1) ?? Infinity);
      reached.push(page.searched.from);
      if (reached.length > 20) break;
    }
    expect(new Set(reached).size).toBeGreaterThan(2);
    expect(await ask()).toMatchObject({ rows: [], unfinished: false, searched: { from: 1 } });

    await done(home, "CHANGE.DB DBD(PAY) READON");
    expect((await ask()).rows).toMatchObject([{ type: "ReadOnlySet", db: "PAY", actor: "ann" }]);
  });

  it("start at the moment, and give each event the end of its commit", async () => {
    const { site, large } = await history();
    const page = await eventPage(site, { at: `@${large.position}`, type: "SegmentInserted" });
    expect(page).toMatchObject({ moment: large.position, newer: large.position });
    expect(page.rows[0].summary).toBe("ORDER(05699000)");
    expect(new Set(page.rows.map(({ commitEnd }) => commitEnd))).toEqual(new Set([large.position]));
    expect((await eventChoices(site, { at: `@${large.position}` })).jobs[0]).toBe(large.job);
    expect(await eventPage(site, { at: "@0" })).toMatchObject({ rows: [], newer: 0 });

    const { fields } = await eventData(site, { position: page.rows[9].position });
    expect(fields.find(({ name }) => name === "data")).toMatchObject({
      value: hex(orderData(5690, "OPEN")).toUpperCase(),
      text: expect.stringContaining("05690000"),
    });
    const [chunk] = (await eventPage(site, { type: "SegmentsLoaded" })).rows;
    expect(chunk.summary).toBe("100 segments");
    const loaded = (await eventData(site, chunk)).fields.find(({ name }) => name === "segments");
    expect([loaded.value.length, loaded.cut, loaded.bytes > 512]).toEqual([1024, true, true]);

    await expect(eventData(site, { position: 99_999 })).rejects.toMatchObject(
      refusedWith("UNKNOWN_MOMENT"),
    );
    await expect(eventPage(site, { type: "ImageCopyTakn" })).rejects.toMatchObject(
      refusedWith("UNKNOWN_EVENT_TYPE", /ImageCopyTaken/),
    );
  });

  it("never show a commit that was altered, even after it has been indexed", async () => {
    const { directory, site, large } = await history();
    await walk(site, {}, "older");
    const log = new Database(join(directory, "log.sqlite"));
    log.prepare("UPDATE commits SET actor = 'other' WHERE last = ?").run(large.position);
    log.close();
    const damaged = { code: "LOG_DAMAGED" };
    await expect(eventPage(site, { job: large.job })).rejects.toMatchObject(damaged);
    await expect(eventData(site, large)).rejects.toMatchObject(damaged);
  });
});
