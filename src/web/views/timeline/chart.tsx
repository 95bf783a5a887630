import { ActionIcon, Button, Group, Text, Tooltip } from "@mantine/core";
import { useElementSize } from "@mantine/hooks";
import { IconChevronLeft, IconChevronRight, IconMinus, IconPlus } from "@tabler/icons-react";
import type { KeyboardEvent, ReactNode } from "react";
import { duration } from "../../parts/format.js";
import { useCursor } from "./cursor.js";
import { Patterns } from "./glyphs.js";
import { Handle } from "./handle.js";
import { Surface } from "./surface.js";
import { tickAt, ticksOf } from "./ticks.js";
import { type ChartView, panned, type Scale, zoomed } from "./window.js";
import "./chart.css";

export const LABEL_PIXELS = 164;
const AXIS_PIXELS = 56;
const CONTEXT_PIXELS = 160;
const ZOOM = 3;

export interface Row {
  readonly key: string;
  readonly label: ReactNode;
  readonly height: number;
  readonly drawing: ReactNode;
  readonly describe?: (micros: number) => string;
}

/** `ref` goes on an element as wide as the chart, and `width` is what is left for the drawings. */
export function usePlotWidth() {
  const { ref, width } = useElementSize();
  return { ref, width: Math.max(0, Math.floor(width) - LABEL_PIXELS) };
}

function Axis({ scale }: { scale: Scale }) {
  const { ticks, step } = ticksOf(scale);
  const contexts = [tickAt(scale.from, step), ...ticks]
    .filter(({ context }, at, all) => context !== all[at - 1]?.context)
    .filter(
      ({ micros }, at, all) =>
        scale.x(all[at + 1]?.micros ?? null) - scale.x(micros) > CONTEXT_PIXELS ||
        at === all.length - 1,
    );
  return (
    <svg
      className="axis"
      width={scale.width}
      height={AXIS_PIXELS}
      data-scrub
      role="img"
      aria-label="Time axis, UTC"
    >
      {contexts.map(({ micros, context }) => (
        <text key={micros} className="context" x={scale.x(micros) + 5} y={35}>
          {context}
        </text>
      ))}
      {ticks.map(({ micros, label }) => (
        <g key={micros} transform={`translate(${scale.x(micros)},0)`}>
          <line y1={40} y2={AXIS_PIXELS} />
          <text x={5} y={50}>
            {label}
          </text>
        </g>
      ))}
    </svg>
  );
}

/** Rows over one axis of time, with the cursor. `overlay` is drawn across all of them. */
export function Chart(props: {
  view: ChartView;
  rows: readonly Row[];
  overlay?: (height: number) => ReactNode;
}) {
  const { view, rows, overlay } = props;
  const { scale, whole, end, show } = view;
  const cursor = useCursor(whole.from, end);
  const length = scale.to - scale.from;
  const inSight = scale.from <= cursor.micros && cursor.micros <= scale.to;
  const zoom = (factor: number) => () =>
    show(zoomed(scale, factor, inSight ? cursor.micros : scale.from + length / 2));
  const pan = (share: number) => () => show(panned(scale, share * length));
  const buttons = [
    ["Earlier", "Shift ←", IconChevronLeft, pan(-0.25)],
    ["Zoom out", "−", IconMinus, zoom(ZOOM)],
    ["Zoom in", "+", IconPlus, zoom(1 / ZOOM)],
    ["Later", "Shift →", IconChevronRight, pan(0.25)],
  ] as const;
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const keys: Record<string, (() => void) | undefined> = {
      "+": zoom(1 / ZOOM),
      "=": zoom(1 / ZOOM),
      "-": zoom(ZOOM),
      "0": () => show(undefined),
      ...(event.shiftKey && { ArrowLeft: pan(-0.25), ArrowRight: pan(0.25) }),
    };
    keys[event.key]?.();
    if (keys[event.key]) event.preventDefault();
  };
  const tops = rows.map((_, at) => rows.slice(0, at).reduce((sum, row) => sum + row.height, 0));
  const height = rows.reduce((sum, row) => sum + row.height, 0);
  const describe = (key: string, micros: number) =>
    rows.find((row) => row.key === key)?.describe?.(micros);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keys come from the controls inside
    <div
      className="chart"
      style={{ gridTemplateColumns: `${LABEL_PIXELS}px 1fr` }}
      onKeyDown={onKeyDown}
    >
      <Patterns />
      <div className="labels">
        <div className="corner" style={{ height: AXIS_PIXELS }}>
          <Group gap={4} wrap="nowrap">
            <ActionIcon.Group>
              {buttons.map(([label, key, Icon, act]) => (
                <Tooltip key={label} label={`${label} (${key})`}>
                  <ActionIcon variant="default" size={24} aria-label={label} onClick={act}>
                    <Icon size={14} />
                  </ActionIcon>
                </Tooltip>
              ))}
            </ActionIcon.Group>
            <Tooltip label="All of history (0)">
              <Button variant="default" h={24} px={10} onClick={() => show(undefined, false)}>
                All
              </Button>
            </Tooltip>
          </Group>
          <Text size="xs" c="dimmed" role="status" aria-label="Window">
            {duration(length / 1000)} shown, in UTC
          </Text>
        </div>
        {rows.map(({ key, label, height }) => (
          <div key={key} className="label" style={{ height }}>
            {label}
          </div>
        ))}
      </div>
      <Surface
        {...{ scale, cursor, show, describe }}
        handle={(micros) => (
          <Handle
            {...{ micros, cursor, scale, show }}
            range={{ from: whole.from, to: end }}
            withTime
          />
        )}
      >
        <Axis scale={scale} />
        {/* biome-ignore lint/a11y/noSvgWithoutTitle: a title would show as a second tooltip */}
        <svg className="plot" width={scale.width} height={height}>
          {rows.map(({ key, height, drawing }, at) => (
            <g key={key} data-row={key} aria-label={key} transform={`translate(0,${tops[at]})`}>
              <rect className="reach" width={scale.width} height={height} />
              {drawing}
              <line className="rule" x2={scale.width} y1={height - 0.5} y2={height - 0.5} />
            </g>
          ))}
          <g className="overlay">
            {ticksOf(scale).ticks.map(({ micros }) => (
              <line
                key={micros}
                className="grid"
                x1={scale.x(micros)}
                x2={scale.x(micros)}
                y2={height}
              />
            ))}
            {overlay?.(height)}
          </g>
        </svg>
      </Surface>
    </div>
  );
}
