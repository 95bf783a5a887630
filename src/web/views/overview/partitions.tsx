import { Group, Table } from "@mantine/core";
import { useQuestion } from "../../api/hooks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { useMoment } from "../../frame/moment.js";
import { Panel } from "../../parts/heading.js";
import { Answered } from "../../parts/states.js";
import { numberIn, Pager } from "../../parts/table.js";
import { type Findings, OpenIn, StandingCells, StandingHeadings } from "./standing.js";

export function Partitions({
  db,
  isPdf,
  findings,
}: {
  db: string;
  /** RECON has no record of a PDF partition, only of its database. */
  isPdf: boolean;
  findings: Findings | undefined;
}) {
  const query = { at: useMoment().at, db, page: numberIn(useParameters().parts) };
  const asked = useQuestion("overviewPartitions", query);
  const sizes = useQuestion("overviewSizes", query);
  return (
    <Panel
      title={`Partitions of ${db}`}
      mah={380}
      aside={
        asked.data && (
          <Pager of={asked.data} noun="partition" onChange={(parts) => setParameters({ parts })} />
        )
      }
    >
      <Answered asked={asked}>
        {({ rows }) => (
          <Table className="rows" stickyHeader highlightOnHover horizontalSpacing={7}>
            <Table.Thead>
              <Table.Tr>
                <Table.Th>Partition</Table.Th>
                <Table.Th>High key</Table.Th>
                <StandingHeadings />
                <Table.Th>Open in</Table.Th>
              </Table.Tr>
            </Table.Thead>
            <Table.Tbody>
              {rows.map((row) => (
                <Table.Tr key={row.name}>
                  <Table.Th scope="row" className="mono">
                    {row.name}
                  </Table.Th>
                  <Table.Td className="mono" title={row.highKey}>
                    <div style={{ maxWidth: 260, overflow: "hidden", textOverflow: "ellipsis" }}>
                      {row.highKey}
                    </div>
                  </Table.Td>
                  <StandingCells
                    row={row}
                    records={isPdf ? db : row.name}
                    sizes={sizes}
                    findings={findings?.filter(({ partitions }) => partitions.includes(row.name))}
                  />
                  <Table.Td>
                    <Group>
                      <OpenIn view="recon" db={isPdf ? db : row.name} />
                    </Group>
                  </Table.Td>
                </Table.Tr>
              ))}
            </Table.Tbody>
          </Table>
        )}
      </Answered>
    </Panel>
  );
}
