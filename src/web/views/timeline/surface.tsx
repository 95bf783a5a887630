import { type PointerEvent, type ReactNode, useRef, useState } from "react";
import { time } from "../../parts/format.js";
import { type Cursor, roundTime } from "./cursor.js";
import { useWheel } from "./wheel.js";
import { type ChartView, panned, type Scale } from "./window.js";

import "./surface.css";

const DRAG_PIXELS = 4;
const TIP_PIXELS = 340;

interface Drag {
  readonly mode: "cursor" | "pan" | "select";
  readonly start: number;
  readonly scale: Scale;
  moved: boolean;
}

interface Hint {
  readonly x?: number;
  readonly text: string;
  readonly clientX: number;
  readonly clientY: number;
}

interface SurfaceProps {
  readonly scale: Scale;
  readonly cursor: Cursor;
  /** Without it the window is fixed, and every drag moves the cursor. */
  readonly show?: ChartView["show"];
  /** What to say of a time in the element with this `data-row`. */
  readonly describe?: (row: string, micros: number) => string | undefined;
  /** Draws the cursor, which follows a drag before the moment does. */
  readonly handle: (micros: number) => ReactNode;
  readonly children: ReactNode;
}

/** Turns what a pointer does on a chart into moves of the cursor and the window, and into hints. */
export function Surface({ scale, cursor, show, describe, handle, children }: SurfaceProps) {
  const element = useWheel(scale, show);
  const drag = useRef<Drag>(undefined);
  const [hint, setHint] = useState<Hint>();
  const [dragged, setDragged] = useState<{ mode: Drag["mode"]; start: number; x: number }>();
  const xOf = ({ clientX }: PointerEvent) =>
    Math.min(
      scale.width,
      Math.max(0, clientX - (element.current?.getBoundingClientRect().left ?? 0)),
    );
  const timeAt = (x: number) => roundTime(scale, scale.microsAt(x));
  const closest = ({ target }: { target: EventTarget }, name: string) =>
    (target as Element).closest(`[data-${name}]`)?.getAttribute(`data-${name}`) ?? undefined;

  const onPointerDown = (event: PointerEvent) => {
    if (event.button !== 0) return;
    const onCursor = !show || closest(event, "scrub") !== undefined;
    const mode = onCursor ? "cursor" : event.shiftKey ? "select" : "pan";
    drag.current = { mode, start: xOf(event), scale, moved: false };
  };
  const onPointerMove = (event: PointerEvent) => {
    const [x, now] = [xOf(event), event.buttons ? drag.current : undefined];
    if (!now || (!now.moved && Math.abs(x - now.start) < DRAG_PIXELS)) {
      const [tip, row] = [closest(event, "tip"), closest(event, "row")];
      const about = row === undefined ? undefined : describe?.(row, timeAt(x));
      const text = tip ?? [time(timeAt(x), "microseconds"), about].filter(Boolean).join("\n");
      setHint({ x: tip ? undefined : x, text, clientX: event.clientX, clientY: event.clientY });
      return;
    }
    // Captured any sooner, the pointer's click would not reach a mark.
    if (!now.moved) event.currentTarget.setPointerCapture(event.pointerId);
    now.moved = true;
    setHint(undefined);
    setDragged({ mode: now.mode, start: now.start, x });
    if (now.mode === "pan")
      show?.(panned(now.scale, now.scale.microsAt(now.start) - now.scale.microsAt(x)));
  };
  const endDrag = () => {
    drag.current = undefined;
    setDragged(undefined);
  };
  const onPointerUp = (event: PointerEvent) => {
    const [x, ended] = [xOf(event), drag.current];
    endDrag();
    if (!ended) return;
    if (ended.moved && ended.mode === "select") {
      const [left, right] = [Math.min(x, ended.start), Math.max(x, ended.start)];
      show?.({ from: scale.microsAt(left), to: scale.microsAt(right) }, false);
    } else if (ended.mode === "cursor" || (!ended.moved && !closest(event, "tip"))) {
      cursor.move(timeAt(x), false);
      element.current?.querySelector<HTMLElement>("[role=slider]")?.focus({ preventScroll: true });
    }
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the slider inside does the same by keyboard
    <div
      ref={element}
      className={`surface ${dragged?.mode ?? ""}`}
      {...{ onPointerDown, onPointerMove, onPointerUp }}
      onPointerCancel={endDrag}
      onPointerLeave={() => setHint(undefined)}
      onWheel={() => setHint(undefined)}
      onBlur={() => setHint(undefined)}
      onFocus={(event) => {
        const [text, box] = [closest(event, "tip"), event.target.getBoundingClientRect()];
        if (text) setHint({ text, clientX: box.left, clientY: box.bottom });
      }}
    >
      {handle(dragged?.mode === "cursor" ? timeAt(dragged.x) : cursor.micros)}
      {children}
      {hint?.x !== undefined && <div className="hairline" style={{ left: hint.x }} />}
      {dragged?.mode === "select" && (
        <div
          className="selection"
          style={{
            left: Math.min(dragged.start, dragged.x),
            width: Math.abs(dragged.x - dragged.start),
          }}
        />
      )}
      {hint && <Tip {...hint} />}
    </div>
  );
}

function Tip({ text, clientX, clientY }: Hint) {
  const fits = clientX + TIP_PIXELS < innerWidth;
  const side = fits ? { left: clientX + 14 } : { right: innerWidth - clientX + 14 };
  return (
    <div
      className="tip"
      role="tooltip"
      style={{ ...side, top: clientY + 14, maxWidth: TIP_PIXELS }}
    >
      {text}
    </div>
  );
}
