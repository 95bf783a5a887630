import { expect } from "vitest";
import { codePage } from "../../src/formats/text/code-page.js";
import { eventually } from "../server/served.js";
import { dbd } from "../support/dbds.js";
import { loadFile, text } from "../support/homes.js";
import { consoleOn, inBrowser, textOf } from "./browser.js";

const SCRIPT = "<script>window.hacked=1</script>";
const IMAGE = "<img src=x onerror=window.hacked=2>";

const POSTS = dbd(
  "DBD NAME=POSTS,ACCESS=(PHIDAM,OSAM)",
  "SEGM NAME=TOPIC,PARENT=0,BYTES=44",
  "FIELD NAME=(TOPICNO,SEQ,U),START=1,BYTES=4,TYPE=C",
  "FIELD NAME=TITLE,START=5,BYTES=40,TYPE=C",
  "SEGM NAME=REPLY,PARENT=TOPIC,BYTES=400",
  "FIELD NAME=(BODY,SEQ,U),START=1,BYTES=40,TYPE=C",
);

const ebcdic = (value, bytes) => codePage().encode(value.padEnd(bytes));
const topic = (number, title) => ebcdic(`T${number}${title}`, 44);
const step = (number) => ({ segment: "TOPIC", key: ebcdic(`T${number}`, 4) });
const retitle = (number, title) => ({
  op: "replace",
  path: [step(number)],
  data: topic(number, title),
});
const reply = (number, body) => ({
  op: "insert",
  path: [step(number)],
  segment: "REPLY",
  data: ebcdic(body, 400),
});

/** Topics T100, T102 ... T188, of which T150 changes its title and T100 gains replies. */
async function history(home) {
  await home.define([text(POSTS)]);
  const numbers = Array.from({ length: 45 }, (_, index) => 100 + 2 * index);
  await home.load("POSTS", loadFile(numbers.map((number) => ["TOPIC", topic(number, "draft")])));
  const replies = Array.from({ length: 25 }, (_, index) => reply(100, `reply ${10 + index}`));
  const draft = (await home.update("POSTS", replies)).position;
  const final = (await home.update("POSTS", [retitle(150, "final")])).position;
  await home.update("POSTS", [retitle(102, SCRIPT), reply(102, IMAGE)]);
  return { draft, final };
}

const region = (page, name) => page.getByRole("region", { name, exact: true });
const item = (page, name) => page.getByRole("treeitem", { name });

async function find(page, key) {
  await page.getByRole("textbox", { name: "Root key" }).fill(key);
  await page.keyboard.press("Enter");
}

inBrowser("travels in time through a record, its history and the difference", async () => {
  const { page, open, setMoment, prepared } = await consoleOn(history);
  const [segment, fields] = [region(page, "Segment"), page.getByRole("table", { name: "Fields" })];
  await open({ view: "data" });
  await page.getByRole("button", { name: "Next records" }).click();
  await textOf(region(page, "Records")).toContain("21–40 of 45");
  await find(page, "T149");
  await textOf(region(page, "Records")).toContain("this is the next higher");
  await textOf(fields).toMatch(/T150.*final/s);

  await setMoment(`@${prepared.draft}`);
  await textOf(fields).toMatch(/T150.*draft/s);
  await page.reload();
  await textOf(fields).toMatch(/T150.*draft/s);
  await textOf(page.getByRole("figure", { name: "Hex dump" })).toContain("E3F1F5F0 84998186");

  const entries = region(page, "History").getByRole("listitem");
  await textOf(entries.first()).toMatch(/replaced.*TITLE draft.*final/s);
  await textOf(entries.last()).toMatch(/shown.*loaded/s);
  await entries.first().getByRole("button").press("Enter");
  await textOf(fields).toMatch(/T150.*final/s);
  expect(page.url()).toContain(`at=@${prepared.final}`);

  await page.getByRole("link", { name: "Changes" }).click();
  await page.getByRole("textbox", { name: "Compare with" }).fill(`@${prepared.draft}`);
  await page.keyboard.press("Enter");
  const rows = region(page, "Differences").getByRole("row");
  await eventually(() => rows.count()).toBe(2);
  await textOf(rows.last()).toMatch(/changed.*TOPIC T150.*TITLE draft.*final/s);
  await page.getByRole("link", { name: "TOPIC T150" }).click();
  await textOf(item(page, "T150")).toContain("final");
  expect(await item(page, "T150").getAttribute("aria-selected")).toBe("true");

  await find(page, "X'E3F1F0F0'");
  await item(page, "Next REPLY: 11–20 of 25").press("Enter");
  await item(page, "reply 20").waitFor();
  await item(page, "Previous REPLY").press("ArrowDown");
  await page.keyboard.press("Enter");
  await textOf(segment).toContain("TOPIC T100 / REPLY reply 20");
  await setMoment("@0");
  await textOf(region(page, "Records")).toContain("POSTS was not defined at this moment");
});

inBrowser("displays markup in a segment, and does not run it", async () => {
  const { page, open, prepared } = await consoleOn(history);
  async function expectShown(...places) {
    for (const place of places) {
      await textOf(place).toContain(SCRIPT);
      await textOf(place).toContain(IMAGE);
    }
    expect(await page.locator("main :is(script, img)").count()).toBe(0);
    expect(await page.evaluate("window.hacked")).toBeUndefined();
  }
  await open({ view: "data", key: "T102" });
  await textOf(page.getByRole("table", { name: "Fields" })).toContain(SCRIPT);
  await expectShown(page.getByRole("tree"), region(page, "History"));
  await item(page, IMAGE).click();
  await textOf(page.getByRole("table", { name: "Fields" })).toContain(IMAGE);
  await expectShown();
  await open({ view: "changes", from: `@${prepared.final}` });
  await expectShown(region(page, "Differences"));
});

inBrowser("maps the blocks before and after a reorganization, and lists one", async () => {
  const { page, open, prepared } = await consoleOn(async (home) => {
    await history(home);
    await home.workload("POSTS", { updates: 200 });
    return home.reorganize("POSTS");
  });
  await open({ view: "blocks", db: "POSTS", job: prepared.job });
  const { before, after } = prepared;
  expect(before.freeSpaceElements).not.toBe(after.freeSpaceElements);
  for (const [title, { blocks, freeSpaceElements }] of Object.entries({
    Before: before,
    After: after,
  })) {
    const side = region(page, title);
    await textOf(side).toMatch(new RegExp(`Free space elements\\s+${freeSpaceElements}\\s`));
    expect(await side.getByRole("option").count()).toBe(blocks);
  }
  await region(page, "Before").getByRole("option", { name: "Block 0:" }).click();
  await textOf(region(page, "Block 0, before")).toContain("is a bitmap");

  await page.getByRole("listbox", { name: "Blocks after" }).press("ArrowRight");
  await page.keyboard.press("Enter");
  await page.reload();
  await textOf(region(page, "Block 1, after")).toMatch(/TOPIC\s+T100.*PCF REPLY.*↗ block 2/s);
});
