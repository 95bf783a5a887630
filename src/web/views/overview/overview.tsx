import { Anchor, Button, Code, Group, Table, TextInput } from "@mantine/core";
import { IconSearch } from "@tabler/icons-react";
import { type Answer, type Asked, useQuestion } from "../../api/hooks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { setMoment, useMoment } from "../../frame/moment.js";
import { count, time } from "../../parts/format.js";
import { Heading, Panel } from "../../parts/heading.js";
import { Answered, Empty, Failed } from "../../parts/states.js";
import { Dim, numberIn, Pager } from "../../parts/table.js";
import { FindingsPanel } from "./findings.js";
import { Partitions } from "./partitions.js";
import { type Findings, OpenIn, StandingCells, StandingHeadings } from "./standing.js";

type Database = Answer<"overview">["rows"][number];

const FIRST_STEPS = `reconlog define orders.dbd        # a database, from its DBD
reconlog load ORDERDB orders.unl  # its data, and a first image copy
reconlog workload ORDERDB         # some updates, for a history`;

export function Overview() {
  const [{ name, page, db }, { at, isNow, resolved }] = [useParameters(), useMoment()];
  const query = { at, name, page: numberIn(page) };
  const asked = useQuestion("overview", query);
  const hasAny = !!asked.data?.databases;
  const sizes = useQuestion("overviewSizes", query, { enabled: hasAny });
  // It reads every copy, so it is not asked again at each commit.
  const health = useQuestion("overviewHealth", {}, { enabled: hasAny });
  const findingsOf = (wanted: string) => {
    const found = health.data?.groups.filter((each) => each.db === wanted);
    return found?.length === 0 && health.data?.groupsLeftOut ? undefined : found;
  };
  const listed =
    name || (asked.data?.pages ?? 1) > 1 ? asked.data?.rows.map((row) => row.name) : undefined;

  const partitioned = asked.data?.rows.filter(({ partitions }) => partitions > 0) ?? [];
  const opened = partitioned.find((row) => row.name === db) ?? partitioned[0];
  const note = isNow || !resolved?.time ? "" : `As it was at ${time(resolved.time)}. `;

  if (asked.data && !hasAny) {
    return (
      <>
        <Heading title="Overview" />
        {isNow ? <NewHome /> : <TooEarly />}
      </>
    );
  }
  return (
    <>
      <Heading title="Overview" note={`${note}Times are UTC.`}>
        <TextInput
          aria-label="Find a database"
          placeholder="Find a database"
          leftSection={<IconSearch size={14} />}
          maxLength={8}
          value={name ?? ""}
          onChange={({ target }) =>
            setParameters({ name: target.value, page: undefined }, { replace: true })
          }
        />
      </Heading>
      {sizes.error && !asked.error && <Failed error={sizes.error} retry={sizes.refetch} />}
      <Panel
        title="Databases"
        aside={
          asked.data && (
            <Pager of={asked.data} noun="database" onChange={(page) => setParameters({ page })} />
          )
        }
      >
        <Answered asked={asked}>
          {({ rows }) =>
            rows.length === 0 ? (
              <Empty title={`No database has “${name}” in its name`} />
            ) : (
              <Table className="rows" highlightOnHover horizontalSpacing={7}>
                <Table.Thead>
                  <Table.Tr>
                    <Table.Th>Database</Table.Th>
                    <Table.Th>Organization</Table.Th>
                    <Table.Th className="number">Partitions</Table.Th>
                    <StandingHeadings />
                    <Table.Th>Open in</Table.Th>
                  </Table.Tr>
                </Table.Thead>
                <Table.Tbody>
                  {rows.map((row) => (
                    <DatabaseRow
                      key={row.name}
                      {...{ row, sizes }}
                      findings={findingsOf(row.name)}
                    />
                  ))}
                </Table.Tbody>
              </Table>
            )
          }
        </Answered>
      </Panel>
      {opened && (
        <div id="partitions" tabIndex={-1}>
          <Partitions
            key={opened.name}
            db={opened.name}
            isPdf={opened.pdf}
            findings={findingsOf(opened.name)}
          />
        </div>
      )}
      {hasAny && <FindingsPanel asked={health} listed={listed} />}
    </>
  );
}

function DatabaseRow({
  row,
  sizes,
  findings,
}: {
  row: Database;
  sizes: Asked<Answer<"overviewSizes">>;
  findings: Findings | undefined;
}) {
  const { name: db, organization, partitions, indexOf, registered, pdf } = row;
  const hasData = sizes.data?.some(({ name }) => name === db);
  const openPartitions = () => {
    setParameters({ db, parts: undefined });
    // The panel has to be drawn for this database first.
    requestAnimationFrame(() => document.getElementById("partitions")?.focus());
  };
  return (
    <Table.Tr>
      <Table.Th scope="row" className="mono">
        {db}
      </Table.Th>
      <Table.Td>
        {organization}
        {pdf && " PDF"}
        {indexOf && <Dim>{` of ${indexOf.db}`}</Dim>}
      </Table.Td>
      <Table.Td className="number">
        {partitions > 0 && (
          <Anchor
            component="button"
            inherit
            aria-label={`Show the ${partitions} partitions of ${db}`}
            onClick={openPartitions}
          >
            {count(partitions)}
          </Anchor>
        )}
      </Table.Td>
      <StandingCells
        {...{ row, sizes, findings }}
        records={db}
        unsized={indexOf?.primary ? `in ${indexOf.db}` : row.defined ? "no data" : "no DBD here"}
      />
      <Table.Td>
        <Group gap={2} wrap="nowrap">
          <OpenIn view="events" db={db} />
          {registered && <OpenIn view="recon" db={db} />}
          {hasData && <OpenIn view="data" db={db} />}
          {hasData && <OpenIn view="blocks" db={db} />}
        </Group>
      </Table.Td>
    </Table.Tr>
  );
}

const NewHome = () => (
  <Empty title="No database is defined yet">
    Run these in this home, and the page follows.
    <Code block ta="left" my="xs">
      {FIRST_STEPS}
    </Code>
    <Code>reconlog recon import LISTING</Code> brings in a site's LIST.RECON without any DBD, and{" "}
    <Code>reconlog demo --serve</Code> opens a history to explore.
  </Empty>
);

const TooEarly = () => (
  <Empty title="No database existed at this moment">
    <Button variant="default" mt="xs" onClick={() => setMoment(undefined)}>
      Go to the present
    </Button>
  </Empty>
);
