import { Table, Text } from "@mantine/core";
import { useState } from "react";
import { type Answer, useQuestion } from "../../api/hooks.js";
import { count, plural } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { RangePager } from "../../parts/range-pager.js";
import { Answered, Empty } from "../../parts/states.js";
import { hexNumber, markedHex } from "../data/path.js";
import type { Side } from "./measures.js";

type Row = NonNullable<Answer<"block">>["rows"][number];

const NO_SEGMENTS = {
  bitmap: "This block is a bitmap, which says which blocks have room",
  reserved: "VSAM keeps this block for itself",
};

export function Block(props: { db: string; side: Side; block: number; when?: string }) {
  const { db, side, block, when } = props;
  const [first, setFirst] = useState(0);
  const { store, group, position } = side;
  const asked = useQuestion("block", { db, at: `@${position}`, store, group, block, first });
  const { data } = asked;
  const anchors = data?.anchors.slice(0, 6).map((rba) => hexNumber(rba));
  return (
    <Panel
      className="block-contents"
      title={`Block ${count(block)}${when ? `, ${when.toLowerCase()}` : ""}`}
      aside={
        data?.use === "data" && (
          <>
            <Text size="xs" c="dimmed" flex={1}>
              {plural(data.freeBytes, "byte")} free of {count(data.blockSizeBytes)}
              {data.anchors.length > 0 && (
                <>
                  {" · root anchor points "}
                  <span className="mono">{anchors?.join(" ")}</span>
                  {data.anchors.length > 6 && " …"}
                </>
              )}
            </Text>
            <Text size="xs" c="dimmed">
              PTF, PTB: twin · PP: parent · PCF, PCL: first, last child · ↗ leaves for another block
            </Text>
            <RangePager page={data} of="segments" go={setFirst} />
          </>
        )
      }
    >
      <Answered asked={asked}>
        {(contents) => {
          if (!contents)
            return <Empty title={`${side.dataSet} has no such block at this moment`} />;
          if (contents.use !== "data") return <Empty title={NO_SEGMENTS[contents.use]} />;
          return (
            <Table stickyHeader verticalSpacing={2} horizontalSpacing={6}>
              <Table.Thead>
                <Table.Tr>
                  <Table.Th w={90}>RBA</Table.Th>
                  <Table.Th w={64} ta="right">
                    Offset
                  </Table.Th>
                  <Table.Th w={64} ta="right">
                    Length
                  </Table.Th>
                  <Table.Th w={130}>Segment</Table.Th>
                  <Table.Th w={130}>Key</Table.Th>
                  <Table.Th>Pointers</Table.Th>
                </Table.Tr>
              </Table.Thead>
              <Table.Tbody>
                {contents.rows.map((row) => (
                  <Table.Tr key={row.rba}>
                    <Table.Td className="mono">{hexNumber(row.rba)}</Table.Td>
                    <Table.Td className="number">{count(row.offset)}</Table.Td>
                    <Table.Td className="number">{count(row.bytes)}</Table.Td>
                    <Occupant segment={row.segment} side={side} />
                  </Table.Tr>
                ))}
              </Table.Tbody>
            </Table>
          );
        }}
      </Answered>
    </Panel>
  );
}

function Occupant({ segment, side }: { segment: Row["segment"]; side: Side }) {
  if (!segment || segment.part === "data") {
    return (
      <Table.Td colSpan={3} c="dimmed" fs="italic">
        {segment ? `Data of a split ${segment.name}` : "Free space"}
      </Table.Td>
    );
  }
  const { name, key, value, reserved, hidden, pointers, dataBlock } = segment;
  const remark = reserved ? "high key" : hidden ? "deleted" : dataBlock !== null ? "prefix" : "";
  return (
    <>
      <Table.Td>
        <span className="mono">{name}</span> <span className="data-faint">{remark}</span>
      </Table.Td>
      <Table.Td className="mono data-value">{value || (key && markedHex(key))}</Table.Td>
      <Table.Td className="mono">
        <div className="block-pointers">
          {pointers.map(({ kind, target, rba, group, block, leaves }) => (
            <span key={kind + target} data-leaves={leaves || undefined}>
              <span className="data-faint">
                {kind.startsWith("PC") ? `${kind} ${target}` : kind}
              </span>{" "}
              {hexNumber(rba)}
              {leaves && ` ↗ block ${count(block)}`}
              {group !== side.group && ` of ${side.groups[group]}`}
            </span>
          ))}
          {dataBlock !== null && <span>data in block {count(dataBlock)}</span>}
        </div>
      </Table.Td>
    </>
  );
}
