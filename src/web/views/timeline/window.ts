/** The part of history that a chart shows. Times are microseconds since 1970. */
import { useThrottledValue } from "@mantine/hooks";
import { useQuestion } from "../../api/hooks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { useMoment } from "../../frame/moment.js";
import { isoOf, microsOf } from "../../parts/format.js";

export interface TimeWindow {
  readonly from: number;
  readonly to: number;
}

export interface Scale extends TimeWindow {
  readonly width: number;
  /** Null is the open end. Far-off times stop just outside, since SVG cannot draw that far. */
  x(micros: number | null): number;
  microsAt(x: number): number;
}

const LEAST_MICROS = 20;
const OUTSIDE_PIXELS = 60;
const ASK_EVERY_MS = 150;
const MOST_PIXELS = 4096;

const within = (value: number, least: number, most: number) =>
  Math.min(most, Math.max(least, value));

export const scaleOf = ({ from, to }: TimeWindow, width: number): Scale => ({
  from,
  to,
  width,
  x: (micros) =>
    within(
      (((micros ?? Infinity) - from) / (to - from)) * width,
      -OUTSIDE_PIXELS,
      width + OUTSIDE_PIXELS,
    ),
  microsAt: (x) => from + (x / width) * (to - from),
});

/** A factor below 1 zooms in. The time `fixed` stays where it is. */
export function zoomed({ from, to }: TimeWindow, factor: number, fixed: number): TimeWindow {
  const allowed = Math.max(factor, LEAST_MICROS / (to - from));
  return { from: fixed - (fixed - from) * allowed, to: fixed + (to - fixed) * allowed };
}

export const panned = ({ from, to }: TimeWindow, micros: number): TimeWindow => ({
  from: from + micros,
  to: to + micros,
});

/** With room on both sides. */
export function around(from: number, to: number): TimeWindow {
  const margin = Math.max((to - from) / 4, LEAST_MICROS);
  return { from: from - margin, to: to + margin };
}

/** Undefined unless the text is an ISO time in UTC. */
export function microsIn(text = ""): number | undefined {
  const micros = /^[\d-]{10}T[\d:]{8}(\.\d{1,6})?Z$/.test(text) ? microsOf(text) : Number.NaN;
  return Number.isSafeInteger(micros) && micros >= 0 ? micros : undefined;
}

function windowIn(text: string): TimeWindow | undefined {
  const [from, to] = text.split(" ").map(microsIn);
  return from !== undefined && to !== undefined && from < to ? { from, to } : undefined;
}

/** Keeps a window within history, and gives it. All of history is no window, so it grows with the log. */
function setWindow(wanted: TimeWindow | undefined, whole: TimeWindow, replace: boolean) {
  const length = wanted ? Math.max(LEAST_MICROS, wanted.to - wanted.from) : Infinity;
  if (!wanted || length >= whole.to - whole.from) {
    setParameters({ from: undefined, to: undefined }, { replace });
    return whole;
  }
  const from = within(wanted.from, whole.from, whole.to - length);
  const start = Math.round(from);
  setParameters({ from: isoOf(start), to: isoOf(start + length) }, { replace });
  return { from, to: from + length };
}

/** The lanes in the address's window. Half a window more on each side is ready for a pan. */
export function useLanes(width: number, which: { db?: string; open?: string[]; offset?: number }) {
  const parameters = useParameters();
  const text = `${parameters.from} ${parameters.to}`;
  const [chosen, settled] = [windowIn(text), windowIn(useThrottledValue(text, ASK_EVERY_MS))];
  const extra = settled ? Math.ceil((settled.to - settled.from) / 2) : 0;
  const pixels = Math.min(MOST_PIXELS, Math.round(width));
  const range = settled
    ? { from: settled.from - extra, to: settled.to + extra, width: 2 * pixels }
    : { width: pixels };
  const asking = { version: useMoment().end, enabled: pixels > 0 };
  const asked = useQuestion("timeline", { ...which, ...range }, asking);
  const whole = asked.data?.whole;
  const view = whole && {
    scale: scaleOf(chosen ?? whole, width),
    whole,
    end: asked.data?.end ?? 0,
    show: (wanted: TimeWindow | undefined, replace = true) => setWindow(wanted, whole, replace),
  };
  return { asked, view };
}

/** All of history in one lane. */
export function useWholeHistory(width: number) {
  const asking = { version: useMoment().end, enabled: width > 0 };
  return useQuestion("timeline", { width: Math.min(MOST_PIXELS, width), merged: true }, asking);
}

export type ChartView = NonNullable<ReturnType<typeof useLanes>["view"]>;
