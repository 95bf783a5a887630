import { Anchor, Badge, Code, Stack, Table, Text } from "@mantine/core";
import type { SpaceStatistics } from "../../../../events/layout.js";
import type { Answer, Asked } from "../../api/hooks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { count, duration, microsOf, percent, time } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { ViewLink } from "../../parts/link.js";
import { Answered, Empty } from "../../parts/states.js";
import { AuditPanel } from "./audit.js";
import { Figures, ifKnown } from "./figures.js";
import { scopeOf } from "./jobs.js";
import "../../parts/table.css";

type All = Answer<"finishedReorganizations">;
type Job = All["reorganizations"][number];

const COLOURS: Partial<Record<Job["outcome"], string>> = { reorganized: "green", failed: "red" };

const STATISTICS: readonly [string, (of: SpaceStatistics) => number, (value: number) => string][] =
  [
    ["Blocks read per record", (of) => of.blocksPerRecord, (value) => value.toFixed(2)],
    ["Blocks", (of) => of.blocks, count],
    ["Free space", (of) => of.freeBytes / (of.bytes || 1), percent],
    ["Free space elements", (of) => of.freeSpaceElements, count],
    ["Split segments", (of) => of.splitSegments, count],
    ["Roots outside home block", (of) => of.rootsOutsideHomeBlock, count],
    ["Records", (of) => of.records, count],
    ["Segments", (of) => of.segments, count],
  ];

const took = ({ started, ended }: Job) => duration((microsOf(ended) - microsOf(started)) / 1000);

export function Finished({ asked }: { asked: Asked<All> }) {
  const { job } = useParameters();
  const all = asked.data?.reorganizations ?? [];
  const chosen = all.find((each) => each.job === job) ?? all[0];
  const aside = (
    <Text size="xs" c="dimmed">
      {job && chosen && chosen.job !== job && `${job} is not among them. `}
      {asked.data?.more && `These are the newest ${all.length}.`}
    </Text>
  );
  return (
    <>
      <Panel title="Finished" aside={aside} mah={236}>
        <Answered asked={asked}>
          {() =>
            chosen ? (
              <JobTable all={all} chosen={chosen} />
            ) : (
              <Empty title="No reorganization has finished yet" />
            )
          }
        </Answered>
      </Panel>
      {chosen && (
        <div className="reorg-columns">
          <Details of={chosen} />
          <AuditPanel key={chosen.job} job={chosen.job} />
        </div>
      )}
    </>
  );
}

function JobTable({ all, chosen }: { all: readonly Job[]; chosen: Job }) {
  const numbers = ["Took", "Captured", "Longest hold", "Blocks read per record"];
  return (
    <Table className="rows" stickyHeader highlightOnHover>
      <Table.Thead>
        <Table.Tr>
          {["Job", "Database", "Outcome", "Started (UTC)"].map((title) => (
            <Table.Th key={title}>{title}</Table.Th>
          ))}
          {numbers.map((title) => (
            <Table.Th key={title} ta="right">
              {title}
            </Table.Th>
          ))}
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {all.map((each) => {
          const { job, outcome, before, after, restructuring } = each;
          return (
            <Table.Tr
              key={job}
              className="opens"
              aria-current={each === chosen}
              onClick={() => setParameters({ job })}
            >
              <Table.Td className="mono">
                <Anchor component="button" inherit>
                  {job}
                </Anchor>
              </Table.Td>
              <Table.Td className="mono">{scopeOf(each)}</Table.Td>
              <Table.Td>
                <Badge color={COLOURS[outcome] ?? "gray"}>{outcome}</Badge>
                {restructuring && ` (haldb ${restructuring})`}
              </Table.Td>
              <Table.Td>{time(each.started)}</Table.Td>
              <Table.Td className="number">{took(each)}</Table.Td>
              <Table.Td className="number">{ifKnown(each.captured, count) ?? "–"}</Table.Td>
              <Table.Td className="number">{ifKnown(each.pauseMs, duration) ?? "–"}</Table.Td>
              <Table.Td className="number">
                {each.takeover && before && after
                  ? `${before.blocksPerRecord.toFixed(2)} → ${after.blocksPerRecord.toFixed(2)}`
                  : "–"}
              </Table.Td>
            </Table.Tr>
          );
        })}
      </Table.Tbody>
    </Table>
  );
}

function Details({ of }: { of: Job }) {
  const { job, db, before, after, failure, takeover, positions } = of;
  const aside = takeover && (
    <Text size="sm">
      <ViewLink view="blocks" parameters={{ db, job }}>
        Block map before and after
      </ViewLink>
    </Text>
  );
  return (
    <Panel title={`Figures of ${job}`} aside={aside}>
      <Stack gap="xs">
        {failure && (
          <Text size="sm">
            No takeover: {failure.reason}. <Code>{failure.code}</Code>
          </Text>
        )}
        <Figures
          of={{
            Captured: ifKnown(of.captured, count),
            Applied: ifKnown(of.applied, count),
            "Longest hold": ifKnown(of.pauseMs, duration),
            "Run by": of.actor,
            "Ended (UTC)": time(of.ended),
            Positions: `@${positions.before + 1} to @${positions.after}`,
          }}
        />
        {before && after && (
          <Table horizontalSpacing={0} verticalSpacing={3}>
            <Table.Thead>
              <Table.Tr>
                <Table.Th>Space</Table.Th>
                <Table.Th ta="right">Original</Table.Th>
                <Table.Th ta="right">Shadow as reloaded</Table.Th>
              </Table.Tr>
            </Table.Thead>
            <Table.Tbody>
              {STATISTICS.filter(([, value]) => value(before) || value(after)).map(
                ([title, value, format]) => (
                  <Table.Tr key={title}>
                    <Table.Td>{title}</Table.Td>
                    <Table.Td className="number">{format(value(before))}</Table.Td>
                    <Table.Td className="number">{format(value(after))}</Table.Td>
                  </Table.Tr>
                ),
              )}
            </Table.Tbody>
          </Table>
        )}
      </Stack>
    </Panel>
  );
}
