import { ActionIcon, Code, Group, Kbd, Pagination, Paper, Text } from "@mantine/core";
import { IconChevronDown, IconChevronRight } from "@tabler/icons-react";
import type { Lane } from "../../../explore/timeline.js";
import type { Cluster } from "../../../explore/timeline-marks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { plural } from "../../parts/format.js";
import { Heading } from "../../parts/heading.js";
import { Empty, Failed, Loading } from "../../parts/states.js";
import { Chart, type Row, usePlotWidth } from "./chart.js";
import { choiceIn, choiceText, Details } from "./details.js";
import { describeLane, LaneDrawing, laneHeight } from "./lane.js";
import { LaneLegend } from "./legend.js";
import { Minimap } from "./minimap.js";
import { useLanes } from "./window.js";

const ROOMY_LANES = 3;

function LaneLabel({ lane, open }: { lane: Lane; open: readonly string[] }) {
  const { db, partition, partitions, access } = lane;
  if (partition) {
    return (
      <Text size="sm" className="mono" pl="md">
        {partition}
      </Text>
    );
  }
  const isOpen = open.includes(db);
  const toggled = isOpen ? open.filter((other) => other !== db) : [...open, db];
  return (
    <>
      <Group justify="space-between" gap={0} wrap="nowrap">
        <Text ff="monospace" size="sm" fw={650}>
          {db}
        </Text>
        {partitions > 0 && (
          <ActionIcon
            variant="subtle"
            color="gray"
            size="sm"
            aria-label={`Partitions of ${db}`}
            aria-expanded={isOpen}
            onClick={() => setParameters({ open: toggled.join(" ") }, { replace: true })}
          >
            {isOpen ? <IconChevronDown size={16} /> : <IconChevronRight size={16} />}
          </ActionIcon>
        )}
      </Group>
      <Text size="xs" c="dimmed">
        {[
          access ?? "In RECON only",
          partitions && plural(partitions, "partition"),
          !lane.registered && "not in RECON",
        ]
          .filter(Boolean)
          .join(", ")}
      </Text>
    </>
  );
}

const Help = () => (
  <Text size="xs" c="dimmed">
    Click to set the moment, or choose a mark. Wheel zooms, drag pans, <Kbd size="xs">Shift</Kbd>{" "}
    drag selects. On the cursor: <Kbd size="xs">←</Kbd> <Kbd size="xs">→</Kbd> move,{" "}
    <Kbd size="xs">+</Kbd> <Kbd size="xs">−</Kbd> zoom.
  </Text>
);

export function Timeline() {
  const parameters = useParameters();
  const open = parameters.open?.split(" ") ?? [];
  const offset = /^\d{1,9}$/.test(parameters.skip ?? "") ? Number(parameters.skip) : 0;
  const { ref, width } = usePlotWidth();
  const { asked, view } = useLanes(width, { open, offset });
  const { data } = asked;
  const choice = choiceIn(parameters.mark);

  const content = () => {
    if (asked.error) return <Failed error={asked.error} retry={asked.refetch} />;
    if (!data) return <Loading label="Reading the log" />;
    if (!view || data.totalLanes === 0) {
      return (
        <Empty title="Nothing has happened to a database yet">
          Define and load one, or run <Code>reconlog demo --serve</Code> for a history to explore.
        </Empty>
      );
    }
    const rows = data.lanes.map((lane): Row => {
      const isChosen = ({ track, from, lastFrom }: Cluster) =>
        choice?.db === lane.db &&
        choice.partition === lane.partition &&
        choice.track === track &&
        from <= choice.to &&
        lastFrom >= choice.from;
      const height = laneHeight(lane, data.totalLanes <= ROOMY_LANES);
      const onChoose = (cluster: Cluster) =>
        setParameters({ mark: choiceText(lane, cluster), db: lane.db }, { replace: true });
      return {
        key: lane.partition ?? lane.db,
        label: <LaneLabel lane={lane} open={open} />,
        height,
        drawing: (
          <LaneDrawing
            steps={data.steps}
            scale={view.scale}
            {...{ lane, height, isChosen, onChoose }}
          />
        ),
        describe: (micros) => describeLane(lane, data.steps, micros),
      };
    });
    return <Chart view={view} rows={rows} />;
  };
  return (
    <>
      <Heading title="Timeline">
        {data && (data.totalLanes > data.pageSize || offset > 0) && (
          <Pagination
            size="xs"
            withControls={false}
            aria-label="Pages of lanes"
            total={Math.ceil(data.totalLanes / data.pageSize)}
            value={Math.floor(offset / data.pageSize) + 1}
            onChange={(page) => setParameters({ skip: String((page - 1) * data.pageSize) })}
          />
        )}
        <Help />
      </Heading>
      <Paper component="section" aria-label="Lanes" className="lanes">
        <div ref={ref} className="scroller">
          {content()}
        </div>
        {view && !!data?.totalLanes && (
          <>
            <Minimap view={view} />
            <LaneLegend />
          </>
        )}
      </Paper>
      {choice && view && <Details key={parameters.mark} choice={choice} view={view} />}
    </>
  );
}
