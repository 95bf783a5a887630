import { expect } from "vitest";
import { done } from "../dbrc/decks.js";
import { DB, eventually, insert, ordersFile } from "../server/served.js";
import { collect } from "../support/homes.js";
import { consoleOn, inBrowser, textOf } from "./browser.js";

async function threeOrders(home) {
  await home.define(["examples/orders.dbd"]);
  return home.load(DB, ordersFile(1, 2, 3));
}

inBrowser("shows a flag and its finding, and RECON as it was before them", async () => {
  const { page, open, setMoment, prepared } = await consoleOn(async (home) => {
    const loaded = await threeOrders(home);
    await home.copy(DB);
    await done(home, `CHANGE.DB DBD(${DB}) NOAUTH`);
    return loaded;
  });
  const region = (name) => page.getByRole("region", { name });
  await open();
  const row = region("Databases").getByRole("row", { name: DB });
  await textOf(row).toMatch(/PHIDAM.*KB\s+3\s.*PROHIBIT AUTHORIZATION.*Warning/s);
  await textOf(region("Health now")).toMatch(/AUTHORIZATION_PROHIBITED.*no system can use it/is);

  await setMoment(`after:${prepared.job}`);
  await textOf(row).not.toContain("PROHIBIT");
  await textOf(region("Health now")).toContain("not for the moment shown");

  await page.getByRole("link", { name: `RECON records of ${DB}`, exact: true }).press("Enter");
  await page.getByRole("button", { name: /^PART / }).press("Enter");
  const record = page.getByRole("region", { name: "Record", exact: true });
  const copies = () =>
    region("Records")
      .getByRole("button", { name: /^IMAGE/ })
      .count();
  await textOf(record).toContain("PROHIBIT AUTHORIZATION=OFF");
  const earlier = await copies();
  expect(earlier).toBeGreaterThan(0);
  await page.getByRole("button", { name: "Now", exact: true }).click();
  await textOf(record).toContain("PROHIBIT AUTHORIZATION=ON");
  await eventually(copies).toBe(2 * earlier);
});

inBrowser("filters and pages events without gaps or repeats, and goes to one", async () => {
  const { page, open, home } = await consoleOn(async (home) => {
    await threeOrders(home);
    for (const from of [100, 200, 300]) {
      await home.update(
        DB,
        Array.from({ length: 40 }, (_, at) => insert(from + at)),
      );
      await home.copy(DB);
    }
  });
  const inserts = (await collect(home.events({ type: "SegmentInserted" })))
    .map(({ position }) => position)
    .reverse();
  expect(inserts).toHaveLength(120);
  const button = (name) => page.getByRole("button", { name, exact: true });
  const shows = (from) =>
    eventually(async () =>
      (await page.locator("tbody td.number").allInnerTexts()).map(Number),
    ).toEqual(inserts.slice(from, from + 50));

  await open({ view: "events" });
  await page.getByPlaceholder("Any type").fill("SegmentIns");
  await page.getByRole("option", { name: "SegmentInserted" }).click();
  await shows(0);
  for (const [way, from] of [
    ["Older", 50],
    ["Older", 100],
    ["Newer", 50],
  ]) {
    await button(way).press("Enter");
    await shows(from);
    expect(await button("Older").isDisabled()).toBe(from === 100);
  }
  await page.reload();
  await shows(50);

  await button(`Open event ${inserts[50]}`).press("Enter");
  await textOf(page.getByRole("region", { name: `Event ${inserts[50]}` })).toContain("00229000");
  await button(`Set the moment to just after event ${inserts[90]}`).press("Enter");
  await eventually(() => page.url()).toContain(`at=@${inserts[80]}`);
  await shows(50);
  await button("At the moment").press("Enter");
  await shows(80);

  await page.getByPlaceholder("Any actor").fill("nobody");
  await page.keyboard.press("Enter");
  await textOf(page.getByRole("region", { name: "Log" })).toContain("No event matches");
});
