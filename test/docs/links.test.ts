import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { PAGES, page, ROOT, withoutFences } from "./pages.js";

const linksOf = ({ path, text }) =>
  [...withoutFences(text).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([, file, anchor]) => ({ file: file ? join(dirname(path), file) : path, anchor }),
  );

/** As GitHub makes them. */
const anchorsOf = ({ text }) =>
  [...withoutFences(text).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

const deadLinks = (source) =>
  linksOf(source).flatMap(({ file, anchor }) => {
    if (!existsSync(join(ROOT, file))) return `${source.path}: no ${file}`;
    if (!anchor || anchorsOf(page(file)).includes(anchor)) return [];
    return `${source.path}: no #${anchor} in ${file}`;
  });

it("has no dead link", () => expect(PAGES.flatMap(deadLinks)).toEqual([]));

it("finds a planted dead link and a dead anchor", () => {
  const text = "[a](gone.md), [b](commands.md#gone), [c](commands.md#exit-codes)";
  expect(deadLinks({ path: "docs/planted.md", text })).toEqual([
    "docs/planted.md: no docs/gone.md",
    "docs/planted.md: no #gone in docs/commands.md",
  ]);
});

it("leads to every page from the README or from its folder's", () => {
  const contents = PAGES.filter(({ path }) => path.endsWith("README.md"));
  const listed = ["README.md", ...contents.flatMap(linksOf).map(({ file }) => file)];
  expect(PAGES.map(({ path }) => path).filter((path) => !listed.includes(path))).toEqual([]);
});
