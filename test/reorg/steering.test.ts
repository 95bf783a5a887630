import { describe, expect, it, vi } from "vitest";
import { DatabaseImage } from "../../projections/image/database-image.js";
import { Writer } from "../../src/home/writer.js";
import { Apply } from "../../src/reorg/apply.js";
import { insertStore } from "../support/dbds.js";
import { eventTypes, refusedWith } from "../support/homes.js";
import {
  conditionsOf,
  expectInGoodOrder,
  handClock,
  jobWhen,
  replaceStore,
  stockedShop,
} from "./support.js";

const REORGANIZED = { outcome: "reorganized" };

describe("a takeover window", () => {
  async function waiting(window, clock = handClock(12)) {
    const { home } = await stockedShop("HDAM", { ports: { clock } });
    const run = home.reorganize("SHOP", { window });
    const { opensAt } = await jobWhen(home, { waitingFor: "window" });
    return { home, clock, run, opensAt };
  }
  const EVENING = { begin: "17:00", end: "17:15" };
  const local = (...time) => new Date(2030, 0, ...time);

  it("is waited for while updates are applied, and includes its last minute", async () => {
    const { home, clock, run } = await waiting(EVENING);
    await home.update("SHOP", [insertStore(99)]);
    await jobWhen(home, { waitingFor: "window", applied: 1 });
    clock.set(1, 17, 15);
    expect(await run).toMatchObject({ ...REORGANIZED, applied: 1 });
  });

  it("that has closed for today is tomorrow's, unless the job is told to take over", async () => {
    const { home, run, opensAt } = await waiting(EVENING, handClock(18));
    expect(new Date(opensAt)).toEqual(local(2, 17, 0));
    await home.steer("shop", { action: "takeover" });
    expect(await run).toMatchObject(REORGANIZED);
  });

  it("may span midnight", async () => {
    const { home } = await stockedShop("HDAM", { ports: { clock: handClock(0, 30) } });
    const window = { begin: "23:00", end: "01:00" };
    expect(await home.reorganize("SHOP", { window })).toMatchObject(REORGANIZED);
  });

  it("that is missed ends the job", async () => {
    const { home, clock, run } = await waiting(EVENING);
    clock.set(1, 17, 16);
    await expect(run).rejects.toMatchObject(refusedWith("WINDOW_MISSED"));
    expect(await conditionsOf(home)).toEqual({ SHOP: "" });
  });

  it.each(["nextday", "ask"])("that is missed can move a day: %s", async (missed) => {
    const { home, clock, run } = await waiting({ ...EVENING, missed });
    clock.set(1, 17, 16);
    if (missed === "ask") {
      const { job } = await jobWhen(home, { waitingFor: "reply" });
      await home.steer(job, { action: "nextday" });
    }
    await jobWhen(home, { opensAt: local(2, 17, 0).toISOString().replace("Z", "000Z") });
    clock.set(2, 17, 0);
    expect(await run).toMatchObject(REORGANIZED);
  });

  it("does not end a pause", async () => {
    const { home, clock, run } = await waiting(EVENING);
    await home.steer("SHOP", { action: "throttle", percent: 100 });
    clock.set(1, 17, 0);
    await jobWhen(home, { waitingFor: "throttle" });
    await home.steer("SHOP", { action: "cancel" });
    await expect(run).rejects.toMatchObject(refusedWith("CANCELLED"));
    await expect(home.steer("SHOP", { action: "cancel" })).rejects.toMatchObject(
      refusedWith("NOT_RUNNING"),
    );
  });
});

it("pauses, resumes and cancels the worker thread while updates go on", async () => {
  // The worker's module exists only in the build.
  const { buildOnWorker } = await import("../../dist/src/api/threads.js");
  const { home } = await stockedShop("HIDAM", { ports: { builder: buildOnWorker } });
  const paused = async (fill, instruction) => {
    const run = home.reorganize("SHOP", { throttlePercent: 100 });
    await jobWhen(home, { phase: "Copy" });
    await home.update("SHOP", [replaceStore(1, fill)]);
    expect(await home.steer("SHOP", instruction)).toMatchObject({ phase: "Copy" });
    return run;
  };
  await expect(paused(1, { action: "cancel" })).rejects.toMatchObject(refusedWith("CANCELLED"));
  expect(await paused(2, { action: "throttle", percent: 10 })).toMatchObject({
    ...REORGANIZED,
    applied: 1,
  });
  await expectInGoodOrder(home);
});

describe("writers that outrun Apply", () => {
  /** Each update takes Apply 1 ms, and `backlog(n)` of them arrive before the nth hold. */
  async function race(options, backlog) {
    const clock = handClock();
    const { home } = await stockedShop("HDAM", { ports: { clock } });
    const holds = [];
    const { apply } = DatabaseImage.prototype;
    const { holding } = Writer.prototype;
    vi.spyOn(DatabaseImage.prototype, "apply").mockImplementation(function (update) {
      clock.pass(1);
      return apply.call(this, update);
    });
    vi.spyOn(Apply.prototype, "catchUp").mockResolvedValue(true);
    vi.spyOn(Writer.prototype, "holding").mockImplementation(async function (db, work) {
      const commit = Array.from({ length: 100 }, (_, i) => replaceStore(1, i));
      await Promise.all(
        Array.from({ length: backlog(holds.length) / 100 }, () => home.update("SHOP", commit)),
      );
      const start = clock.now();
      return holding.call(this, db, work).finally(() => holds.push((clock.now() - start) / 1000));
    });
    const result = await home
      .reorganize("SHOP", { maxHoldMs: 50, ...options })
      .catch((error) => error);
    vi.restoreAllMocks();
    return { home, holds, result };
  }

  it("are held in turns, each within the limit", async () => {
    const { home, holds, result } = await race({}, (hold) => (hold === 0 ? 600 : 0));
    expect(result).toMatchObject({
      ...REORGANIZED,
      applied: 600,
      pauseMs: 50,
      warnings: [expect.stringContaining("throttled")],
    });
    expect(Math.max(...holds)).toBe(50);
    await expectInGoodOrder(home);
  });

  it.each([
    ["at once on request", { whenBehind: "give-up" }, 1],
    ["once holds bring it no nearer", {}, 21],
  ])("make it give up %s", async (_, options, count) => {
    const { home, holds, result } = await race(options, () => 200);
    expect(result).toMatchObject(refusedWith("APPLY_CANNOT_CATCH_UP"));
    expect(holds).toHaveLength(count);
    expect(await eventTypes(home, { type: "TakeoverCommitted" })).toEqual([]);
    expect(await conditionsOf(home)).toEqual({ SHOP: "" });
  });
});
