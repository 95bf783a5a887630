import { Badge, Button, CloseButton, Group, Pagination, Table, Text } from "@mantine/core";
import { useState } from "react";
import type { Lane } from "../../../explore/timeline.js";
import type { Cluster, Mark, Track } from "../../../explore/timeline-marks.js";
import { useQuestion } from "../../api/hooks.js";
import { setParameters } from "../../frame/address.js";
import { setMoment, useMoment } from "../../frame/moment.js";
import { count, duration, isoOf, plural, time } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { Answered, Empty } from "../../parts/states.js";
import { Glyph, KINDS } from "./glyphs.js";
import { Swatch } from "./legend.js";
import { around, type ChartView } from "./window.js";

/** The marks of one track of a lane that start from `from` to `to`. */
export interface Choice {
  readonly db: string;
  readonly partition?: string;
  readonly track: Track;
  readonly from: number;
  readonly to: number;
}

export const choiceText = ({ db, partition = "" }: Lane, { track, from, lastFrom }: Cluster) =>
  [db, partition, track, from, lastFrom].join(":");

export function choiceIn(text = ""): Choice | undefined {
  const [, db, partition, track, from, to] = /^([^:]+):([^:]*):(\w+):(\d+):(\d+)$/.exec(text) ?? [];
  if (!db) return undefined;
  const range = { from: Number(from), to: Number(to) };
  return { db, partition: partition || undefined, track: track as Track, ...range };
}

export function Details({ choice, view }: { choice: Choice; view: ChartView }) {
  const [offset, setOffset] = useState(0);
  const asked = useQuestion("timelineMarks", { ...choice, offset }, { version: useMoment().end });
  const { total = 0, pageSize = 1 } = asked.data ?? {};
  const aside = (
    <Group gap="xs">
      {total > pageSize && (
        <Pagination
          size="xs"
          total={Math.ceil(total / pageSize)}
          value={offset / pageSize + 1}
          onChange={(page) => setOffset((page - 1) * pageSize)}
          withControls={false}
        />
      )}
      {total > 1 && (
        <Button
          size="compact-xs"
          variant="default"
          onClick={() => view.show(around(choice.from, choice.to), false)}
        >
          Zoom to all {count(total)}
        </Button>
      )}
      <CloseButton
        size="sm"
        aria-label="Close the details"
        onClick={() => setParameters({ mark: undefined })}
      />
    </Group>
  );
  return (
    <Panel title={`Chosen on ${choice.partition ?? choice.db}`} aside={aside} mah={220} flex="none">
      <Answered asked={asked}>
        {({ marks }) =>
          marks.length === 0 ? (
            <Empty title="No mark is at that time" />
          ) : (
            <Table stickyHeader>
              <Table.Thead>
                <Table.Tr>
                  <Table.Th>What</Table.Th>
                  <Table.Th>From (UTC)</Table.Th>
                  <Table.Th ta="right">Lasted</Table.Th>
                  <Table.Th>Job</Table.Th>
                  <Table.Th>Data sets or partitions</Table.Th>
                  <Table.Th ta="right">Go to</Table.Th>
                </Table.Tr>
              </Table.Thead>
              <Table.Tbody>
                {marks.map((mark) => (
                  <MarkRow
                    key={`${mark.title} ${mark.from} ${mark.before}`}
                    mark={mark}
                    view={view}
                  />
                ))}
              </Table.Tbody>
            </Table>
          )
        }
      </Answered>
    </Panel>
  );
}

function MarkRow({ mark, view }: { mark: Mark; view: ChartView }) {
  const { kind, from, to, dropped } = mark;
  const action = (label: string, onClick: () => void, disabled = false) => (
    <Button size="compact-xs" variant="default" {...{ onClick, disabled }}>
      {label}
    </Button>
  );
  // An abandoned span begins at the recovery's target, long before the commit that tells of it.
  const before = kind === "abandoned" ? isoOf(from) : `@${mark.before}`;
  return (
    <Table.Tr style={{ verticalAlign: "top" }}>
      <Table.Td>
        <Group gap={6} wrap="nowrap" align="start">
          <svg className="key" width={20} height={20} aria-hidden="true">
            {KINDS[kind].Icon ? (
              <Glyph kind={kind} x={10} y={10} look={dropped && "hollow"} />
            ) : kind === "abandoned" ? (
              <Swatch look="hatched" />
            ) : (
              <Swatch look="allocated" height={5} />
            )}
          </svg>
          <div>
            <b>{mark.title}</b>
            <Text size="xs" c="dimmed" maw={250}>
              {mark.note}
            </Text>
            {dropped && <Badge color="gray">Dropped from RECON by {dropped}</Badge>}
          </div>
        </Group>
      </Table.Td>
      <Table.Td className="mono" style={{ whiteSpace: "nowrap" }}>
        {time(from, "microseconds")}
      </Table.Td>
      <Table.Td className="number">
        {to === null ? "still open" : to > from ? duration((to - from) / 1000) : "–"}
      </Table.Td>
      <Table.Td>
        <span className="mono" style={{ whiteSpace: "nowrap" }}>
          {mark.job}
        </span>
        <Text size="xs" c="dimmed">
          {mark.actor}
        </Text>
      </Table.Td>
      <Table.Td className="mono" fz="xs">
        {mark.names.join(", ") || "–"}
        {mark.moreNames > 0 && ` and ${plural(mark.moreNames, "other")}`}
      </Table.Td>
      <Table.Td>
        <Button.Group style={{ justifyContent: "end" }}>
          {action("Zoom to it", () => view.show(around(from, to ?? view.end), false))}
          {action("Just before", () => setMoment(before))}
          {action("Just after", () => setMoment(`@${mark.after}`), to === null)}
        </Button.Group>
      </Table.Td>
    </Table.Tr>
  );
}
