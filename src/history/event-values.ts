import type { LoggedEvent } from "./events.js";

/** Times are kept as plain microseconds, and nothing else in an event or a record is so large. */
export const isTime = (value: unknown): value is number =>
  typeof value === "number" && value > 1e14;

interface Step {
  readonly segment: string;
  readonly key: string;
  readonly rank: number;
}

/** Those of an event's values that are short enough to read. Keys are in hex unless `showKey` is given. */
export function briefValues(
  data: LoggedEvent["data"],
  longest: number,
  showKey = (hex: string) => hex,
): string[] {
  const describeStep = ({ segment, key, rank }: Step) =>
    `${segment}(${[key && showKey(key), (!key || rank > 0) && `#${rank}`].filter(Boolean).join(" ")})`;
  return Object.entries(data).flatMap(([name, value]) => {
    if (name === "db") return String(value);
    if (name === "path") return (value as Step[]).map(describeStep).join("/");
    const shown =
      typeof value !== "object" && !isTime(value) && !["data", "ilk", "source"].includes(name);
    return shown && String(value).length <= longest ? `${name}=${value}` : [];
  });
}
