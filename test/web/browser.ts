import { accessSync, constants, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { createSite } from "../../src/api/open-site.js";
import { through } from "../../src/server/client.js";
import { readRecord } from "../../src/server/record.js";
import { running } from "../server/served.js";
import { commandLine } from "../support/cli.js";
import { reopen } from "../support/homes.js";

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

const executablePath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
  .find(isProgram);

if (!executablePath) {
  if (process.env.RECONLOG_REQUIRE_CHROMIUM) throw new Error("there is no chromium on PATH");
  console.warn("Skipped: the browser tests need chromium on PATH.");
}

const browser = { launched: undefined };

/** A test that needs the browser, which the tests of its file share. */
export function inBrowser(...test) {
  afterAll(async () => {
    await (await browser.launched)?.close();
    browser.launched = undefined;
  });
  it.skipIf(!executablePath)(...test);
}

/**
 * Serves a new home that `prepare` has filled, and gives a page for its console. The test fails if
 * the page throws, breaks its security policy or asks another server for anything.
 */
export async function consoleOn(prepare = async (_home) => {}, { ports = {}, ...context } = {}) {
  browser.launched ??= chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic"],
  });
  const cli = commandLine();
  await createSite(cli.home);
  const setup = reopen(cli.home, ports);
  const prepared = await prepare(setup);
  await setup.close();

  const server = running(cli, ["serve", "--port", "0"]);
  const { url } = await server.next();
  const token = readFileSync(join(cli.home, "server.token"), "utf8").trim();
  const viewport = { width: 1366, height: 768 };
  const page = await (await browser.launched).newPage({
    viewport,
    reducedMotion: "reduce",
    ...context,
  });
  page.setDefaultTimeout(30_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (line) => /Security Policy/.test(line.text()) && faults.push(line.text()));
  page.on("request", (asked) => asked.url().startsWith(url) || faults.push(asked.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  return {
    page,
    url,
    token,
    server,
    prepared,
    /** The served home, for changes made beside the page. */
    home: through(readRecord(cli.home), reopen(cli.home), "tester"),
    open: (parameters = {}) =>
      page.goto(`${url}/?${new URLSearchParams(parameters)}#token=${token}`),
    async setMoment(text) {
      await page.getByRole("textbox", { name: "Moment" }).fill(text);
      await page.keyboard.press("Enter");
    },
  };
}

/** Polls the text of a locator: `await textOf(locator).toContain("...")`. */
export const textOf = (locator) => expect.poll(() => locator.innerText(), { timeout: 30_000 });
