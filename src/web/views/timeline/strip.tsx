import { Paper } from "@mantine/core";
import { useElementSize } from "@mantine/hooks";
import type { Lane, Timeline } from "../../../explore/timeline.js";

import { Failed } from "../../parts/states.js";
import { useCursor } from "./cursor.js";
import { Bar, Glyph, kindsIn, Patterns } from "./glyphs.js";
import { Handle } from "./handle.js";
import { Density, tipOf } from "./lane.js";
import { Surface } from "./surface.js";
import { ticksOf } from "./ticks.js";
import { type Scale, scaleOf, useWholeHistory } from "./window.js";
import "./chart.css";

const [HEIGHT, BASE] = [44, 29];

/** All of history in one row, for moving the cursor without leaving a view. */
export function TimelineStrip() {
  const { ref, width } = useElementSize();
  const pixels = Math.floor(width);
  const { data, error, refetch } = useWholeHistory(pixels);
  if (error) return <Failed error={error} retry={refetch} />;
  const [lane] = data?.lanes ?? [];
  return (
    <Paper
      ref={ref}
      className="strip"
      h={HEIGHT + 2}
      hidden={data?.whole === null}
      aria-busy={!data}
    >
      {data?.whole && lane && (
        <Strip timeline={data} lane={lane} scale={scaleOf(data.whole, pixels)} />
      )}
    </Paper>
  );
}

function Strip({ timeline, lane, scale }: { timeline: Timeline; lane: Lane; scale: Scale }) {
  const cursor = useCursor(scale.from, timeline.end);
  const range = { from: scale.from, to: timeline.end };
  const on = (track: string) => lane.clusters.filter((cluster) => cluster.track === track);
  return (
    <Surface
      {...{ scale, cursor }}
      handle={(micros) => <Handle {...{ micros, cursor, scale, range }} />}
    >
      <Patterns />
      <svg
        className="axis"
        width={scale.width}
        height={HEIGHT}
        role="img"
        aria-label="All of history, in UTC"
      >
        {on("abandoned").map(({ from, to }) => (
          <Bar
            key={from}
            look="hatched"
            from={scale.x(from)}
            to={scale.x(to)}
            y={0}
            height={BASE}
          />
        ))}
        <Density
          updates={lane.updates}
          steps={timeline.steps}
          scale={scale}
          base={BASE}
          height={20}
        />
        <line x2={scale.width} y1={BASE + 0.5} y2={BASE + 0.5} />
        {ticksOf(scale).ticks.map(({ micros, label }) => (
          <g key={micros} transform={`translate(${scale.x(micros)},0)`}>
            <line y1={BASE} y2={HEIGHT} />
            <text x={4} y={HEIGHT - 3}>
              {label}
            </text>
          </g>
        ))}
        {on("changes").map((cluster) => (
          <g key={cluster.from} data-tip={tipOf(cluster)}>
            <Glyph
              kind={kindsIn(cluster.kinds)[0] ?? "load"}
              x={scale.x(cluster.from)}
              y={13}
              count={cluster.count}
            />
          </g>
        ))}
      </svg>
    </Surface>
  );
}
