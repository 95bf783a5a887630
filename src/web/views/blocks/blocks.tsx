import { Button, Group, Select, Text } from "@mantine/core";
import { IconZoomOut } from "@tabler/icons-react";
import { useQuestion } from "../../api/hooks.js";
import { type Parameters, setParameters, useParameters } from "../../frame/address.js";
import { useMoment } from "../../frame/moment.js";
import { DatabaseChoice, WithDatabase } from "../../parts/database-choice.js";
import { count, time } from "../../parts/format.js";
import { Heading, Panel } from "../../parts/heading.js";
import { Answered, Empty } from "../../parts/states.js";
import { wholeNumber } from "../data/path.js";
import { useSteadyPosition } from "../data/steady.js";
import { Block } from "./block.js";
import "./blocks.css";
import { Grid, Legend } from "./grid.js";
import { type BlockMap, type Cell, rangeOf } from "./measures.js";
import { PartitionChoice, SidePanel } from "./side.js";

const WHOLE = { first: undefined, count: undefined };
const show = (changes: Parameters) =>
  setParameters({ ...WHOLE, block: undefined, side: undefined, ...changes });

export function Blocks() {
  return <WithDatabase>{({ name }) => <Maps key={name} db={name} />}</WithDatabase>;
}

function Maps({ db }: { db: string }) {
  const [parameters, { end }] = [useParameters(), useMoment()];
  const at = `@${useSteadyPosition("blockMap")}`;
  const { job, laterStore } = parameters;
  const finished = useQuestion("finishedReorganizations", { db }, { version: end });
  const jobs = finished.data?.reorganizations.filter(({ takeover }) => takeover) ?? [];
  const store = parameters.store ?? jobs.find((each) => each.job === job)?.partitions[0];
  const asked = useQuestion(
    "blockMap",
    {
      db,
      ...(job ? { job, laterStore } : { at }),
      store,
      group: wholeNumber(parameters.group),
      first: wholeNumber(parameters.first),
      count: wholeNumber(parameters.count),
    },
    { enabled: !job || !finished.isPending },
  );
  const sides = asked.data?.sides.filter((side) => side !== null) ?? [];
  const widest = sides.toSorted((a, b) => b.groups.length - a.groups.length)[0];
  const choices = jobs.map((each) => ({
    value: each.job,
    label: `Around ${each.job}, ${time(each.ended, "minutes")} UTC`,
  }));
  if (job && !jobs.some((each) => each.job === job))
    choices.push({ value: job, label: `Around ${job}` });
  return (
    <>
      <Heading
        title="Block map"
        note={job && "As the job began and as it ended, with the updates made meanwhile"}
      >
        <Select
          aria-label="When"
          w={290}
          allowDeselect={false}
          data={[{ value: "moment", label: "At the moment" }, ...choices]}
          value={job ?? "moment"}
          onChange={(value) =>
            value &&
            show({
              job: value === "moment" ? undefined : value,
              store: undefined,
              laterStore: undefined,
            })
          }
        />
        {widest && asked.data && !repartitioned(asked.data) && (
          <PartitionChoice
            label="Partition"
            side={widest}
            choose={(name) => show({ store: name })}
          />
        )}
        {widest && widest.groups.length > 1 && (
          <Select
            aria-label="Data set"
            w={120}
            allowDeselect={false}
            data={widest.groups.map((letter, at) => ({
              value: `${at}`,
              label: `Data set ${letter}`,
            }))}
            value={`${widest.group}`}
            onChange={(group) => group && show({ group })}
          />
        )}
        <DatabaseChoice />
      </Heading>
      <Answered asked={asked} loading="Reading every block" className="fill block-view">
        {(map) =>
          map.sides.some(Boolean) ? (
            <Sides db={db} map={map} />
          ) : (
            <Empty title={`No data sets of ${db} exist at this moment`}>
              They are made by its first load.
            </Empty>
          )
        }
      </Answered>
    </>
  );
}

const repartitioned = ({ sides: [before, after] }: BlockMap) =>
  !!before && !!after && String(before.stores) !== String(after.stores);

function Sides({ db, map }: { db: string; map: BlockMap }) {
  const parameters = useParameters();
  const { first, end, blocks, blocksPerCell, mostCells, sides } = map;
  const compared = sides.length > 1;
  const titles = compared ? ["Before", "After"] : ["Data set"];
  const block = wholeNumber(parameters.block);
  const chosenSide = compared && parameters.side === "after" ? 1 : 0;
  const chosen = sides[chosenSide];
  // Few blocks get larger cells, and both sides get the same.
  const cells = Math.ceil((end - first) / blocksPerCell);
  const columns = (cells <= 140 ? 20 : cells <= 300 ? 30 : 50) * (compared ? 1 : 2);

  const choose = (cell: Cell, side: number) => {
    if (blocksPerCell === 1) {
      setParameters({ block: `${cell.first}`, side: side ? "after" : undefined });
      return;
    }
    const span = Math.max(cell.blocks, mostCells);
    const start = Math.max(0, Math.min(cell.first, blocks - span));
    setParameters({ first: `${start}`, count: `${span}` });
  };
  return (
    <>
      <Group justify="space-between" gap="xs" mih={26} wrap="nowrap">
        <Legend hasOverflow={sides.some((side) => side?.overflowStart)} />
        <Group gap="xs" wrap="nowrap" flex="none">
          <Text size="xs" c="dimmed" role="status">
            {end > first && rangeOf(first, end - first)}
            {blocksPerCell > 1 && `, ${count(blocksPerCell)} to a cell`}
          </Text>
          {end - first < blocks && (
            <Button
              variant="default"
              size="compact-xs"
              leftSection={<IconZoomOut size={14} />}
              onClick={() => setParameters(WHOLE)}
            >
              Zoom out
            </Button>
          )}
        </Group>
      </Group>
      <div className="block-sides">
        {titles.map((title, index) => {
          const side = sides[index];
          const own = (name: string) =>
            show(index ? { laterStore: name } : { store: name, laterStore: sides[1]?.store });
          return side ? (
            <SidePanel
              key={title}
              title={title}
              side={side}
              choosePartition={repartitioned(map) ? own : undefined}
            >
              <Grid
                side={side}
                label={compared ? `Blocks ${title.toLowerCase()}` : "Blocks"}
                columns={columns}
                chosen={index === chosenSide ? block : undefined}
                choose={(cell) => choose(cell, index)}
              />
            </SidePanel>
          ) : (
            <Panel key={title} title={title}>
              <Empty title="No data sets existed" />
            </Panel>
          );
        })}
      </div>
      {chosen && block !== undefined ? (
        <Block
          key={`${chosenSide} ${chosen.dataSet} ${block}`}
          db={db}
          side={chosen}
          block={block}
          when={compared ? titles[chosenSide] : undefined}
        />
      ) : (
        <Empty
          title={
            blocksPerCell > 1 ? "Choose a cell to zoom in" : "Choose a block to see its segments"
          }
        >
          Click it, or move to it with the arrow keys and press Enter.
        </Empty>
      )}
    </>
  );
}
