import { createRequire } from "node:module";
import type Table from "cli-table3";
import colors from "picocolors";
import { count } from "../formats/figures.js";

export { count, plural } from "../formats/figures.js";

export const { bold, dim, green, red, yellow } = colors.createColors(
  Boolean(process.stdout.isTTY) && !process.env.NO_COLOR,
);

/** An ISO time as people read it. */
export const time = (iso: string): string => iso.replace("T", " ").replace("Z", "");

const NO_BORDERS = Object.fromEntries(
  ["top", "bottom", "mid", "left", "right"]
    .flatMap((edge) => ["", "-mid", "-left", "-right"].map((corner) => [edge + corner, ""]))
    .concat([["middle", "  "]]),
);

export type Cell = string | number;

/** Columns without rules. Numbers, and the columns listed in `right`, are set flush right. */
export function table(
  head: readonly string[],
  rows: readonly Cell[][],
  right: number[] = [],
): string {
  const TextTable: typeof Table = createRequire(import.meta.url)("cli-table3");
  const flushRight = (column: number) =>
    right.includes(column) || typeof rows[0]?.[column] === "number";
  const laidOut = new TextTable({
    head: head.map((title) => dim(title)),
    chars: NO_BORDERS,
    style: { head: [], border: [], "padding-left": 0, "padding-right": 0 },
    colAligns: head.map((_, column) => (flushRight(column) ? "right" : "left")),
  });
  for (const row of rows)
    laidOut.push(row.map((cell) => (typeof cell === "number" ? count(cell) : cell)));
  return laidOut.toString().replace(/(?<! ) +$/gm, "");
}

export const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ");

export const paragraphs = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join("\n\n");

export const segmentCounts = (segments: Readonly<Record<string, number>>): string =>
  table(["Segment", "Count"], Object.entries(segments));
