import { expect } from "vitest";
import { DB, eventually, insert, ordersFile } from "../server/served.js";
import { consoleOn, inBrowser, textOf } from "./browser.js";

async function threeOrders(home) {
  await home.define(["examples/orders.dbd"]);
  return home.load(DB, ordersFile(1, 2, 3));
}

const shown = (page) => textOf(page.getByRole("status", { name: "The moment shown" }));

inBrowser("keeps the moment in the address, and the token out of it", async () => {
  const { page, open, setMoment, token, prepared, home } = await consoleOn(threeOrders);
  await open({ view: "events" });
  await shown(page).toContain("Present");
  expect(page.url()).not.toContain(token);

  const { position } = await home.update(DB, [insert(4)]);
  await shown(page).toContain(`position ${position}`);

  await setMoment(`after:${prepared.job}`);
  await shown(page).toMatch(new RegExp(`Past.*position ${prepared.position} of ${position}`, "s"));
  await page.getByRole("link", { name: "RECON", exact: true }).press("Enter");
  await page.reload();
  await shown(page).toContain(`position ${prepared.position} of`);
  expect(new URL(page.url()).search).toBe(`?view=recon&at=after:${prepared.job}`);

  await page.getByRole("button", { name: "Next commit" }).press("Enter");
  await eventually(() => page.url()).toContain("at=@");
  await page.getByRole("button", { name: "Previous commit" }).waitFor();
  await page.goBack();
  await shown(page).toContain(`position ${prepared.position} of`);

  await setMoment("yesterday");
  await textOf(page.getByRole("alert")).toContain('"yesterday" is not a moment');
  await page.getByRole("button", { name: "Now", exact: true }).click();
  await shown(page).toContain("Present");
});

inBrowser(
  "shows every view of an empty home, in the dark, and a server that has gone",
  async () => {
    const { page, open, server } = await consoleOn(undefined, { colorScheme: "dark" });
    await open();
    await shown(page).toContain("Before the first event");
    expect(await page.locator("html").getAttribute("data-mantine-color-scheme")).toBe("dark");
    const links = await page.getByRole("navigation").getByRole("link").all();
    expect(links).toHaveLength(9);
    for (const link of links) {
      await link.press("Enter");
      await textOf(page.getByRole("main")).toMatch(/\b(No|Nothing|empty)\b/);
      expect(await page.getByRole("alert").count()).toBe(0);
    }
    server.child.kill("SIGKILL");
    await textOf(page.getByRole("banner")).toContain("The server does not answer");
  },
);
