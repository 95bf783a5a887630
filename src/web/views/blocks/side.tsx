import { Select, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { count, percent, size } from "../../parts/format.js";
import { Panel } from "../../parts/heading.js";
import { Failed } from "../../parts/states.js";
import { fullness, leavingShare, type Side } from "./measures.js";

/** A data set's figures above its map. They are of all its blocks, whatever the zoom. */
export function SidePanel(props: {
  title: string;
  side: Side;
  /** Where the two sides have different partitions, each has its own choice. */
  choosePartition?(name: string): void;
  children: ReactNode;
}) {
  const { title, side, choosePartition } = props;
  const { totals, blocks, blockSizeBytes } = side;
  const figures = {
    Blocks: count(blocks),
    "Space used": percent(fullness(totals)),
    "Pointers leaving": percent(leavingShare(totals)),
    "Free space elements": count(totals.freeSpaceElements),
    Segments: count(totals.segments),
    "Split segments": count(totals.splitSegments),
  };
  return (
    <Panel
      title={title}
      aside={
        <>
          <Text size="xs" c="dimmed" flex={1} ta="right">
            <span className="mono">{side.dataSet}</span> at @{side.position} ·{" "}
            {size(blocks * blockSizeBytes)} in {count(blockSizeBytes)}-byte blocks
          </Text>
          {choosePartition && (
            <PartitionChoice label={`Partition: ${title}`} side={side} choose={choosePartition} />
          )}
        </>
      }
    >
      {side.fault && <Failed error={new Error(side.fault)} />}
      <dl className="block-figures">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {props.children}
    </Panel>
  );
}

export function PartitionChoice(props: { label: string; side: Side; choose(name: string): void }) {
  const { stores, store } = props.side;
  if (stores.length === 0) return null;
  return (
    <Select
      aria-label={props.label}
      classNames={{ input: "mono", option: "mono" }}
      w={120}
      searchable={stores.length > 8}
      allowDeselect={false}
      data={stores}
      value={store}
      onChange={(name) => name && props.choose(name)}
    />
  );
}
