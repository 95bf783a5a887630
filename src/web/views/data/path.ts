/** A segment's address, in the URL and on the page. */
import type { Answer } from "../../api/hooks.js";

export type Path = NonNullable<Answer<"segment">>["path"];
type Step = Path[number];

export const markedHex = (hex: string): string => `X'${hex.toUpperCase()}'`;

/** As in `ORDER:f0f1.NOTE::2`, with a rank where it is not 0. */
export const writePath = (path: readonly Step[]): string =>
  path.map(({ segment, key, rank }) => `${segment}:${key}${rank ? `:${rank}` : ""}`).join(".");

export const readPath = (text = ""): Path =>
  text
    .split(".")
    .filter(Boolean)
    .map((step) => {
      const [segment = "", key = "", rank] = step.split(":");
      return { segment, key, rank: wholeNumber(rank) ?? 0 };
    });

/** Without the values, as the server takes it. */
export const bare = (path: Path): Path => readPath(writePath(path));

export const wholeNumber = (text: string | undefined): number | undefined =>
  text && /^\d{1,15}$/.test(text) ? Number(text) : undefined;

/** Twins that no key tells apart are counted from 1. */
export function keyText({ key, value, rank }: Step): string {
  if (!key) return `#${rank + 1}`;
  return `${value || markedHex(key)}${rank ? ` #${rank + 1}` : ""}`;
}

export const pathText = (path: readonly Step[]): string =>
  path.map((step) => `${step.segment} ${keyText(step)}`).join(" / ");

/** An RBA, or with fewer digits an offset. */
export const hexNumber = (value: number, digits = 8): string =>
  value.toString(16).toUpperCase().padStart(digits, "0");
