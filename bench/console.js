// node bench/console.js [--home DIR]
// Opens each view of the console on a million segments and a million events. DIR is kept and reused.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { chromium } from "playwright-core";
import { DB, DBD_FILE, noteData, orderData } from "../dist/src/cli/demo/orders.js";
import { codePage } from "../dist/src/formats/text/code-page.js";
import { createHome } from "../dist/src/index.js";
import { seededRandom } from "../dist/src/ports/random.js";

const ORDERS = 200_000;
const MAIN = new URL("../dist/src/cli/main.js", import.meta.url).pathname;

const text = (value, bytes) => Buffer.from(codePage().encode(value.padEnd(bytes)));
const key = (order) => text(String(100 * order).padStart(8, "0"), 8);
const data = (order, status) =>
  Buffer.concat([key(order), orderData(order % 1000, status).subarray(8)]);
const line = (segment, bytes) => `${JSON.stringify({ segment, data: bytes.toString("hex") })}\n`;

async function* segments() {
  const item = (n) =>
    Buffer.concat([text(`000${n}BOLT`, 16), Buffer.of(0, 0, 0, 12), text("", 60)]);
  const items = [1, 2, 3, 4].map((n) => line("ITEM", item(n))).join("");
  for (let order = 1; order <= ORDERS; order++) {
    yield Buffer.from(line("ORDER", data(order, "OPEN")) + items);
  }
}

async function build(directory) {
  const [home, random] = [await createHome(directory), seededRandom(1)];
  const change = () => {
    const order = 1 + random(ORDERS);
    const path = [{ segment: "ORDER", key: key(order) }];
    return random(5) > 0
      ? { op: "replace", path, data: data(order, `STATE ${random(1000)}`) }
      : { op: "insert", path, segment: "NOTE", data: noteData("CALL FIRST") };
  };
  await home.define([DBD_FILE], { highKeys: [key(ORDERS / 2).toString("hex")] });
  await home.load(DB, { name: "orders.jsonl", content: segments() });
  for (const utility of ["copy", "copy", "reorganize", "copy", "copy"]) {
    for (let done = 0; done < 200_000; done += 25) {
      await home.update(DB, Array.from({ length: 25 }, change));
    }
    await home[utility](DB);
  }
  await home.close();
}

/** Until the last answer has been drawn. The polls for the end of the log do not count. */
async function open(browser, url) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  await page.addInitScript(() => {
    globalThis.longestTaskMs = 0;
    new PerformanceObserver((tasks) => {
      const lengths = tasks.getEntries().map(({ duration }) => duration);
      globalThis.longestTaskMs = Math.max(globalThis.longestTaskMs, ...lengths);
    }).observe({ type: "longtask" });
  });
  const [started, sizes, waiting] = [performance.now(), [], new Set()];
  let ended = started;
  const counts = (request) =>
    /\/(console|api)\//.test(request.url()) &&
    !/(moment|runs|v1\/reorganizations)$/.test(request.url());
  page.on("request", (request) => counts(request) && waiting.add(request));
  page.on("requestfailed", (request) => waiting.delete(request));
  page.on("requestfinished", (request) => {
    if (!waiting.delete(request)) return;
    ended = performance.now();
    sizes.push(request.sizes());
  });
  await page.goto(url);
  while (sizes.length === 0 || waiting.size > 0 || performance.now() - ended < 700) {
    await page.waitForTimeout(50);
  }
  const [alert] = await page.getByRole("alert").filter({ hasText: "Try again" }).allInnerTexts();
  if (alert) throw new Error(`${url}: ${alert}`);
  const figures = {
    ms: Math.round(ended - started),
    kb: Math.ceil(
      Math.max(...(await Promise.all(sizes)).map((each) => each.responseBodySize)) / 1024,
    ),
    taskMs: await page.evaluate(() => globalThis.longestTaskMs),
  };
  await page.close();
  return figures;
}

const { values: flags } = parseArgs({ options: { home: { type: "string" } } });
const directory = flags.home ?? mkdtempSync(join(tmpdir(), "reconlog-bench-"));
if (!existsSync(join(directory, "settings.json"))) await build(directory);
const server = spawn(process.execPath, [MAIN, "serve", "--home", directory, "--port", "0"]);
const [url] = await once(createInterface(server.stdout), "line");
const executablePath = execFileSync("which", ["chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
try {
  const rows = {};
  const views = ["overview", "timeline", "recon", "data", "data&at=@500000", "changes", "blocks"];
  for (const view of [...views, "events", "reorganizations", "simulation"]) {
    const address = `${url}/?view=${view}`;
    const [first, again] = [await open(browser, address), await open(browser, address)];
    rows[view] = {
      firstMs: first.ms,
      againMs: again.ms,
      largestAnswerKb: first.kb,
      longestTaskMs: Math.max(first.taskMs, again.taskMs),
    };
  }
  console.table(rows);
} finally {
  await browser.close();
  server.kill();
  await once(server, "close");
  if (!flags.home) rmSync(directory, { recursive: true });
}
