import type { Lane, Timeline } from "../../../explore/timeline.js";
import type { Cluster, Interval } from "../../../explore/timeline-marks.js";
import { count, duration, plural, time } from "../../parts/format.js";
import { Bar, Glyph, glyphReach, KINDS, kindsIn, Target } from "./glyphs.js";
import type { Scale } from "./window.js";

const LEVELS = { copies: 17, changes: 39 };
const LETTER_PIXELS = 6.2;

/** Where there is room, it goes to the updates. */
export const laneHeight = ({ partition }: Lane, roomy = false): number =>
  partition ? 62 : roomy ? 116 : 88;

export function when({ from, to }: Interval): string {
  const start = time(from, "microseconds");
  if (to === null) return `${start} until now`;
  return to - from < 1 ? start : `${start} for ${duration((to - from) / 1000)}`;
}

export function tipOf(cluster: Cluster): string {
  const { kinds, dropped } = cluster;
  const all = kindsIn(kinds).map((kind) =>
    plural(kinds[kind] ?? 0, KINDS[kind].one, KINDS[kind].many),
  );
  const lines =
    cluster.count === 1
      ? [cluster.title, when(cluster), cluster.note, dropped && "RECON no longer has it"]
      : [all.join(", "), when(cluster), dropped && `RECON no longer has ${count(dropped)} of them`];
  return lines.filter(Boolean).join("\n");
}

/** What a lane says of a time at which it has no mark. */
export function describeLane(lane: Lane, steps: Timeline["steps"], micros: number): string {
  const holds = ({ from, to }: Interval) => from <= micros && micros <= (to ?? Infinity);
  const plain = lane.recoverable.find(holds);
  const shade = plain ?? lane.recoverableWithPitr.find(holds);
  const updates = lane.updates[Math.floor((micros - steps.from) / steps.micros)];
  const isOpen = lane.clusters.some(
    (each) => each.track === "allocations" && each.to === null && holds(each),
  );
  const unshaded = isOpen ? "Its log is still open" : "Cannot be recovered to";
  return [
    plain ? "Can be recovered to" : shade ? "Needs a point-in-time recovery" : unshaded,
    shade?.gaps && `${plural(shade.gaps, "gap")} too narrow to see; zoom in`,
    updates && `${plural(updates, "update")} in ${duration(steps.micros / 1000)}`,
  ]
    .filter(Boolean)
    .join("\n");
}

/** Heights go by the square root, so that a quiet hour shows beside a batch run. */
export function Density(props: {
  updates: readonly number[];
  steps: Timeline["steps"];
  scale: Scale;
  base: number;
  height: number;
}) {
  const { updates, steps, scale, base, height } = props;
  const most = Math.max(1, ...updates);
  const bars = updates.map((each, at) => {
    if (each === 0) return "";
    const [left, right] = [at, at + 1].map((step) => scale.x(steps.from + step * steps.micros)) as [
      number,
      number,
    ];
    const tall = Math.max(1.5, height * Math.sqrt(each / most));
    return `M${left} ${base}v${-tall}h${Math.max(0.5, right - left - 1)}v${tall}z`;
  });
  return <path className="updates" d={bars.join("")} />;
}

interface LaneProps {
  readonly lane: Lane;
  readonly steps: Timeline["steps"];
  readonly scale: Scale;
  readonly height: number;
  readonly isChosen?: (cluster: Cluster) => boolean;
  readonly onChoose: (cluster: Cluster) => void;
}

export function LaneDrawing({ lane, steps, scale, height, isChosen, onChoose }: LaneProps) {
  const shown = lane.clusters
    .filter(({ from, to }) => from <= scale.to && (to ?? Infinity) >= scale.from)
    .toSorted((a, b) => a.from - b.from);
  const shade = (look: string) => (span: Interval) => (
    <Bar
      key={span.from}
      look={look}
      from={scale.x(span.from)}
      to={scale.x(span.to)}
      y={0}
      height={height}
    />
  );
  return (
    <>
      {lane.recoverableWithPitr.map(shade("with-pitr"))}
      {lane.recoverable.map(shade("recoverable"))}
      {shown.filter(({ track }) => track === "abandoned").map(shade("hatched"))}
      <Density
        updates={lane.updates}
        steps={steps}
        scale={scale}
        base={height - 11}
        height={height - 63}
      />
      <g>
        {shown.map((cluster, at) => (
          <Target
            key={`${cluster.track} ${cluster.from}`}
            tip={tipOf(cluster)}
            pressed={isChosen?.(cluster) ?? false}
            tabStop={at === 0}
            onPress={() => onChoose(cluster)}
          >
            <Shape
              cluster={cluster}
              next={shown.find(({ track }, other) => other > at && track === cluster.track)}
              scale={scale}
              height={height}
            />
          </Target>
        ))}
      </g>
    </>
  );
}

function Shape(props: { cluster: Cluster; next?: Cluster; scale: Scale; height: number }) {
  const { cluster, next, scale, height } = props;
  const { track, count } = cluster;
  const ends = { from: scale.x(cluster.from), to: scale.x(cluster.to) };
  const hollow = cluster.dropped === count ? "hollow" : "";
  if (track === "allocations" || track === "abandoned") {
    const [y, look] = track === "abandoned" ? [1, "abandoned"] : [height - 9, "allocated"];
    return (
      <>
        <Bar look="reach" from={ends.from - 2} to={ends.to + 2} y={y - 2} height={10} />
        <Bar
          look={`body ${look} ${hollow}`}
          {...ends}
          y={y}
          height={track === "abandoned" ? 4 : 5}
        />
      </>
    );
  }
  const [kind = "copy", other] = kindsIn(cluster.kinds);
  const [x, y] = [ends.from < 0 && ends.to > 10 ? 10 : ends.from, LEVELS[track]];
  const textAt = x + glyphReach(count) + 5;
  const room = (next ? scale.x(next.from) : scale.width) - 14 - textAt;
  const thickness = count === 1 ? 18 : 2;
  return (
    <>
      <Bar look={`extent ${kind}`} {...ends} y={y - thickness / 2} height={thickness} />
      {other && (
        <rect
          className={`behind ${other}`}
          x={x - 6}
          y={y - 12}
          width={9 + glyphReach(count)}
          height={18}
          rx={5}
          opacity={hollow ? 0.35 : 1}
        />
      )}
      <Glyph kind={kind} x={x} y={y} count={count} look={hollow} />
      {count === 1 && room > cluster.title.length * LETTER_PIXELS && (
        <text className="caption" x={textAt} y={y + 4}>
          {cluster.title}
        </text>
      )}
    </>
  );
}
