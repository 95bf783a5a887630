import { Table, Text, Title } from "@mantine/core";
import { useState } from "react";
import { type Answer, useQuestion } from "../../api/hooks.js";
import { count, plural } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { ViewLink } from "../../parts/link.js";
import { Answered, Empty } from "../../parts/states.js";
import { hexNumber, type Path, pathText } from "./path.js";

type Detail = NonNullable<Answer<"segment">>;
type Span = { readonly start: number; readonly end: number };

const BYTES_IN_LINE = 16;

export function Segment({ db, at, path }: { db: string; at: string; path: Path }) {
  const asked = useQuestion("segment", { db, at, path }, { enabled: path.length > 0 });
  return (
    <Panel title="Segment">
      {path.length === 0 ? (
        <Empty title="No segment is chosen" />
      ) : (
        <Answered asked={asked}>
          {(detail) =>
            detail ? (
              <Contents {...detail} />
            ) : (
              <Empty title={`This ${path.at(-1)?.segment} is not there at this moment`}>
                The record's history shows when it was.
              </Empty>
            )
          }
        </Answered>
      )}
    </Panel>
  );
}

function Contents({ path, fields, hex, text, encoding, hidden, ...place }: Detail) {
  const [pointed, setPointed] = useState<Span>();
  const { store, group, block, dataSet, rba } = place;
  return (
    <>
      <Text className="mono data-value" fw={600} size="sm">
        {pathText(path)}
      </Text>
      <Text size="xs" c="dimmed" mb={6}>
        {plural(text.length, "byte")} at RBA <span className="mono">{hexNumber(rba)}</span> in{" "}
        <ViewLink view="blocks" parameters={{ store, group: `${group}`, block: `${block}` }}>
          block {count(block)} of {dataSet}
        </ViewLink>
        {hidden && " · deleted, and kept for a logical path"}
      </Text>
      {fields.length > 0 && (
        <Table aria-label="Fields" verticalSpacing={2} horizontalSpacing={6} highlightOnHover>
          <Table.Thead>
            <Table.Tr>
              <Table.Th>Field</Table.Th>
              <Table.Th ta="right">Start</Table.Th>
              <Table.Th ta="right">Bytes</Table.Th>
              <Table.Th>Type</Table.Th>
              <Table.Th>Value</Table.Th>
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody onMouseLeave={() => setPointed(undefined)}>
            {fields.map((field) => (
              <Table.Tr key={field.name} onMouseEnter={() => setPointed(field)}>
                <Table.Td className="mono">{field.name}</Table.Td>
                <Table.Td className="number">{field.start + 1}</Table.Td>
                <Table.Td className="number">{field.end - field.start}</Table.Td>
                <Table.Td c="dimmed" style={{ whiteSpace: "nowrap" }}>
                  {field.isKey ? `${field.type}, key` : field.type}
                </Table.Td>
                <Table.Td className="mono data-value">{field.value}</Table.Td>
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      )}
      <Title order={3} mt="sm" mb={4}>
        Hex, with text in {encoding}
      </Title>
      <figure className="mono data-dump" aria-label="Hex dump">
        {Array.from({ length: Math.ceil(text.length / BYTES_IN_LINE) }, (_, line) => {
          const start = line * BYTES_IN_LINE;
          return <Line key={start} {...{ start, hex, text, pointed }} />;
        })}
      </figure>
    </>
  );
}

function Line(props: { start: number; hex: string; text: string; pointed?: Span }) {
  const { start, hex, text, pointed = { start: 0, end: 0 } } = props;
  const end = Math.min(text.length, start + BYTES_IN_LINE);
  const within = (at: number) => Math.min(end, Math.max(start, at));
  const [from, to] = [within(pointed.start), within(pointed.end)];
  const digits = (first: number, past: number) =>
    Array.from({ length: past - first }, (_, index) => first + index)
      .map((at) => (at % 4 === 0 && at > start ? " " : "") + hex.slice(2 * at, 2 * at + 2))
      .join("")
      .toUpperCase();
  const marked = (show: typeof digits) => (
    <span>
      {show(start, from)}
      {to > from && <mark>{show(from, to)}</mark>}
      {show(to, end)}
    </span>
  );
  return (
    <div>
      <span className="data-faint">{hexNumber(start, 4)}</span>
      {marked(digits)}
      {marked((first, past) => text.slice(first, past))}
    </div>
  );
}
