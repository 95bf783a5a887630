import { Anchor, Chip, Code, Group, Select, Table } from "@mantine/core";
import { type Answer, useQuestion } from "../../api/hooks.js";
import { setParameters, useParameters } from "../../frame/address.js";
import { useMoment } from "../../frame/moment.js";
import { count, time } from "../../parts/format.js";
import { Heading, Panel } from "../../parts/heading.js";
import { Answered, Empty } from "../../parts/states.js";
import { Flag, numberIn, Pager, TopOfPage } from "../../parts/table.js";
import { RecordPanel } from "./record.js";

type Page = Answer<"reconPage">;
type Kind = Page["kinds"][number]["kind"];

export function Recon() {
  const { db, kind, page, record } = useParameters();
  const query = { at: useMoment().at, db, kind: kind as Kind | undefined, page: numberIn(page) };
  const asked = useQuestion("reconPage", query);
  const { kinds = [], databases = [] } = asked.data ?? {};
  const all = kinds.reduce((sum, each) => sum + each.count, 0);
  const choose = (changes: { db?: string; kind?: string }) =>
    setParameters({ ...changes, page: undefined });
  return (
    <>
      <Heading title="RECON" note="DBRC's records as they stood at the moment. Times are UTC.">
        <Select
          aria-label="Database"
          placeholder="All databases"
          classNames={{ option: "mono" }}
          w={160}
          searchable
          clearable
          clearButtonProps={{ "aria-label": "All databases", "aria-hidden": false, tabIndex: 0 }}
          limit={200}
          data={[...new Set([...(db ? [db] : []), ...databases])].sort()}
          value={db ?? null}
          onChange={(chosen) => choose({ db: chosen ?? undefined })}
        />
      </Heading>
      <Chip.Group value={kind ?? ""} onChange={(chosen) => choose({ kind: String(chosen) })}>
        <Group gap={4} role="radiogroup" aria-label="Kind of record">
          {[{ kind: "", count: all }, ...kinds]
            .filter((each) => each.count > 0 || [kind, ""].includes(each.kind))
            .map((each) => (
              <Chip
                key={each.kind}
                name="kind"
                value={each.kind}
                size="xs"
                radius="sm"
                variant="outline"
                styles={{ label: { paddingInline: 10 } }}
              >
                {each.kind || "All"} {count(each.count)}
              </Chip>
            ))}
        </Group>
      </Chip.Group>
      <div className="fill list-and-detail">
        <Panel
          title="Records"
          flex={1}
          aside={
            asked.data && (
              <Pager of={asked.data} noun="record" onChange={(page) => setParameters({ page })} />
            )
          }
        >
          <Answered asked={asked}>
            {({ rows, page }) => (
              <>
                <TopOfPage key={`${page} ${kind} ${db}`} />
                {rows.length > 0 && <Records rows={rows} chosen={record} />}
                {databases.length === 0 && rows.length <= 1 ? (
                  <Empty title="No database is registered at this moment">
                    <Code>reconlog define</Code> and INIT.DB register one, and{" "}
                    <Code>reconlog recon import</Code> reads a site's LIST.RECON.
                  </Empty>
                ) : (
                  rows.length === 0 && (
                    <Empty
                      title={`No ${kind ?? ""} record${db ? ` of ${db}` : ""} at this moment`}
                    />
                  )
                )}
              </>
            )}
          </Answered>
        </Panel>
        {record && <RecordPanel id={record} />}
      </div>
    </>
  );
}

function Records({ rows, chosen }: { rows: Page["rows"]; chosen: string | undefined }) {
  return (
    <Table className="rows" stickyHeader highlightOnHover verticalSpacing={3}>
      <Table.Thead>
        <Table.Tr>
          <Table.Th>Record</Table.Th>
          <Table.Th>For</Table.Th>
          <Table.Th>DD name</Table.Th>
          <Table.Th>Time (UTC)</Table.Th>
          <Table.Th className="rest">Detail</Table.Th>
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {rows.map(({ id, kind, name, ddn, time: at, detail, flags }) => (
          <Table.Tr
            key={id}
            className="opens"
            aria-current={id === chosen}
            onClick={() => setParameters({ record: id })}
          >
            <Table.Td>
              <Anchor
                component="button"
                inherit
                fw={at ? 400 : 600}
                aria-label={[kind, name, ddn, at && time(at)].filter(Boolean).join(" ")}
              >
                {kind}
              </Anchor>
            </Table.Td>
            <Table.Td className="mono">{name}</Table.Td>
            <Table.Td className="mono">{ddn}</Table.Td>
            <Table.Td>{at && time(at, chosen ? "seconds" : "microseconds")}</Table.Td>
            <Table.Td className="rest" title={[...flags, detail].join(", ")}>
              {flags.map((flag) => (
                <span key={flag}>
                  <Flag>{flag}</Flag>{" "}
                </span>
              ))}
              <span className="mono">{detail}</span>
            </Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}
