import { useEffect, useState } from "react";
import { CartesianGrid, Legend, Line, LineChart, XAxis, YAxis } from "recharts";
import { count, time } from "../../parts/format.js";
import type { OpenJob } from "./jobs.js";

interface Sample {
  readonly at: number;
  readonly captured: number;
  readonly applied: number;
}

const MOST_SAMPLES = 240;
const LINE = { type: "linear", dot: false, isAnimationActive: false, strokeWidth: 2 } as const;
const AXIS = {
  stroke: "var(--mantine-color-dimmed)",
  tick: { fill: "var(--mantine-color-dimmed)" },
};

/** A long job keeps its whole course, more coarsely. */
const thinned = (samples: readonly Sample[]) =>
  samples.length < MOST_SAMPLES ? samples : samples.filter((_, at) => at % 2 === 0);

export function CatchUpChart({ job, seenAt }: { job: OpenJob; seenAt: number }) {
  const [samples, setSamples] = useState<readonly Sample[]>([]);
  const { captured, applied = 0 } = job;
  useEffect(() => {
    if (captured === undefined) return;
    setSamples((earlier) => [...thinned(earlier), { at: seenAt, captured, applied }]);
  }, [seenAt, captured, applied]);
  const [first = seenAt, last = seenAt] = [samples[0]?.at, samples.at(-1)?.at];
  const [from, to] = [Math.floor(first / 1000), Math.ceil(Math.max(last, first + 8000) / 1000)];
  const step = Math.ceil((to - from) / 4);
  const ticks = [0, 1, 2, 3, 4].map((at) => 1000 * (from + at * step));
  return (
    <figure className="reorg-chart" aria-label="Updates captured and applied">
      <LineChart responsive height={170} width="100%" data={samples} accessibilityLayer={false}>
        <CartesianGrid vertical={false} stroke="var(--mantine-color-default-border)" />
        <XAxis
          {...AXIS}
          dataKey="at"
          type="number"
          height={20}
          domain={[1000 * from, 1000 * (from + 4 * step)]}
          ticks={ticks}
          tickFormatter={(at) => time(1000 * at).slice(11)}
        />
        <YAxis {...AXIS} width={56} allowDecimals={false} tickFormatter={count} />
        <Legend
          height={26}
          verticalAlign="top"
          align="right"
          iconType="plainline"
          itemSorter={null}
        />
        <Line {...LINE} dataKey="captured" name="Captured" stroke="var(--captured)" />
        <Line
          {...LINE}
          dataKey="applied"
          name="Applied"
          stroke="var(--applied)"
          strokeDasharray="5 4"
        />
      </LineChart>
      <figcaption style={{ textAlign: "center", color: "var(--mantine-color-dimmed)" }}>
        Updates in all, by time (UTC), since this view was opened
      </figcaption>
    </figure>
  );
}
