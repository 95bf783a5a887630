import type { Item, Storage } from "../../../events/mapping-events.js";
import { type CodePage, codePage, isCodePage } from "../text/code-page.js";
import { type Representation, validValue } from "./conversions.js";

/** One value in a segment: a DBD's field or a copybook's item, or one occurrence of either. */
export interface Column {
  readonly name: string;
  readonly alias: string | undefined;
  /** From 0, with every counted table full. */
  readonly offset: number;
  readonly bytes: number;
  readonly as: Representation;
  readonly redefines: boolean;
  /** The counted tables before it, which move it. */
  readonly behind: readonly CountedTable[];
  /** The counted table that it is in, and which occurrence, from 1. */
  readonly within?: { readonly table: CountedTable; readonly occurrence: number };
}

/** OCCURS DEPENDING ON. */
export interface CountedTable {
  readonly counter: Column;
  readonly offset: number;
  readonly stride: number;
  readonly min: number;
  readonly max: number;
  readonly behind: readonly CountedTable[];
}

/** How many occurrences each table has in one segment. None is known if its counter is invalid. */
export type Counts = ReadonlyMap<CountedTable, number>;

/** A column for each occurrence of each item. `page` is for text that names none of its own. */
export function columnsOf(items: readonly Item[], page: string) {
  const columns: Column[] = [];
  let tables: readonly CountedTable[] = [];
  function add(item: Item, shift: number, subscripts: number[], within: Column["within"]): void {
    if ("storage" in item) {
      const suffix = subscripts.length > 0 ? `(${subscripts.join(",")})` : "";
      columns.push({
        name: item.name + suffix,
        alias: item.alias && item.alias + suffix,
        offset: item.offset + shift,
        bytes: item.bytes,
        as: representationOf(item.storage, page),
        redefines: item.redefines ?? false,
        behind: tables,
        within,
      });
      return;
    }
    const { offset, stride, count: max, minCount: min = 0, dependingOn } = item;
    const counter = dependingOn ? columns.find(({ name }) => name === dependingOn) : undefined;
    const table = counter && { counter, offset, stride, min, max, behind: tables };
    for (let occurrence = 1; occurrence <= max; occurrence++) {
      const place = table ? { table, occurrence } : within;
      for (const member of item.items) {
        add(member, shift + (occurrence - 1) * stride, [...subscripts, occurrence], place);
      }
    }
    if (table) tables = [...tables, table];
  }
  for (const item of items) add(item, 0, [], undefined);
  return { columns, tables };
}

function representationOf(storage: Storage, segmentPage: string): Representation {
  if (storage.kind !== "text") return storage;
  const name = storage.encoding ?? segmentPage;
  const page: CodePage | undefined = isCodePage(name) ? codePage(name) : undefined;
  return page ? { kind: "text", page, right: storage.right } : { kind: "bytes" };
}

/** Undefined if it is not there, or if a table before it has no valid count. */
export function startOf(
  { offset, behind, within }: Pick<Column, "offset" | "behind" | "within">,
  counts: Counts,
): number | undefined {
  if (within && within.occurrence > (counts.get(within.table) ?? 0)) return undefined;
  let start = offset;
  for (const table of behind) {
    const count = counts.get(table);
    if (count === undefined) return undefined;
    start -= (table.max - count) * table.stride;
  }
  return start;
}

export function countsIn(data: Uint8Array, tables: readonly CountedTable[]): Counts {
  const counts = new Map<CountedTable, number>();
  for (const table of tables) {
    const { bytes, as } = table.counter;
    const start = startOf(table.counter, counts);
    if (start === undefined || start + bytes > data.length) continue;
    const count = Number(validValue(data.subarray(start, start + bytes), as));
    // Programs leave an empty table at 0 even where the copybook says 1 TO n.
    if (count >= 0 && count <= table.max) counts.set(table, count);
  }
  return counts;
}
