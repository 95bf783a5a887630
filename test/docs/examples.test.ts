import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { reopen } from "../support/homes.js";
import { blocksOf, linesOf, PAGES, page, rowsOf, spansOf } from "./pages.js";
import { workplace } from "./workplace.js";

const withoutTimes = (text) => text.replace(/\d{4}-\d\d-\d\d [\d:.]{15}/g, "TIME");

/** `...` stands for any lines, or for the rest of one. */
const patternOf = (shown) =>
  new RegExp(
    `^${withoutTimes(shown)
      .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
      .replace(/^(\\\.){3}\n/gm, "(?:.*\\n)*")
      .replace(/(\\\.){3}$/gm, ".*")}$`,
  );

/** Runs a page's shell blocks in order. A `text` block after one is its output. */
function follow(text, place) {
  const blocks = blocksOf(text);
  const { ran, stderr } = place.run(
    blocks.flatMap(({ language, body }, block) =>
      language === "sh" ? linesOf(body).map((line) => ({ line, block })) : [],
    ),
  );
  expect(ran).not.toEqual([]);
  for (const { line, code } of ran) {
    expect(code, `${line}\n${stderr}`).toBe(Number(/# ends with (\d+)/.exec(line)?.[1] ?? 0));
  }
  for (const [at, { language, body }] of blocks.entries()) {
    if (language !== "text") continue;
    const printed = ran.filter(({ block }) => block === at - 1).map(({ stdout }) => stdout);
    expect(withoutTimes(printed.join(""))).toMatch(patternOf(body));
  }
}

/** The lines that cannot run on the tutorial's home, which `names.test.ts` checks all the same. */
const LEFT_OUT = {
  placeholders: /\[|\b(DB|FILE|HASH|JOB)\b(?! [A-Z])/,
  waiting: /serve|--window|--rate|POOL/,
  otherHomes: /:\/\/|--home|# in a new home/,
  otherDatabases: /\b(ACCTDB|ORDEAST|ORDER0[2-9]|PAY|PAYROLL|[A-Z]+PSB)\b/,
  otherFiles: /(?<!examples\/\S*)\b([\w-]+\.(txt|jcl|jsonl)|(?!orders)\w+\.unload)\b/,
};

const runnable = (line) =>
  line.startsWith("reconlog ") && !Object.values(LEFT_OUT).some((pattern) => pattern.test(line));

async function addOtherExamples(home, directory) {
  const names = ["customers", "customers-index", "parts"];
  await home.define(names.map((name) => join(directory, `examples/${name}.dbd`)));
  for (const [db, segment, key] of [
    ["CUSTDB", "CUSTOMER", "CUSTNO"],
    ["PARTSDB", "PART", "PARTNO"],
  ]) {
    const roots = [..."12345678"].map((n) => JSON.stringify({ segment, fields: { [key]: n } }));
    await home.load(db, { name: db, content: roots.join("\n") });
  }
}

/** Each block gets its own copy of the home. */
function runOtherPages({ directory, run }) {
  const blocks = PAGES.filter(({ path }) => !/^README|tutorial/.test(path))
    .flatMap(({ text }) => blocksOf(text).map(({ body }) => linesOf(body).filter(runnable)))
    .filter((lines) => lines.length > 0);
  const { ran, stderr } = run(
    blocks.flatMap((lines, at) => {
      const cwd = join(directory, `block-${at}`);
      cpSync(join(directory, ".reconlog"), join(cwd, ".reconlog"), { recursive: true });
      symlinkSync("../examples", join(cwd, "examples"));
      symlinkSync("../examples/orders.unload", join(cwd, "orders.unload"));
      return lines.map((line) => ({ line, cwd }));
    }),
  );
  const failed = ran.filter(({ code }) => code !== 0 && code !== 4).map(({ line }) => line);
  expect(failed, stderr).toEqual([]);
  expect(ran.length).toBeGreaterThan(35);
}

async function undocumentedEventData(home) {
  const rows = rowsOf(page("docs/events.md").text);
  const undocumented = new Set();
  for await (const { type, data } of home.events({})) {
    const [, fields] = rows.find(([names]) => spansOf(names).includes(type));
    for (const field of Object.keys(data)) {
      if (!fields.split(/\W+/).includes(field)) undocumented.add(`${type}.${field}`);
    }
  }
  return [...undocumented];
}

// The demo costs as much as all the rest, and `test/cli/` runs it.
it("runs the README's commands", () => {
  follow(page("README.md").text.replace(/^npm install && .*/gm, ""), workplace());
});

it("runs the tutorial, and on its home the other pages' commands", async () => {
  const place = workplace();
  follow(page("docs/tutorial.md").text, place);
  const home = reopen(join(place.directory, ".reconlog"));
  await addOtherExamples(home, place.directory);
  expect(await undocumentedEventData(home)).toEqual([]);
  await home.close();
  runOtherPages(place);
});

it("finds a planted wrong flag, and output that is not what is shown", () => {
  const planted = (line, shown) => () =>
    follow(`\`\`\`sh\n${line}\n\`\`\`\n\n\`\`\`text\n${shown}\n\`\`\`\n`, workplace());
  expect(planted("reconlog init --quick", "...")).toThrow(/unknown option/);
  expect(planted("reconlog --help", "Usage: ...\n...\nNot this")).toThrow(/to match/);
});

it("runs the library's example", () => {
  const { directory, node } = workplace();
  const [example, shown] = blocksOf(page("docs/library.md").text);
  writeFileSync(join(directory, "example.js"), example.body);
  expect(node("example.js")).toMatchObject({ status: 0, stdout: shown.body });
});

it("has the unload that its script makes", () => {
  const { directory, node } = workplace();
  expect(node("examples/make-unload.js", "made").status).toBe(0);
  const read = (path) => readFileSync(join(directory, path));
  expect(read("made").equals(read("examples/orders.unload"))).toBe(true);
});
