import { Button, Code, Group, Table, Text } from "@mantine/core";
import type { Answer, Asked } from "../../api/hooks.js";
import { useMoment } from "../../frame/moment.js";
import { count, plural, time } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { Answered } from "../../parts/states.js";
import { Dim } from "../../parts/table.js";
import { Severity } from "./standing.js";

const sentence = (text: string) => `${text.replace(/^[a-z]/, (first) => first.toUpperCase())}.`;

export function FindingsPanel({
  asked,
  listed,
}: {
  asked: Asked<Answer<"overviewHealth">>;
  /** The databases in the table above, where it has only some. */
  listed: readonly string[] | undefined;
}) {
  const { isNow, end } = useMoment();
  const { data } = asked;
  const shown = data?.groups.filter(({ db }) => !listed || !db || listed.includes(db)) ?? [];
  const aside = data && (
    <Group gap="sm">
      <Text size="xs" c="dimmed">
        {!isNow && "For the present, not for the moment shown. "}
        Checked at {time(data.checked)} UTC, at position {count(data.position)}
        {data.position < end && ", which the log has passed"}
      </Text>
      <Button variant="default" loading={asked.isFetching} onClick={() => asked.refetch()}>
        Check again
      </Button>
    </Group>
  );
  const tally =
    data && data.groups.length > 0
      ? `: ${plural(data.errors, "error")}, ${plural(data.warnings, "warning")}`
      : "";
  return (
    <div id="findings" tabIndex={-1}>
      <Panel title={`Health now${tally}`} aside={aside}>
        <Answered asked={asked} loading="Planning recoveries and reading every copy">
          {({ groups, groupsLeftOut }) => (
            <>
              {groups.length === 0 && <Text size="sm">Nothing endangers recovery.</Text>}
              {shown.length > 0 && <FindingsTable groups={shown} />}
              {(groupsLeftOut > 0 || shown.length < groups.length) && (
                <Text size="sm" c="dimmed" mt="xs">
                  Databases that are not listed above have more. <Code>reconlog health</Code> lists
                  them all.
                </Text>
              )}
            </>
          )}
        </Answered>
      </Panel>
    </div>
  );
}

function FindingsTable({ groups }: Pick<Answer<"overviewHealth">, "groups">) {
  return (
    <Table horizontalSpacing={7}>
      <Table.Thead>
        <Table.Tr>
          <Table.Th w={90}>Severity</Table.Th>
          <Table.Th>Finding</Table.Th>
          <Table.Th>For</Table.Th>
          <Table.Th>Cause</Table.Th>
          <Table.Th>Remedy</Table.Th>
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {groups.flatMap(({ db, count: all, examples }) =>
          examples.map(({ severity, code, subject, message, remedy }, at) => (
            <Table.Tr
              key={`${db} ${code} ${subject} ${message}`}
              style={{ verticalAlign: "baseline" }}
            >
              <Table.Td>
                <Severity of={severity} />
              </Table.Td>
              <Table.Td className="mono">{code}</Table.Td>
              <Table.Td className="mono">
                {subject}
                {at === examples.length - 1 && all > examples.length && (
                  <div>
                    <Dim>{`and ${count(all - examples.length)} more${db ? ` in ${db}` : ""}`}</Dim>
                  </div>
                )}
              </Table.Td>
              <Table.Td>{sentence(message)}</Table.Td>
              <Table.Td>{sentence(remedy)}</Table.Td>
            </Table.Tr>
          )),
        )}
      </Table.Tbody>
    </Table>
  );
}
