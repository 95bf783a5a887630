import { useEffect, useRef } from "react";
import { type ChartView, panned, type Scale, type TimeWindow, zoomed } from "./window.js";

const ZOOM_PER_PIXEL = 1 / 250;
const LINE_PIXELS = 30;

/** For an element on which the wheel zooms about the pointer, and pans when turned sideways. */
export function useWheel(scale: Scale, show: ChartView["show"] | undefined) {
  const element = useRef<HTMLDivElement>(null);
  // The address has whole microseconds, and would round away each small turn at the deepest zoom.
  const exact = useRef<TimeWindow>(scale);
  useEffect(() => {
    const drift = Math.abs(exact.current.from - scale.from) + Math.abs(exact.current.to - scale.to);
    if (drift > 2) exact.current = scale;
    const surface = element.current;
    if (!surface || !show) return;
    const onWheel = (event: WheelEvent) => {
      event.preventDefault();
      const { deltaX, deltaY } = event;
      const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS;
      const now = exact.current;
      const pixelMicros = (now.to - now.from) / scale.width;
      const sideways = event.shiftKey ? deltaX || deltaY : deltaX;
      const pointed =
        now.from + (event.clientX - surface.getBoundingClientRect().left) * pixelMicros;
      exact.current = show(
        Math.abs(sideways) >= Math.abs(deltaY)
          ? panned(now, sideways * unit * pixelMicros)
          : zoomed(now, Math.exp(deltaY * unit * ZOOM_PER_PIXEL), pointed),
      );
    };
    // React's own wheel listener is passive, and could not stop the page from scrolling.
    surface.addEventListener("wheel", onWheel, { passive: false });
    return () => surface.removeEventListener("wheel", onWheel);
  });
  return element;
}
