import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { isUpdate } from "../../events/event.js";
import { openSite } from "../../src/api/open-site.js";
import { recoveryInputs } from "../../src/explore/recovery-inputs.js";
import { timeline } from "../../src/explore/timeline.js";
import { timelineMarks } from "../../src/explore/timeline-marks.js";
import { formatIsoTime, parseIsoTime } from "../../src/formats/ims-time.js";
import { collect, contentOf, newHome, shopHome, text } from "../support/homes.js";

function siteOf(directory) {
  const site = openSite(directory);
  onTestFinished(() => site.log.close());
  return site;
}

async function shop(access) {
  const { home, directory } = await shopHome(access);
  const site = siteOf(directory);
  const lane = async (query = {}) => (await timeline(site, { width: 800, ...query })).lanes[0];
  const marks = async (track, partition) =>
    (await timelineMarks(site, { db: "SHOP", partition, track, from: 0, to: Infinity })).marks;
  return { home, directory, site, lane, marks };
}

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const asPoints = (shades) =>
  shades.map(({ from, to }) => ({ from: formatIsoTime(from), to: to && formatIsoTime(to) }));

describe("the timeline", () => {
  it("of a new home is empty", async () => {
    const site = siteOf((await newHome()).directory);
    expect(await timeline(site, { width: 800 })).toMatchObject({ whole: null, lanes: [] });
    expect(await recoveryInputs(site, {})).toMatchObject({ db: null, inputs: [] });
    await expect(timeline(site, { width: 800, from: 5, to: 5 })).rejects.toThrow(/must end after/);
  });

  it("counts each update once, at its microsecond, as the log grows", async () => {
    const { home, site, lane } = await shop("HIDAM");
    for (const seed of [1, 2]) {
      await home.workload("SHOP", { updates: 60, seed });
      const times = (await collect(home.events()))
        .filter(isUpdate)
        .map(({ time }) => parseIsoTime(time));
      expect(sum((await lane()).updates)).toBe(times.length);
      const from = times[30] - 10;
      const { steps, lanes } = await timeline(site, { width: 800, from, to: from + 40 });
      expect([steps, lanes.length]).toEqual([{ from, micros: 1 }, 1]);
      expect(lanes[0].updates).toEqual(
        Array.from({ length: 41 }, (_, at) => Number(times.includes(from + at))),
      );
    }
  });

  it("keeps the copies that GENMAX dropped, and clusters them without losing one", async () => {
    const { home, lane, marks, site } = await shop("HDAM");
    for (let copy = 0; copy < 5; copy++) await home.copy("SHOP");
    const taken = await collect(home.events({ type: "ImageCopyTaken" }));
    const deleted = await collect(home.events({ type: "ImageCopyDeleted" }));
    const copies = await marks("copies");
    expect(copies.flatMap(({ names }) => names)).toEqual(taken.map(({ data }) => data.dsn));
    const dropped = copies.filter(({ dropped }) => dropped === "GENMAX");
    expect(deleted.length).toBeGreaterThan(0);
    expect(dropped.flatMap(({ names }) => names).length).toBe(deleted.length);
    const { inputs } = await recoveryInputs(site, {});
    expect(inputs.map(({ dsn }) => dsn)).toEqual(
      copies.filter(({ dropped }) => !dropped).flatMap(({ names }) => names),
    );
    const day = { from: copies[0].from - 1, to: copies[0].from + 86_400e6 };
    expect((await lane(day)).clusters.filter(({ track }) => track === "copies")).toMatchObject([
      { count: copies.length, dropped: dropped.length, lastFrom: copies.at(-1).from },
    ]);
  });

  it("shows a recovery with what it abandoned, and shades what points gives", async () => {
    const { home, directory, site, lane, marks } = await shop("PHIDAM");
    const early = await home.workload("SHOP", { updates: 80 });
    await home.copy("SHOP");
    await home.workload("SHOP", { updates: 80, seed: 2 });
    await home.reorganize("SHOP", { partition: "SHOP02" });
    const latest = await contentOf(home, "SHOP");
    const { copies } = await home.copy("SHOP", { partition: "SHOP01" });
    const { target } = await home.recover("SHOP", { to: "before:reorg-6", pitr: true });

    const titles = async (partition) => (await marks("changes", partition)).map((m) => m.title);
    expect(await titles("SHOP02")).toEqual([
      "Load",
      "Online reorganization",
      "Point-in-time recovery",
    ]);
    expect(await titles("SHOP01")).toEqual(["Load", "Point-in-time recovery"]);
    const recovery = (await marks("changes")).at(-1);
    expect(await marks("abandoned")).toMatchObject([
      { from: parseIsoTime(target), to: expect.closeTo(recovery.from, -2) },
    ]);
    expect(await contentOf(home, "SHOP", `@${recovery.before}`)).toEqual(latest);
    const [first] = await marks("allocations");
    expect(first.before < early.position && early.position <= first.after).toBe(true);

    const { whole } = await timeline(site, { width: 800 });
    const exact = { ...whole, width: whole.to - whole.from };
    const agrees = async () => {
      const { lanes } = await timeline(site, { ...exact, open: ["SHOP"] });
      expect(lanes.map(({ partition }) => partition).join()).toBe(",SHOP01,SHOP02,SHOP03");
      for (const { db, partition = db, recoverable, recoverableWithPitr } of lanes) {
        expect(asPoints(recoverable)).toEqual((await home.points(partition)).spans);
        const { spans } = await home.points(partition, { pitr: true });
        expect(asPoints(recoverableWithPitr)).toEqual(spans);
      }
    };
    await agrees();
    expect((await lane()).recoverable.length).toBeGreaterThan(0);
    for (const { dsn } of [...copies, ...(await recoveryInputs(site, {})).inputs])
      rmSync(join(directory, "copies", dsn), { force: true });
    await agrees();
    expect((await lane()).recoverable).toEqual([]);
  });

  it("puts notified records at the times that they state", async () => {
    const { home, directory } = await newHome();
    const deck = `INIT.DB DBD(PAY)
      INIT.DBDS DBD(PAY) DDN(PAY1) DSN(PAY.DATA) GENMAX(3)
      NOTIFY.IC DBD(PAY) DDN(PAY1) ICDSN(PAY.IC1) RUNTIME(210010100000)
      NOTIFY.PRILOG STARTIME(210010200000) SSID(IMSA) DSN(PAY.LOG1) FIRSTREC(1)
      NOTIFY.ALLOC DBD(PAY) DDN(PAY1) STARTIME(210010200000) -
        ALLTIME(210010300000)
      NOTIFY.PRILOG STARTIME(210010200000) SSID(IMSA) -
        RUNTIME(210010400000) LASTREC(9)`;
    await home.dbrc(text(deck.replace(/^ +/gm, " ")));
    const site = siteOf(directory);
    const hour = (hours) => Date.UTC(2021, 0, 1, hours) * 1000;
    const { lanes } = await timeline(site, { width: 800 });
    expect(lanes[0].clusters).toMatchObject([
      { track: "copies", from: hour(1), to: hour(1) },
      { track: "allocations", from: hour(3), to: hour(4) },
    ]);
    expect((await recoveryInputs(site, { db: "PAY" })).inputs).toMatchObject([
      { dsn: "PAY.IC1", kind: "copy" },
      { dsn: "PAY.LOG1", kind: "log", from: hour(2), to: hour(4) },
    ]);
  });
});
