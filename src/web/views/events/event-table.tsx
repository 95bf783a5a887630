import { ActionIcon, Anchor, Table } from "@mantine/core";
import { IconClockPin } from "@tabler/icons-react";
import type { Answer } from "../../api/hooks.js";
import { setParameters } from "../../frame/address.js";
import { time } from "../../parts/format.js";

/** With an event open beside it, the table leaves out what there is no room for. */
export function EventTable({
  page: { rows, moment },
  opened,
  goTo,
}: {
  page: Answer<"eventPage">;
  opened: number | undefined;
  goTo(position: number): void;
}) {
  const wide = opened === undefined;
  return (
    <Table className="rows" stickyHeader highlightOnHover verticalSpacing={2}>
      <Table.Thead>
        <Table.Tr>
          <Table.Th className="number">Position</Table.Th>
          <Table.Th>Time (UTC)</Table.Th>
          <Table.Th>Type</Table.Th>
          <Table.Th>Database</Table.Th>
          <Table.Th className="rest">Summary</Table.Th>
          {wide && <Table.Th>Job</Table.Th>}
          {wide && <Table.Th>Actor</Table.Th>}
          <Table.Th aria-label="Set the moment" />
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {rows.map(({ position, time: at, type, db, summary, job, actor, commitEnd }) => (
          <Table.Tr
            key={position}
            className={position > moment ? "opens later" : "opens"}
            aria-current={position === opened}
            onClick={() => setParameters({ event: String(position) })}
          >
            <Table.Td className="number">
              <Anchor component="button" inherit aria-label={`Open event ${position}`}>
                {position}
              </Anchor>
            </Table.Td>
            <Table.Td>{time(at, wide ? "microseconds" : "seconds")}</Table.Td>
            <Table.Td>{type}</Table.Td>
            <Table.Td className="mono">{db}</Table.Td>
            <Table.Td className="rest mono" title={summary}>
              {summary}
            </Table.Td>
            {wide && <Table.Td className="mono">{job}</Table.Td>}
            {wide && (
              <Table.Td
                title={actor}
                maw={140}
                style={{ overflow: "hidden", textOverflow: "ellipsis" }}
              >
                {actor}
              </Table.Td>
            )}
            <Table.Td px={4}>
              <ActionIcon
                size="sm"
                display="flex"
                variant={position === moment ? "filled" : "subtle"}
                aria-label={`Set the moment to just after event ${position}`}
                title={`Set the moment to the end of its commit, @${commitEnd}`}
                onClick={(click) => {
                  click.stopPropagation();
                  goTo(commitEnd);
                }}
              >
                <IconClockPin size={15} />
              </ActionIcon>
            </Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}
