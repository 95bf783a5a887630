import { expect } from "vitest";
import { parseIsoTime } from "../../src/formats/ims-time.js";
import { DB, eventually, insert, ordersFile } from "../server/served.js";
import { collect } from "../support/homes.js";
import { consoleOn, inBrowser, textOf } from "./browser.js";

/** Loaded with a first copy, then two updates, a second copy and three more. */
async function twoGenerations(home) {
  await home.define(["examples/orders.dbd"]);
  await home.load(DB, ordersFile(1, 2, 3));
  for (const order of [4, 5]) await home.update(DB, [insert(order)]);
  const { copies } = await home.copy(DB);
  for (const order of [6, 7, 8]) await home.update(DB, [insert(order)]);
  return copies.map(({ dsn }) => dsn);
}

const parameter = (page, name) => new URL(page.url()).searchParams.get(name);

inBrowser("the cursor sets the moment, and the window goes down to microseconds", async () => {
  const { page, open, home } = await consoleOn(twoGenerations);
  await open({ view: "timeline" });
  const cursor = page.getByRole("slider", { name: "Cursor" });
  const cursorTime = async () => Number(await cursor.getAttribute("aria-valuenow"));
  await textOf(cursor).toBe("Now");

  await page.getByRole("img", { name: "Time axis" }).click({ position: { x: 500, y: 45 } });
  const clicked = parseIsoTime(parameter(page, "at"));
  await page.keyboard.press("ArrowLeft");
  await eventually(() => parseIsoTime(parameter(page, "at"))).toBeLessThan(clicked);
  const moved = parseIsoTime(parameter(page, "at"));
  for (let zoom = 0; zoom < 14; zoom++) await page.keyboard.press("+");
  const length = () =>
    parseIsoTime(parameter(page, "to") ?? "") - parseIsoTime(parameter(page, "from") ?? "");
  await eventually(length).toBe(20);

  await page.reload();
  await textOf(page.getByRole("status", { name: "Window" })).toContain("20 µs");
  expect(await cursorTime()).toBe(moved);
  expect(await page.getByRole("img", { name: "Time axis" }).textContent()).toMatch(/(\.\d{6}){5}/);
  await cursor.press("ArrowRight");
  await eventually(cursorTime).toBe(moved + 1);

  await cursor.press("0");
  await page.getByRole("button", { name: /^Load, / }).press("Enter");
  const segments = async (side) => {
    await page.getByRole("button", { name: side }).click();
    return (await collect(home.segments(DB, { at: parameter(page, "at") }))).length;
  };
  expect(await segments("Just after")).toBe(3);
  expect(await segments("Just before")).toBe(0);

  await page.getByRole("link", { name: "Events" }).click();
  await page.getByRole("img", { name: "All of history" }).waitFor();
  await cursor.press("End");
  await eventually(() => parameter(page, "at")).toBe(null);
});

inBrowser("a simulation falls back on an older copy, and fails without its log", async () => {
  const { page, open, prepared: newest, home } = await consoleOn(twoGenerations);
  await open({ view: "simulation" });
  const lose = (dsn) => page.getByRole("checkbox", { name: `${dsn} is lost` }).check();
  const run = () => page.getByRole("button", { name: "Run" }).click();
  const verdict = () => textOf(page.getByRole("region", { name: "Verdict" }));
  const chart = page.getByRole("region", { name: "The plan in time" });

  await lose(newest[0]);
  await run();
  await verdict().toContain("Recovered, and the log agrees");
  await verdict().toContain((await home.check(DB)).digest);
  const { plan } = await home.simulate(DB, { lose: [newest[0]] });
  const [{ imageCopy, logs }] = plan.dataSets;
  expect(newest).not.toContain(imageCopy);
  await textOf(page.getByRole("row", { name: imageCopy })).toContain("Restored");
  await chart.getByText(/^Restore .*, roll 2 logs forward/).waitFor();

  await chart.getByRole("button", { name: `Mark as lost, ${logs[0]}` }).press("Enter");
  await verdict().toContain("Not run yet");
  await run();
  await verdict().toMatch(/The target cannot be reached.*Lost commits\s+5\b/s);
  await page.reload();
  await verdict().toContain(`log ${logs[0]} is needed, but it is lost`);
  await chart.getByText("Out of reach from here").waitFor();
  await textOf(page.getByRole("group", { name: "Command line" })).toBe(
    `reconlog simulate ${DB} --lose ${newest[0]} --lose ${logs[0]}`,
  );
});
