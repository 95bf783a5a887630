import type { KeyboardEvent } from "react";
import { time } from "../../parts/format.js";
import { type Cursor, roundTime } from "./cursor.js";
import { type ChartView, panned, type Scale } from "./window.js";

const FLAG_PIXELS = 186;
const STEPS: Readonly<Record<string, number>> = {
  ArrowLeft: -0.01,
  ArrowRight: 0.01,
  PageUp: -0.1,
  PageDown: 0.1,
};

interface HandleProps {
  readonly micros: number;
  readonly cursor: Cursor;
  readonly scale: Scale;
  readonly range: { readonly from: number; readonly to: number };
  /** Brings the cursor back into sight when a key has moved it out. */
  readonly show?: ChartView["show"];
  readonly withTime?: boolean;
}

/** The cursor's line, and the slider by which it is moved. */
export function Handle({ micros, cursor, scale, range, show, withTime }: HandleProps) {
  const length = scale.to - scale.from;
  const isShown = (at: number) => scale.from <= at && at <= scale.to;
  const onKeyDown = (event: KeyboardEvent) => {
    const { key, shiftKey, altKey, ctrlKey, metaKey } = event;
    if (shiftKey || altKey || ctrlKey || metaKey) return;
    const share = STEPS[key];
    const start = Math.min(scale.to, Math.max(scale.from, micros));
    const stepped = share && start + Math.sign(share) * Math.max(1, Math.abs(share) * length);
    const wanted = stepped ? roundTime(scale, stepped) : { Home: range.from, End: range.to }[key];
    if (wanted === undefined) return;
    event.preventDefault();
    cursor.move(wanted, true);
    if (!isShown(wanted)) show?.(panned(scale, wanted - (scale.from + length / 2)));
  };
  const isNow = micros >= range.to && (cursor.isNow || micros !== cursor.micros);
  const text = isNow ? "Now" : time(micros, "microseconds");
  const width = !withTime ? 9 : isNow ? 56 : FLAG_PIXELS;
  const x = scale.x(micros);
  const left = Math.min(scale.width - width, Math.max(0, x - width / 2));
  return (
    <div className={`cursor-layer ${isNow ? "now" : ""}`}>
      {isShown(micros) && <div className="cursor-line" style={{ left: x }} />}
      <div
        role="slider"
        tabIndex={0}
        className="cursor-flag mono"
        data-scrub
        style={{ marginLeft: left, width }}
        aria-label="Cursor"
        aria-valuemin={range.from}
        aria-valuemax={range.to}
        aria-valuenow={micros}
        aria-valuetext={isNow ? text : `${text} UTC`}
        onKeyDown={onKeyDown}
      >
        {withTime && `${micros < scale.from ? "‹ " : ""}${text}${micros > scale.to ? " ›" : ""}`}
      </div>
    </div>
  );
}
