import { Text } from "@mantine/core";
import type { RecoveryInput } from "../../../explore/recovery-inputs.js";
import { plural } from "../../parts/format.js";
import { Bar } from "../timeline/glyphs.js";
import { Key, Legend, ShadeKeys, Swatch } from "../timeline/legend.js";
import type { Scale } from "../timeline/window.js";
import { anchorOf, Sign } from "./input-rows.js";

export interface Course {
  readonly target: number;
  /** The inputs that the plan uses. */
  readonly used: readonly RecoveryInput[];
  /** Where the plan was refused: how far a recovery can still get, or null for nowhere. */
  readonly reached?: number | null;
}

function Note({ x, scale, children }: { x: number; scale: Scale; children: string }) {
  const pixels = children.length * 6;
  return (
    <text className="caption" x={Math.max(4, Math.min(x, scale.width - pixels - 4))} y={13}>
      {children}
    </text>
  );
}

/** The way from the restored copy to the target, or the part of it that is out of reach. */
export function Route({ course, scale }: { course: Course; scale: Scale }) {
  const { used, reached } = course;
  const target = scale.x(course.target);
  if (reached !== undefined) {
    const from = reached === null ? 0 : scale.x(reached);
    return (
      <>
        <Bar look="hatched" from={from} to={target} y={18} height={12} />
        <Sign state="lost" x={from} y={24} />
        <Note x={from} scale={scale}>
          {reached === null ? "Nothing can be reached" : "Out of reach from here"}
        </Note>
      </>
    );
  }
  const of = (kind: string) => used.filter((input) => input.kind === kind);
  const [copies, accumulations, logs] = [of("copy"), of("accumulation"), of("log")];
  if (!copies[0]) return null;
  const start = scale.x(copies[0].from);
  const steps = [
    `Restore ${plural(copies.length, "copy", "copies")}`,
    accumulations.length && `apply ${plural(accumulations.length, "accumulation")}`,
    logs.length && `roll ${plural(logs.length, "log")} forward`,
  ];
  return (
    <g className="route">
      <path d={`M${start} 24H${Math.max(start, target - 8)}m-6-5l6 5l-6 5`} />
      {[...copies, ...accumulations].map((input) => (
        <circle key={input.dsn} cx={scale.x(anchorOf(input))} cy={24} r={4} />
      ))}
      <Note x={start} scale={scale}>
        {steps.filter(Boolean).join(", ")}
      </Note>
    </g>
  );
}

export const PlanLegend = () => (
  <Legend>
    {(["used", "lost", "rejected"] as const).map((state) => (
      <Key key={state} label={{ used: "Used", lost: "Lost", rejected: "Rejected" }[state]}>
        <Sign state={state} x={10} y={10} />
      </Key>
    ))}
    <Key label="Target">
      <line className="aim" x1={10} x2={10} y2={20} />
    </Key>
    <Key label="Allocated">
      <Swatch look="allocated" height={5} />
    </Key>
    <ShadeKeys />
    <Text size="xs" c="dimmed">
      The shading is for the inputs that exist, before any loss.
    </Text>
  </Legend>
);
