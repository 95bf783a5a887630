import { Group, Text } from "@mantine/core";
import { type CSSProperties, type KeyboardEvent, useId, useState } from "react";
import { type Cell, describe, fullness, SHADES, type Side, shadeOf } from "./measures.js";

const fill = (share: number) => ({ "--full": `${Math.round(100 * share)}%` }) as CSSProperties;

/** One tab stop, in which the arrow keys move and Enter chooses. */
export function Grid(props: {
  side: Side;
  label: string;
  columns: number;
  chosen: number | undefined;
  choose(cell: Cell): void;
}) {
  const { side, columns, chosen, choose } = props;
  const { cells, overflowStart } = side;
  const id = useId();
  const holding = (block = -1) =>
    cells.findIndex(({ first, blocks }) => block >= first && block < first + blocks);
  const [cursorBlock, setCursorBlock] = useState<number>();
  const [pointed, setPointed] = useState<Cell>();
  const cursor = Math.max(0, holding(cursorBlock ?? chosen));
  const [selected, overflow] = [holding(chosen), holding(overflowStart ?? undefined)];

  const press = (event: KeyboardEvent) => {
    const here = cells[cursor];
    const to = {
      ArrowLeft: cursor - 1,
      ArrowRight: cursor + 1,
      ArrowUp: cursor - columns,
      ArrowDown: cursor + columns,
      Home: 0,
      End: cells.length - 1,
    }[event.key];
    if (to !== undefined) setCursorBlock((cells[to] ?? here)?.first);
    else if (here && (event.key === "Enter" || event.key === " ")) choose(here);
    else return;
    setPointed(undefined);
    event.preventDefault();
  };
  const told = pointed ?? cells[cursor];
  return (
    <>
      <div
        className="block-grid"
        role="listbox"
        tabIndex={0}
        aria-label={props.label}
        aria-activedescendant={`${id}-${cursor}`}
        style={{ gridTemplateColumns: `repeat(${columns}, 1fr)` }}
        onKeyDown={press}
        onMouseLeave={() => setPointed(undefined)}
      >
        {cells.map((cell, index) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list has the focus and the keys
          <div
            key={cell.first}
            id={`${id}-${index}`}
            role="option"
            className="block-cell"
            aria-label={describe(cell)}
            aria-selected={index === selected}
            data-cursor={index === cursor || undefined}
            data-overflow={index === overflow || undefined}
            data-shade={cell.roomBytes === 0 ? "none" : shadeOf(cell)}
            style={fill(fullness(cell))}
            onMouseEnter={() => setPointed(cell)}
            onClick={() => {
              setCursorBlock(cell.first);
              choose(cell);
            }}
          />
        ))}
      </div>
      <Text size="xs" c="dimmed" mt={4} truncate>
        {told ? describe(told) : "The data set ends before these blocks"}
      </Text>
    </>
  );
}

const Key = ({
  shade,
  full = 1,
  label,
}: {
  shade: number | "none" | "any";
  full?: number;
  label: string;
}) => (
  <Group gap={4} wrap="nowrap">
    <span className="block-cell" data-shade={shade} style={fill(full)} />
    {label}
  </Group>
);

export function Legend({ hasOverflow }: { hasOverflow: boolean }) {
  return (
    <Group className="block-legend" gap={10} fz="xs" role="note" aria-label="Legend">
      <b>Height: fullness</b>
      <Key shade="any" full={0} label="empty" />
      <Key shade="any" full={0.5} label="half" />
      <Key shade="any" label="full" />
      <b>Colour: pointers that leave the block</b>
      {SHADES.map(({ label }, shade) => (
        <Key key={label} shade={shade} label={label} />
      ))}
      <Key shade="none" label="bitmap" />
      {hasOverflow && (
        <Group gap={4} wrap="nowrap">
          <span className="block-cell" data-shade="any" data-overflow style={fill(0)} />
          overflow starts
        </Group>
      )}
    </Group>
  );
}
