import { expect } from "vitest";
import { DB, insert, ordersFile } from "../server/served.js";
import { eventTypes, headOf } from "../support/homes.js";
import { consoleOn, inBrowser, textOf } from "./browser.js";

async function orders(home) {
  await home.define(["examples/orders.dbd"]);
  await home.load(DB, ordersFile(1, 2, 3));
}

async function view(prepare = orders) {
  const served = await consoleOn(prepare);
  const { page } = served;
  await served.open({ view: "reorganizations" });
  const button = (name, within = page) => within.getByRole("button", { name, exact: true });
  const live = page.getByRole("region", { name: /^reorg-\d+: ORDERDB/ });
  return {
    ...served,
    button,
    live,
    finished: page.getByRole("region", { name: "Finished" }),
    figure: (name) => textOf(live.locator(`dt:text-is("${name}") + dd`)),
    async order(name, answer) {
      await button(name).press("Enter");
      await button(answer, page.getByRole("dialog")).press("Enter");
    },
  };
}

inBrowser(
  "runs a reorganization through a reload, a throttle and takeover to its audit",
  async () => {
    const { page, home, button, live, finished, figure, order } = await view();
    await button("Start a reorganization…").press("Enter");
    await page.getByRole("textbox", { name: "Throttle" }).fill("100");
    await button("Reorganize ORDERDB").click();
    await textOf(live).toContain("Paused");
    await home.update(DB, [insert(4), insert(5)]);
    await figure("Captured").toBe("2");
    await figure("Lag").toBe("2");

    await page.reload();
    await figure("Applied").toBe("0");
    await page.getByRole("textbox", { name: "New throttle" }).fill("20");
    await order("Throttle…", "Throttle");
    await textOf(live).toContain("Waiting for the operator");
    await textOf(live.locator("[aria-current=step]")).toBe("Apply");
    await figure("Throttle").toBe("20%");
    await home.update(DB, [insert(6)]);
    await figure("Applied").toBe("3");
    await live.locator(".recharts-line-curve").nth(1).waitFor({ state: "attached" });

    const before = await headOf(home);
    for (const name of ["Take over…", "Cancel…", "Test workload (changes data)…"])
      await order(name, "Go back");
    expect(await home.reorganizations()).toMatchObject([
      { waitingFor: "reply", awaitsReply: true },
    ]);
    expect(await headOf(home)).toBe(before);

    await order("Take over…", "Take over");
    await textOf(finished).toMatch(/reorg-\d+\s+ORDERDB.*reorganized/s);
    await textOf(page.getByRole("alert")).toContain("with 3 updates applied");
    await button("Run the audit").press("Enter");
    await textOf(page.getByRole("status", { name: "Verdict" })).toMatch(/^clean/);
    await textOf(page.getByRole("table", { name: "Checks" })).toContain("Content is equal");
    const link = page.getByRole("link", { name: "Block map before and after" });
    expect(await link.getAttribute("href")).toMatch(/view=blocks&db=ORDERDB&job=reorg-\d+/);
  },
);

inBrowser(
  "backs out a delayed job, cancels one under a workload, and stops one with the server",
  async () => {
    const { page, home, server, live, finished, figure, order, button } = await view(
      async (home) => {
        await orders(home);
        await home.reorganize(DB, { takeover: "delay" });
      },
    );
    await textOf(live).toContain("The database is stopped");
    await button("Start a reorganization…").click();
    await page.getByRole("dialog").getByRole("alert").waitFor();
    expect(await button("Reorganize ORDERDB").isDisabled()).toBe(true);
    await button("Go back").click();
    await order("Back out…", "Back out");
    await textOf(finished).toContain("backed out");

    const start = async () => {
      await button("Start a reorganization…").click();
      await button("Reorganize ORDERDB").click();
      await button("Take over…").waitFor();
    };
    await start();
    await order("Test workload (changes data)…", "Change the data");
    await figure("Captured").toMatch(/^[1-9]/);
    await order("Cancel…", "Cancel the job");
    await textOf(finished).toContain("cancelled");
    await textOf(page.getByRole("alert")).toContain("the original is still the database");

    await start();
    await page.close();
    expect(await home.reorganizations()).toMatchObject([{ state: "running" }]);
    server.child.kill("SIGTERM");
    expect(await server.code).toBe(0);
    const types = await eventTypes(home);
    expect(types.filter((type) => /Abandoned|TakeoverCommitted/.test(type))).toEqual(
      Array(3).fill("ReorganizationAbandoned"),
    );
  },
);
