import { expect, it } from "vitest";
import { Business } from "../../src/cli/demo/business.js";
import { running } from "../server/served.js";
import { commandLine } from "../support/cli.js";
import { collect, reopen } from "../support/homes.js";

it("demo --serve serves three months of real work, with one thing left to find", async () => {
  const cli = commandLine();
  const server = running(cli, ["demo", "--serve", "--port", "0"]);
  const { url } = await server.next();
  const get = async (path) => (await fetch(`${url}/api/v1/${path}`)).json();
  const { ok, findings } = await get("recovery/health");
  expect(ok).toBe(true);
  expect(findings).toContainEqual(
    expect.objectContaining({ code: "STALE_COPY", subject: "PARTSDB" }),
  );
  const audited = (await get("audit")).reorganizations;
  expect(audited.map(({ db, verdict, captured }) => [db, verdict, captured > 100])).toEqual([
    ["ORDERDB", "clean", true],
    ["CUSTDB", "clean", true],
    ["ORDERDB", "clean", true],
  ]);
  for (const { gained } of audited) expect(gained.blocksPerRecord).toBeGreaterThan(0.5);
  server.child.kill("SIGINT");
  expect(await server.code).toBe(0);

  const home = reopen(cli.home);
  const events = await collect(home.events());
  const daysAgo = ({ time }) => (Date.now() - Date.parse(time)) / 86_400_000;
  expect(daysAgo(events[0])).toBeGreaterThan(90);
  expect(daysAgo(events.at(-1))).toBeGreaterThan(0);
  const { job: wrong } = events.find(({ actor }) => actor === "REPRICE");
  const { job: recovery } = events.find(({ type }) => type === "DatabaseRecovered");
  const digest = async (at) => (await home.check("ORDERDB", { at })).digest;
  expect(await digest(`after:${wrong}`)).not.toBe(await digest(`before:${wrong}`));
  expect(await digest(`after:${recovery}`)).toBe(await digest(`before:${wrong}`));
  const retention = events.filter(({ job, data }) => /^dbrc/.test(job) && "db" in data);
  expect(new Set(retention.map(({ data }) => data.db)).size).toBe(6);
});

it("makes the same trade every time", () => {
  const [first, second] = [new Business(), new Business()].map((business) => [
    business.openingBooks(),
    business.trade("2030-01-01"),
  ]);
  expect(first).toEqual(second);
});
