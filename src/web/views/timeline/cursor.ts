import { setMoment, useMoment } from "../../frame/moment.js";
import { isoOf } from "../../parts/format.js";
import { microsIn, type Scale } from "./window.js";

/** Seconds, minutes and hours, and the powers of ten below them. */
const ROUND_MICROS = [3600e6, 600e6, 60e6, 10e6, 1e6, 1e5, 1e4, 1e3, 100, 10];

/** The roundest time within a pixel, so that the address claims no more precision than a hand has. */
export function roundTime({ from, to, width }: Scale, micros: number): number {
  const unit = ROUND_MICROS.find((each) => each <= (to - from) / width) ?? 1;
  return Math.round(micros / unit) * unit;
}

/** The frame's moment as a time. At the end of the log or beyond, it is the present. */
export function useCursor(first: number, end: number) {
  const { stated, resolved, isNow } = useMoment();
  return {
    isNow,
    micros: isNow ? end : (microsIn(stated) ?? resolved?.micros ?? first),
    move: (micros: number, replace: boolean) =>
      setMoment(micros >= end ? undefined : isoOf(Math.max(first, micros)), { replace }),
  };
}

export type Cursor = ReturnType<typeof useCursor>;
