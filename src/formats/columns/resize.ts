import { refusal } from "../../../events/errors.js";
import { type Column, type CountedTable, type Counts, startOf } from "./columns.js";
import { validValue } from "./conversions.js";

/**
 * The counts that some new values call for. In a new segment, a table whose counter is not given
 * reaches as far as the last occurrence that is.
 */
export function countsWanted(
  tables: readonly CountedTable[],
  given: ReadonlyMap<Column, { readonly bytes: Uint8Array; readonly raw: boolean }>,
  old: Counts | undefined,
): Counts {
  const counts = new Map<CountedTable, number>();
  for (const table of tables) {
    const { counter, max } = table;
    const stated = given.get(counter);
    const count = stated
      ? Number(validValue(stated.bytes, counter.as))
      : old
        ? old.get(table)
        : impliedCount(tables, counter, given.keys());
    if (count !== undefined && count >= 0 && count <= max) counts.set(table, count);
    else if (count !== undefined && !stated?.raw) {
      const cause = `${count} is not a count of its table; give a number from 0 to ${max}`;
      throw refusal("BAD_VALUE", `${counter.name}: ${cause}`);
    }
  }
  return counts;
}

function impliedCount(tables: readonly CountedTable[], counter: Column, given: Iterable<Column>) {
  let count = Math.max(...tables.map((table) => (table.counter === counter ? table.min : 0)));
  for (const { within } of given) {
    if (within?.table.counter === counter) count = Math.max(count, within.occurrence);
  }
  return count;
}

/** Moves what follows each table whose count changes. New occurrences are taken from `empty`. */
export function resizeTables(data: Uint8Array, from: Counts, to: Counts, empty: Uint8Array) {
  let resized = data;
  for (const [table, count] of to) {
    const { offset, stride } = table;
    const start = startOf(table, to);
    const had = from.get(table) ?? count;
    if (start === undefined || had === count || start > resized.length) continue;
    const kept = resized.subarray(0, start + Math.min(had, count) * stride);
    resized = Buffer.concat([
      kept,
      empty.subarray(offset + kept.length - start, offset + count * stride),
      resized.subarray(start + had * stride),
    ]);
  }
  return resized;
}
