/** How figures read. Times are UTC, as in RECON. */

export const count = (value: number): string => value.toLocaleString("en-US");

export const plural = (value: number, one: string, many = `${one}s`): string =>
  `${count(value)} ${value === 1 ? one : many}`;

/** Of a share from 0 to 1. */
export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

const rounded = (value: number) => count(Number(value.toFixed(value < 10 ? 1 : 0)));

export function size(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${rounded(bytes / 1024 ** power)} ${["B", "KB", "MB", "GB", "TB"][power]}`;
}

const UNITS = [
  ["d", 86_400_000],
  ["h", 3_600_000],
  ["min", 60_000],
  ["s", 1000],
  ["ms", 1],
] as const;

export function duration(ms: number): string {
  const [unit, each] = UNITS.find(([, length]) => ms >= length) ?? (ms ? ["µs", 0.001] : ["ms", 1]);
  return `${rounded(ms / each)} ${unit}`;
}

export function isoOf(micros: number): string {
  const whole = Math.round(micros);
  const seconds = new Date(Math.floor(whole / 1e6) * 1000).toISOString().slice(0, 19);
  return `${seconds}.${String(whole % 1e6).padStart(6, "0")}Z`;
}

export function microsOf(iso: string): number {
  const fraction = /\.(\d+)/.exec(iso)?.[1] ?? "";
  return 1000 * Date.parse(`${iso.slice(0, 19)}Z`) + Number(fraction.padEnd(6, "0"));
}

const LENGTHS = { minutes: 16, seconds: 19, microseconds: 26 };

/** Of an ISO time or of microseconds. */
export function time(value: string | number, to: keyof typeof LENGTHS = "seconds"): string {
  const iso = typeof value === "string" ? value : isoOf(value);
  return iso.slice(0, LENGTHS[to]).replace("T", " ");
}
