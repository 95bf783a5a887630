import { expect, it, onTestFinished } from "vitest";
import { openSite } from "../../src/api/open-site.js";
import { finishedReorganizations } from "../../src/explore/reorganizations.js";
import { buildShadow } from "../../src/reorg/build-shadow.js";
import { jobWhen, replaceStore, stockedShop } from "../reorg/support.js";
import { DB, eventually, served } from "../server/served.js";
import { collect, refusedWith } from "../support/homes.js";

function asking(directory) {
  const site = openSite(directory);
  onTestFinished(() => site.log.close());
  return (args = {}) => finishedReorganizations(site, args);
}

it("gives the figures that the job returned, and the moments around it", async () => {
  const { home, directory } = await stockedShop("PHIDAM");
  await home.workload("SHOP", { updates: 300 });
  const [partition] = (await home.reconOf("SHOP")).partitions.map(({ name }) => name);
  const meanwhile = () => home.workload("SHOP", { updates: 100, seed: 2 });
  const result = await home.reorganize("SHOP", { partition, meanwhile });
  const { job, captured, applied, pauseMs, before, after } = result;
  expect(captured).toBeGreaterThan(0);

  const [found, ...others] = (await asking(directory)()).reorganizations;
  expect(others).toEqual([]);
  expect(found).toMatchObject({ job, captured, applied, pauseMs, before, after });
  expect(found).toMatchObject({ outcome: "reorganized", partitions: [partition], actor: "tester" });
  const own = (await collect(home.events())).filter((event) => event.job === job);
  expect([found.started, found.ended]).toEqual([own[0].time, own.at(-1).time]);
  expect(found.positions).toEqual({ before: own[0].position - 1, after: result.position });
  const number = async (position) =>
    (await home.reconOf("SHOP", { at: `@${position}` })).partitions[0].reorgNumber;
  expect(await number(found.takeover.after)).toBe((await number(found.takeover.before)) + 1);
});

it("tells the outcomes apart, newest first, and leaves out a job that is open", async () => {
  const { home, directory } = await stockedShop("HDAM");
  const ask = asking(directory);
  const outcomes = async (args) => (await ask(args)).reorganizations.map(({ outcome }) => outcome);
  expect(await ask()).toEqual({ reorganizations: [], more: false });
  await home.reorganize("SHOP", { takeover: "no" });
  await expect(home.reorganize("SHOP", { signal: AbortSignal.abort() })).rejects.toThrow();
  const meanwhile = () => Promise.reject(new Error("no room"));
  await expect(home.reorganize("SHOP", { meanwhile })).rejects.toThrow();
  await home.reorganize("SHOP", { takeover: "delay" });
  expect(await outcomes()).toEqual(["failed", "cancelled", "rehearsed"]);
  await home.restartReorganization("SHOP", { backOut: true });

  expect(await outcomes({ db: "shop" })).toEqual([
    "backed out",
    "failed",
    "cancelled",
    "rehearsed",
  ]);
  expect(await outcomes({ db: "OTHER" })).toEqual([]);
  expect(await ask({ limit: 2 })).toMatchObject({
    reorganizations: [{ takeover: undefined }, { failure: { reason: "no room" } }],
    more: true,
  });
  expect((await ask({ limit: 4 })).more).toBe(false);
});

it("counts what is captured while the shadow is built, and waits for a reply if asked to", async () => {
  let release = () => {};
  const held = new Promise((resolve) => (release = resolve));
  const builder = (...order) => held.then(() => buildShadow(...order));
  const { home } = await stockedShop("HDAM", { ports: { builder } });
  const run = home.reorganize("SHOP", { awaitsReply: true });
  await jobWhen(home, { captured: 0, awaitsReply: true });
  await home.update("SHOP", [replaceStore(1, 3), replaceStore(2, 3)]);
  expect(await home.reorganizations()).toMatchObject([{ captured: 2, applied: 0, pauseMs: 0 }]);
  release();
  await jobWhen(home, { waitingFor: "reply", captured: 2, applied: 2 });
  await expect(home.steer("SHOP", { action: "nextday" })).rejects.toMatchObject(
    refusedWith("USAGE"),
  );
  await home.steer("SHOP", { action: "takeover" });
  expect(await run).toMatchObject({ outcome: "reorganized", captured: 2 });
});

it("starts a run only with the token, refuses a bad order, and keeps a run's failure", async () => {
  const { ask, post } = await served();
  const order = { operation: "reorganize", given: { db: "nosuch" } };
  const start = async (changes) => (await post("/console/runs", { ...order, ...changes })).status;
  const body = JSON.stringify(order);
  expect((await ask("/console/runs", { method: "POST", body })).status).toBe(401);
  expect(await start({ operation: "recover" })).toBe(400);
  expect(await start({ given: { db: DB, speed: 1 } })).toBe(400);
  expect(await start({ given: { db: DB, meanwhile: true } })).toBe(400);
  expect(await start({})).toBe(200);
  await eventually(async () => (await ask("/console/runs")).json).toMatchObject([
    { db: "NOSUCH", failure: { code: "UNKNOWN_DATABASE" } },
  ]);
});
