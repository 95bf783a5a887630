import { scaleLinear, scaleUtc } from "d3-scale";
import { time } from "../../parts/format.js";
import type { Scale } from "./window.js";

export interface Tick {
  readonly micros: number;
  readonly label: string;
  /** What the label leaves out, such as the date. */
  readonly context: string;
}

const [SECOND, MINUTE, DAY] = [1e6, 60e6, 86_400e6];
const PIXELS_PER_TICK = 100;
const LEAST_PIXELS = 52;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** With the day of the year, by which RECON counts. */
function dateOf(micros: number): string {
  const date = time(micros).slice(0, 10);
  const day = (Date.parse(date) - Date.parse(date.slice(0, 4))) / (DAY / 1000) + 1;
  return `${date} (day ${String(day).padStart(3, "0")})`;
}

/** A time as an axis shows it whose ticks are `step` apart. */
export function tickAt(micros: number, step: number): Tick {
  const text = time(micros, "microseconds");
  const month = MONTHS[Number(text.slice(5, 7)) - 1] as string;
  const tick = (label: string, context: string) => ({ micros, label, context });
  if (step < 1000) return tick(text.slice(19), text.slice(0, 19));
  if (step < SECOND) return tick(text.slice(16, 23), text.slice(0, 16));
  if (step < DAY) return tick(text.slice(11, step < MINUTE ? 19 : 16), dateOf(micros));
  if (step < 28 * DAY) return tick(`${Number(text.slice(8, 10))} ${month}`, text.slice(0, 4));
  return step < 365 * DAY ? tick(month, text.slice(0, 4)) : tick(text.slice(0, 4), "");
}

/** Calendar units down to a second, and decimal ones below, where a Date has no digits left. */
function timesIn({ from, to, width }: Scale): number[] {
  const count = Math.max(2, width / PIXELS_PER_TICK);
  if ((to - from) / count >= SECOND) {
    const dates = scaleUtc([from / 1000, to / 1000], []).ticks(count);
    return dates.map((date) => date.getTime() * 1000);
  }
  const second = Math.floor(from / SECOND) * SECOND;
  const offsets = scaleLinear([from - second, to - second], []).ticks(count);
  return offsets.filter(Number.isInteger).map((offset) => second + offset);
}

export function ticksOf(scale: Scale): { ticks: Tick[]; step: number } {
  const times = timesIn(scale);
  const gaps = times.slice(1).map((micros, at) => micros - (times[at] as number));
  const step = Math.min(scale.to - scale.from, ...gaps);
  // A label must not run off the edge, nor the 31st into the 1st.
  const apart = times.filter(
    (micros, at) =>
      Math.min(scale.width, scale.x(times[at + 1] ?? null)) - scale.x(micros) >= LEAST_PIXELS,
  );
  return { ticks: apart.map((micros) => tickAt(micros, step)), step };
}
