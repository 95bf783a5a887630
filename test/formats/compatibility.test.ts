import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { STATEMENTS, type Support } from "../../src/formats/generation/keywords.js";
import { CODE_PAGE_NAMES } from "../../src/formats/text/code-page.js";

const page = readFileSync(new URL("../../docs/compatibility.md", import.meta.url), "utf8");
const rows = [...STATEMENTS.values()];

function tableUnder(heading: string): string[] {
  const table = page.split(`### ${heading}\n`)[1]?.match(/(?:^\|.*\r?\n)+/m)?.[0] ?? "";
  return table.trim().split(/\r?\n/).slice(2);
}

it("lists every keyword at its support level", () => {
  const expected = rows.flatMap(({ name, keywords }) => {
    if (!keywords) return [];
    const at = (level: Support) =>
      [...keywords.keys()].filter((keyword) => keywords.get(keyword) === level).join(", ") || "-";
    return `| ${name} | ${at("implemented")} | ${at("accepted")} |`;
  });
  expect(tableUnder("Keywords")).toEqual(expected);
});

it("lists every other statement at its support level", () => {
  const at = (level: Support) =>
    rows
      .filter(({ keywords, support }) => !keywords && support === level)
      .map(({ name }) => name)
      .join(", ");
  expect(tableUnder("Other statements")).toEqual([
    `| Implemented | ${at("implemented")} |`,
    `| Accepted without effect | ${at("accepted")} |`,
    `| Refused | ${at("refused")} |`,
  ]);
});

it("lists every code page", () => {
  expect(CODE_PAGE_NAMES.filter((name) => !page.includes(name))).toEqual([]);
});
