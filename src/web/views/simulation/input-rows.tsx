import { Text } from "@mantine/core";
import type { RecoveryInput } from "../../../explore/recovery-inputs.js";
import type { Row } from "../timeline/chart.js";
import { Bar, Glyph, Target } from "../timeline/glyphs.js";
import { when } from "../timeline/lane.js";
import type { Scale } from "../timeline/window.js";
import type { Fate, FateOf } from "./fates.js";

const HEIGHT = 34;
const MIDDLE = HEIGHT / 2;
const SIGN_PIXELS = 13;
const NAMES_IN_TIP = 6;

/** `pixels` is how near two inputs may start before they are drawn as one. */
const ROWS = [
  { kind: "copy", label: "Image copies", pixels: 36 },
  { kind: "accumulation", label: "Accumulations", pixels: 36 },
  { kind: "log", label: "Logs", pixels: 3 },
] as const;

/** A group with several fates shows the first of these. */
const STATES = ["used", "rejected", "spare", "lost"] as const;

interface Drawing {
  readonly inputs: readonly RecoveryInput[];
  readonly scale: Scale;
  readonly fateOf: FateOf;
  readonly setLost: (dsns: readonly string[], areLost: boolean) => void;
}

/** An accumulation stands at its end, since those of one copy all start together. */
export const anchorOf = ({ kind, from, to }: RecoveryInput) =>
  kind === "accumulation" ? (to ?? from) : from;

function grouped(inputs: readonly RecoveryInput[], scale: Scale, pixels: number) {
  const groups: [RecoveryInput, ...RecoveryInput[]][] = [];
  for (const input of inputs.toSorted((a, b) => anchorOf(a) - anchorOf(b))) {
    if (input.from > scale.to || (input.to ?? Infinity) < scale.from) continue;
    const last = groups.at(-1);
    if (last && scale.x(anchorOf(input)) - scale.x(anchorOf(last[0])) < pixels) last.push(input);
    else groups.push([input]);
  }
  return groups;
}

const SIGNS = { used: "M-2.6 0l1.8 2l3.4-4", lost: "M-2-2l4 4m0-4l-4 4", rejected: "M-2.5 0h5" };

/** Tells a fate by its shape. */
export const Sign = ({ state, x, y }: { state: Fate["state"]; x: number; y: number }) =>
  state !== "spare" && (
    <g className={`sign ${state}`} transform={`translate(${x},${y})`}>
      <circle r={5.5} />
      <path d={SIGNS[state]} />
    </g>
  );

function Inputs({ inputs, scale, fateOf, setLost, pixels }: Drawing & { pixels: number }) {
  const groups = grouped(inputs, scale, pixels).map((group) => {
    const states = group.map(({ dsn }) => fateOf(dsn).state);
    const state = STATES.find((each) => states.includes(each)) ?? "spare";
    const [from, to] = [scale.x(group[0].from), Math.max(...group.map(({ to }) => scale.x(to)))];
    const x =
      group[0].kind === "log"
        ? (Math.max(0, from) + Math.min(scale.width, to)) / 2
        : scale.x(anchorOf(group[0]));
    return {
      group,
      state,
      someLost: states.includes("lost"),
      allLost: states.every((each) => each === "lost"),
      from,
      to,
      x,
    };
  });
  // In a run of used logs, a sign on each would overlap the next.
  let lastSign = -Infinity;
  const signed = groups.filter(({ state, someLost, x }) => {
    if (state === "used" && !someLost && x - lastSign < SIGN_PIXELS) return false;
    if (state !== "spare" || someLost) lastSign = x;
    return true;
  });
  return (
    <>
      {" "}
      <g>
        {groups.map(({ group, state, allLost, from, to, x }, at) => {
          const [{ kind, dsn }] = group;
          const names = group
            .slice(0, NAMES_IN_TIP)
            .map((input) => [input.dsn, fateOf(input.dsn).words].filter(Boolean).join(": "));
          const more =
            group.length > NAMES_IN_TIP ? [`and ${group.length - NAMES_IN_TIP} more`] : [];
          return (
            <Target
              key={dsn}
              tip={[
                allLost ? "Bring back" : "Mark as lost",
                ...names,
                ...more,
                when(group[0]),
              ].join("\n")}
              pressed={allLost}
              tabStop={at === 0}
              onPress={() =>
                setLost(
                  group.map((input) => input.dsn),
                  !allLost,
                )
              }
            >
              {kind === "log" ? (
                <>
                  <Bar look="reach" from={from - 2} to={to + 2} y={4} height={HEIGHT - 8} />
                  <Bar
                    look={`body log ${state}`}
                    from={from}
                    to={Math.max(from + 3, to - 1)}
                    y={MIDDLE - 4}
                    height={12}
                  />
                </>
              ) : (
                <>
                  <Bar
                    look={`extent passive ${kind} ${state}`}
                    from={from}
                    to={x}
                    y={MIDDLE - 1}
                    height={3}
                  />
                  <Glyph kind={kind} x={x} y={MIDDLE} count={group.length} look={state} />
                </>
              )}
            </Target>
          );
        })}
      </g>
      {signed.map(({ group: [{ dsn, kind }], state, someLost, x }) => (
        <g key={dsn}>
          <Sign state={state} x={kind === "log" ? x : x - 9} y={MIDDLE - 9} />
          {someLost && state !== "lost" && (
            <Sign state="lost" x={kind === "log" ? x : x - 9} y={MIDDLE + 9} />
          )}
        </g>
      ))}
    </>
  );
}

export const inputRows = (drawing: Drawing): Row[] =>
  ROWS.map(({ kind, label, pixels }) => ({
    key: label,
    label: <Text size="sm">{label}</Text>,
    height: HEIGHT,
    drawing: (
      <Inputs
        {...drawing}
        inputs={drawing.inputs.filter((input) => input.kind === kind)}
        pixels={pixels}
      />
    ),
  }));
