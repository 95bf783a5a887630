import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { COMMANDS, KEYWORDS } from "../../src/jobs/online-reorg/keywords.js";
import { STANDARD_PROCEDURES } from "../../src/jobs/procedures.js";
import { PROGRAMS } from "../../src/jobs/table.js";

const page = readFileSync(new URL("../../docs/jobs.md", import.meta.url), "utf8");

it("has the keyword table of the source", () => {
  const rows = new Map();
  for (const [keyword, { commands, support, note }] of Object.entries(KEYWORDS)) {
    const where = commands.length === COMMANDS.length ? "all" : commands.join(", ");
    const rest = `${where} | ${support} | ${note[0].toUpperCase()}${note.slice(1)} |`;
    rows.set(rest, [...(rows.get(rest) ?? []), keyword]);
  }
  const table = [...rows].map(([rest, keywords]) => `| ${keywords.join(" ")} | ${rest}`);
  expect(
    page.split("| Keyword | Commands | Support | Meaning |\n|---|---|---|---|\n")[1].trimEnd(),
  ).toBe(table.join("\n"));
});

it("names every program and procedure", () => {
  const names = [...PROGRAMS.map(({ name }) => name), ...Object.keys(STANDARD_PROCEDURES)];
  expect(names.filter((name) => !page.includes(name))).toEqual([]);
});
