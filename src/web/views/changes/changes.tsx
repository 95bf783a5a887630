import { Button, Table, Text, TextInput, Tooltip } from "@mantine/core";
import { useState } from "react";
import { type Answer, useQuestion } from "../../api/hooks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { useMoment } from "../../frame/moment.js";
import { DatabaseChoice, WithDatabase } from "../../parts/database-choice.js";
import { count, time } from "../../parts/format.js";
import { Heading, Panel } from "../../parts/heading.js";
import { ViewLink } from "../../parts/link.js";
import { RangePager } from "../../parts/range-pager.js";
import { Answered, Empty, Failed, Loading } from "../../parts/states.js";
import { pathText, wholeNumber, writePath } from "../data/path.js";
import { useSteadyPosition } from "../data/steady.js";
import { ChangeKind, FieldChanges } from "./change.js";

type Moment = Answer<"moment">;

/** How far back the comparison reaches until a moment is named. */
const EVENTS_BACK = 1000;

export function Changes() {
  return <WithDatabase>{({ name }) => <Comparison key={name} db={name} />}</WithDatabase>;
}

const compareWith = (from: string | undefined) => setParameters({ from, first: undefined });

function Comparison({ db }: { db: string }) {
  const { from } = useParameters();
  const position = useSteadyPosition("differences");
  const [at, back] = [`@${position}`, `@${Math.max(0, position - EVENTS_BACK)}`];
  const own = useQuestion("moment", { at });
  const other = useQuestion("moment", { at: from ?? back });
  const error = other.error ?? own.error;
  const [typed, setTyped] = useState<string>();
  const enter = () => {
    if (typed !== undefined) compareWith(typed.trim());
    setTyped(undefined);
  };
  const [earlier, later] = [other.data, own.data].toSorted(
    (a, b) => (a?.position ?? 0) - (b?.position ?? 0),
  );
  return (
    <>
      <Heading title="Changes" note="What differs between the moment and another one, by field">
        <Text size="sm" component="label" htmlFor="compare-with">
          Compare with
        </Text>
        <TextInput
          id="compare-with"
          placeholder={`${count(EVENTS_BACK)} events earlier`}
          classNames={{ input: "mono" }}
          w={230}
          spellCheck={false}
          value={typed ?? from ?? ""}
          error={!!other.error}
          onChange={(event) => setTyped(event.currentTarget.value)}
          onBlur={enter}
          onKeyDown={({ key }) => key === "Enter" && enter()}
        />
        <Tooltip label="Keep this moment to compare with, and then move to another">
          <Button variant="default" onClick={() => compareWith(at)}>
            Pin this moment
          </Button>
        </Tooltip>
        <DatabaseChoice />
      </Heading>
      {error ? (
        <Failed error={error} />
      ) : earlier && later ? (
        <Differences db={db} earlier={earlier} later={later} />
      ) : (
        <Loading />
      )}
    </>
  );
}

/** A new page is read from its first row. */
const toTop = (table: HTMLElement | null) =>
  void table?.querySelector("tbody tr")?.scrollIntoView({ block: "end" });

const momentText = ({ time: iso, position }: Moment) =>
  iso ? `${time(iso)} UTC (@${position})` : "the start of the log";

function Differences({ db, earlier, later }: { db: string; earlier: Moment; later: Moment }) {
  const { first, at: stated } = useParameters();
  const { resolved } = useMoment();
  const [from, to] = [`@${earlier.position}`, `@${later.position}`];
  const asked = useQuestion("differences", { db, from, to, first: wholeNumber(first) });
  const go = (next: number) => setParameters({ first: String(next) });
  const atLater = later.position === resolved?.position ? stated : to;
  return (
    <Panel
      className="fill"
      title="Differences"
      aside={
        <>
          <Text size="sm" c="dimmed" flex={1}>
            from {momentText(earlier)} to {momentText(later)}
          </Text>
          {asked.data && <RangePager page={asked.data} of="differences" go={go} />}
        </>
      }
    >
      <Answered asked={asked} loading="Comparing the two moments">
        {({ rows, first: page }) =>
          rows.length === 0 ? (
            <Empty title={`Nothing in ${db} differs between these moments`}>
              Move the moment on the timeline, or name another to compare with, such as a time or
              before:JOB.
            </Empty>
          ) : (
            <Table
              key={page}
              ref={toTop}
              className="change-table"
              stickyHeader
              layout="fixed"
              horizontalSpacing={6}
            >
              <Table.Thead>
                <Table.Tr>
                  <Table.Th w={80}>Change</Table.Th>
                  <Table.Th w="25%">Segment</Table.Th>
                  <Table.Th>Fields, before → after</Table.Th>
                  <Table.Th w={160}>Last changed (UTC)</Table.Th>
                  <Table.Th w={120}>Job</Table.Th>
                </Table.Tr>
              </Table.Thead>
              <Table.Tbody>
                {rows.map((row) => {
                  const segment = writePath(row.path);
                  const at = row.change === "deleted" ? from : atLater;
                  return (
                    <Table.Tr key={`${row.change} ${segment}`}>
                      <Table.Td>
                        <ChangeKind change={row.change} />
                      </Table.Td>
                      <Table.Td className="mono data-value">
                        <ViewLink view="data" parameters={{ db, at, segment }}>
                          {pathText(row.path)}
                        </ViewLink>
                      </Table.Td>
                      <Table.Td>
                        <FieldChanges {...row} />
                      </Table.Td>
                      <Table.Td className="mono" title={`Position ${count(row.position)}`}>
                        {time(row.time)}
                      </Table.Td>
                      <Table.Td className="mono data-value" title={row.actor}>
                        {row.job}
                      </Table.Td>
                    </Table.Tr>
                  );
                })}
              </Table.Tbody>
            </Table>
          )
        }
      </Answered>
    </Panel>
  );
}
