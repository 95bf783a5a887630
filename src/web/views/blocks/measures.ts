/** How a cell's figures read. */
import type { Answer } from "../../api/hooks.js";
import { count, percent, plural } from "../../parts/format.js";

export type BlockMap = Answer<"blockMap">;
export type Side = NonNullable<BlockMap["sides"][number]>;
export type Cell = Side["cells"][number];
type Measures = Side["totals"];

export const fullness = ({ roomBytes, freeBytes }: Measures): number =>
  roomBytes === 0 ? 0 : 1 - freeBytes / roomBytes;

export const leavingShare = ({ pointers, leaving }: Measures): number =>
  pointers === 0 ? 0 : leaving / pointers;

/** The shades, by the share of a block's pointers that lead to another block. */
export const SHADES = [
  { below: 0.1, label: "under 10%" },
  { below: 0.25, label: "10–25%" },
  { below: 0.5, label: "25–50%" },
  { below: Number.POSITIVE_INFINITY, label: "50% or more" },
];

export const shadeOf = (cell: Cell): number =>
  SHADES.findIndex(({ below }) => leavingShare(cell) < below);

export const rangeOf = (first: number, blocks: number): string =>
  blocks === 1 ? `Block ${count(first)}` : `Blocks ${count(first)}–${count(first + blocks - 1)}`;

export function describe(cell: Cell): string {
  const name = rangeOf(cell.first, cell.blocks);
  if (cell.roomBytes === 0) return `${name}: bitmap or reserved`;
  const pointers = `${count(cell.leaving)} of ${plural(cell.pointers, "pointer")} leave`;
  return `${name}: ${percent(fullness(cell))} full, ${plural(cell.segments, "segment")}, ${pointers}`;
}
