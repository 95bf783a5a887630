import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const page = (path) => ({ path, text: readFileSync(join(ROOT, path), "utf8") });

export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
].map(page);

const FENCED = /^```(\w*)\n(.*?)^```$/gms;
const INDENTED = /(?<=\n\n)(?: {4}.*\n)+/g;

export const withoutFences = (text) => text.replace(FENCED, "");

/** The fenced blocks in order, and then the indented ones. */
export const blocksOf = (text) => [
  ...[...text.matchAll(FENCED)].map(([, language, body]) => ({ language, body })),
  ...(withoutFences(text).match(INDENTED) ?? []).map((body) => ({ language: "", body })),
];

export const spansOf = (text) =>
  [...withoutFences(text).matchAll(/`([^`]+)`/g)].map(([, span]) => span.replaceAll("\n", " "));

export const linesOf = (body) =>
  body
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);

/** The words of a shell line, up to a comment, a pipe or a redirection. */
export function wordsOf(line) {
  const words = line.match(/'[^']*'|"[^"]*"|\S+/g) ?? [];
  const end = words.findIndex((word) => ["#", "|", ">"].includes(word));
  return words
    .slice(0, end < 0 ? undefined : end)
    .map((word) => word.replace(/^(['"])(.*)\1$/, "$2"));
}

/** The cells of each table row whose first cell starts with code. */
export const rowsOf = (text) =>
  (text.match(/^\| \[?`.*/gm) ?? []).map((row) => row.slice(2, -2).split(" | "));
