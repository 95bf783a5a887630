import { Button, Group, Paper, Text } from "@mantine/core";
import { useEffect } from "react";
import type { RecoveryInput } from "../../../explore/recovery-inputs.js";
import type { Simulation } from "../../../simulation/simulate.js";
import { useQuestion } from "../../api/hooks.js";
import { microsOf } from "../../parts/format.js";
import { Failed, Loading } from "../../parts/states.js";
import { Chart, type Row, usePlotWidth } from "../timeline/chart.js";
import { describeLane, LaneDrawing, laneHeight } from "../timeline/lane.js";
import { around, type ChartView, useLanes } from "../timeline/window.js";
import type { FateOf } from "./fates.js";
import { inputRows } from "./input-rows.js";
import type { Request } from "./request.js";
import { PlanLegend, Route } from "./route.js";

interface Props {
  readonly db: string;
  readonly inputs: readonly RecoveryInput[];
  readonly request: Request;
  readonly result?: Simulation;
  readonly fateOf: FateOf;
}

export function PlanChart({ db, inputs, request, result, fateOf }: Props) {
  const { ref, width } = usePlotWidth();
  const { asked, view } = useLanes(width, { db });
  const { to, setLost } = request;
  const named = useQuestion("moment", { at: to }, { enabled: !!to, keepLast: false });

  const target = to ? named.data?.micros : view?.end;
  const latest = result?.latestReachable;
  const reached = !result || result.plan.ok ? undefined : latest ? microsOf(latest.time) : null;
  const concerned = inputs.filter(({ dsn }) => ["used", "lost"].includes(fateOf(dsn).state));
  const times = [...concerned.map(({ from }) => from), reached ?? [], target ?? []].flat();
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const showPlan = () => view?.show(around(first, last));
  const isReady = !!result && !!view && target !== undefined;

  // biome-ignore lint/correctness/useExhaustiveDependencies: once for each result, not at each zoom
  useEffect(() => {
    if (!isReady) return;
    const { scale, whole } = view;
    if (scale.from === whole.from || first < scale.from || last > scale.to) showPlan();
  }, [result, isReady]);

  const chart = (view: ChartView, { lanes, steps }: NonNullable<typeof asked.data>) => {
    const { scale } = view;
    const course = result &&
      target !== undefined && {
        target,
        used: inputs.filter(({ dsn }) => fateOf(dsn).state === "used"),
        reached,
      };
    const rows: Row[] = [
      ...lanes.map((lane) => ({
        key: lane.db,
        label: (
          <Text ff="monospace" size="sm" fw={650}>
            {lane.db}
          </Text>
        ),
        height: laneHeight(lane),
        drawing: (
          <LaneDrawing
            {...{ lane, steps, scale }}
            height={laneHeight(lane)}
            onChoose={({ from, to }) => view.show(around(from, to ?? view.end), false)}
          />
        ),
        describe: (micros: number) => describeLane(lane, steps, micros),
      })),
      ...inputRows({ inputs, scale, fateOf, setLost }),
      {
        key: "Plan",
        label: (
          <Group justify="space-between" gap={0}>
            <Text size="sm">Plan</Text>
            {isReady && (
              <Button size="compact-xs" variant="default" onClick={showPlan}>
                Zoom to it
              </Button>
            )}
          </Group>
        ),
        height: 36,
        drawing: course && <Route course={course} scale={scale} />,
      },
    ];
    const aim = (height: number) =>
      target !== undefined && (
        <g transform={`translate(${scale.x(target)},${height})`}>
          <line className="aim" y1={-height} />
          <circle className="aim" cx={0} cy={-12} r={7} />
        </g>
      );
    return <Chart view={view} rows={rows} overlay={aim} />;
  };
  return (
    <Paper ref={ref} component="section" aria-label="The plan in time" className="plan">
      {asked.error ? (
        <Failed error={asked.error} retry={asked.refetch} />
      ) : view && asked.data ? (
        chart(view, asked.data)
      ) : (
        <Loading />
      )}
      <PlanLegend />
    </Paper>
  );
}
