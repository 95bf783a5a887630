import {
  IconArrowBackUp,
  IconArrowsShuffle,
  IconCamera,
  IconDownload,
  IconHistory,
  IconStack2,
} from "@tabler/icons-react";
import type { KeyboardEvent, ReactNode } from "react";
import type { MarkKind } from "../../../explore/timeline-entries.js";

/** A mixed cluster is drawn as the first of these that it holds. */
export const KINDS = {
  recovery: { one: "recovery", many: "recoveries", Icon: IconHistory },
  reorganization: { one: "reorganization", many: "reorganizations", Icon: IconArrowsShuffle },
  load: { one: "load", many: "loads", Icon: IconDownload },
  backout: { one: "backout", many: "backouts", Icon: IconArrowBackUp },
  copy: { one: "image copy", many: "image copies", Icon: IconCamera },
  accumulation: { one: "accumulation", many: "accumulations", Icon: IconStack2 },
  allocation: { one: "allocation", many: "allocations", Icon: undefined },
  abandoned: { one: "abandoned span", many: "abandoned spans", Icon: undefined },
} as const satisfies Record<MarkKind, unknown>;

export const kindsIn = (counts: Partial<Record<MarkKind, number>>): MarkKind[] =>
  (Object.keys(KINDS) as MarkKind[]).filter((kind) => counts[kind]);

const DIGIT_PIXELS = 6.5;
const countText = (count: number) => (count < 2 ? "" : count > 99 ? "99+" : String(count));

/** How far a glyph reaches to the right of its time. */
export const glyphReach = (count: number): number =>
  9 + (count > 1 ? countText(count).length * DIGIT_PIXELS + 2 : 0);

interface GlyphProps {
  readonly kind: MarkKind;
  readonly x: number;
  readonly y: number;
  readonly count?: number;
  /** A class that changes its look, such as `hollow`. */
  readonly look?: string;
}

export function Glyph({ kind, x, y, count = 1, look = "" }: GlyphProps) {
  const { Icon } = KINDS[kind];
  return (
    <g className={`glyph ${kind} ${look}`} transform={`translate(${x},${y})`}>
      <rect className="body" x={-9} y={-9} width={9 + glyphReach(count)} height={18} rx={5} />
      {Icon && <Icon x={-6.5} y={-6.5} size={13} stroke={2.2} aria-hidden />}
      <text x={8} y={3.8}>
        {countText(count)}
      </text>
    </g>
  );
}

/** A stretch of time, which stays visible however short it is. */
export function Bar(props: { from: number; to: number; y: number; height: number; look: string }) {
  const { from, to, y, height, look } = props;
  return <rect className={look} x={from} width={Math.max(1.5, to - from)} y={y} height={height} />;
}

/** Something on a chart that can be chosen. The first line of `tip` is its heading. */
export function Target(props: {
  tip: string;
  pressed: boolean;
  /** One in each row is a stop of the Tab key, and the arrow keys reach the others. */
  tabStop: boolean;
  onPress(): void;
  children: ReactNode;
}) {
  const onKeyDown = (event: KeyboardEvent<SVGGElement>) => {
    const { key, currentTarget: self } = event;
    if (key === "Enter" || key === " ") props.onPress();
    else if (key === "ArrowLeft" || key === "ArrowRight") {
      const other = key === "ArrowLeft" ? self.previousElementSibling : self.nextElementSibling;
      (other as SVGGElement | null)?.focus();
    } else return;
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    // biome-ignore lint/a11y/useSemanticElements: SVG has no button
    <g
      role="button"
      className="target"
      tabIndex={props.tabStop ? 0 : -1}
      aria-label={props.tip.replaceAll("\n", ", ")}
      aria-pressed={props.pressed}
      data-tip={props.tip}
      onClick={props.onPress}
      onKeyDown={onKeyDown}
    >
      {props.children}
    </g>
  );
}

/** The fills that the style sheet refers to. */
export const Patterns = () => (
  <svg className="patterns" aria-hidden="true">
    <pattern
      id="hatch"
      width={7}
      height={7}
      patternUnits="userSpaceOnUse"
      patternTransform="rotate(45)"
    >
      <rect className="ground" width={7} height={7} />
      <rect width={1.5} height={7} />
    </pattern>
    <pattern id="dots" width={5} height={5} patternUnits="userSpaceOnUse">
      <rect className="ground" width={5} height={5} />
      <circle cx={2.5} cy={2.5} r={0.8} />
    </pattern>
  </svg>
);
