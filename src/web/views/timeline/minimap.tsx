import { Text } from "@mantine/core";
import type { PointerEvent } from "react";
import { LABEL_PIXELS } from "./chart.js";
import { Bar } from "./glyphs.js";
import { Density } from "./lane.js";
import { type ChartView, panned, scaleOf, useWholeHistory } from "./window.js";

const HEIGHT = 26;

/** Where the window lies in all of history. The chart's buttons and keys move it too. */
export function Minimap({ view: { scale: window, whole, show } }: { view: ChartView }) {
  const { data } = useWholeHistory(window.width);
  const scale = scaleOf(whole, window.width);
  const centre = (event: PointerEvent) => {
    if (event.buttons !== 1) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const pointed = scale.microsAt(
      event.clientX - event.currentTarget.getBoundingClientRect().left,
    );
    show(panned(window, pointed - (window.from + (window.to - window.from) / 2)));
  };
  return (
    <div className="minimap">
      <Text size="xs" c="dimmed" px={12} w={LABEL_PIXELS} flex="none">
        All of history
      </Text>
      <svg
        width={scale.width}
        height={HEIGHT}
        aria-hidden="true"
        onPointerDown={centre}
        onPointerMove={centre}
      >
        {data?.lanes[0] && (
          <Density
            updates={data.lanes[0].updates}
            steps={data.steps}
            scale={scale}
            base={HEIGHT - 4}
            height={HEIGHT - 9}
          />
        )}
        {window.to - window.from < whole.to - whole.from && (
          <Bar
            look="window"
            from={scale.x(window.from)}
            to={scale.x(window.to)}
            y={1.5}
            height={HEIGHT - 3}
          />
        )}
      </svg>
    </div>
  );
}
