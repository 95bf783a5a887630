import type { Dbd } from "../../events/definitions.js";
import { NO_BYTES, toHex } from "../../events/values.js";
import { type Field, fieldsOf, type Reading } from "../formats/columns/fields.js";
import type { Counterparts, Step } from "./compare-trees.js";
import type { Node } from "./record-tree.js";

/** A side is absent where the segment, or the field, was not there. */
export interface Sides {
  readonly before?: string;
  readonly after?: string;
}

export interface ReadableStep extends Step {
  /** The key as its field reads it, unless that is only hex. */
  readonly value?: string;
}

/** `before` and `after` are the segment's data, in hex. */
export interface SegmentChange extends Sides {
  readonly change: "inserted" | "deleted" | "changed";
  readonly segment: string;
  readonly path: readonly ReadableStep[];
  /** The fields that changed; all of them for an insert or a delete. */
  readonly fields: Readonly<Record<string, Sides>>;
  /** The changed bytes that `fields` does not account for, in hex. Offsets count from 0. */
  readonly bytes: readonly (Required<Sides> & { readonly offset: number })[];
}

/** Reads segments under the DBD of one moment. */
export interface FieldReader {
  fields(node: Node | undefined): ReadonlyMap<string, Field>;
  step(step: Step): ReadableStep;
}

export function fieldReader(dbd: Dbd | undefined, reading: Reading): FieldReader {
  const all = dbd && fieldsOf(dbd, reading);
  const names = new Set(dbd?.segments.map(({ name }) => name));
  const typeOf = (segment: string) => (names.has(segment) ? all?.(segment) : undefined);
  return {
    fields(node) {
      const fields = node && typeOf(node.segment)?.read(node.data);
      return new Map(fields?.map((field) => [field.column.name, field]));
    },
    step(step) {
      const value = typeOf(step.segment)?.keyValue(Buffer.from(step.key, "hex"));
      return value === undefined ? step : { ...step, value };
    },
  };
}

export function describeChange(
  { before, after, path }: Omit<Counterparts, "twins">,
  read: { readonly before: FieldReader; readonly after: FieldReader },
): SegmentChange {
  const [old, now] = [before?.data ?? NO_BYTES, after?.data ?? NO_BYTES];
  const [oldFields, newFields] = [read.before.fields(before), read.after.fields(after)];
  const touched = (field?: Field) =>
    field !== undefined &&
    Buffer.compare(old.subarray(field.start, field.end), now.subarray(field.start, field.end)) !==
      0;
  // A field that only a new DBD reads differently has not changed.
  const changed = [...new Set([...oldFields.keys(), ...newFields.keys()])]
    .map((name) => ({ name, was: oldFields.get(name), is: newFields.get(name) }))
    .filter(({ was, is }) => was?.value !== is?.value && (touched(was) || touched(is)));

  const covers = (field: Field | undefined, at: number) =>
    field !== undefined && at >= field.start && at < field.end;
  const unexplained = (at: number) =>
    old[at] !== now[at] &&
    ((at < old.length && !changed.some(({ was }) => covers(was, at))) ||
      (at < now.length && !changed.some(({ is }) => covers(is, at))));

  return {
    change: !before ? "inserted" : !after ? "deleted" : "changed",
    segment: (path.at(-1) as Step).segment,
    path: path.map((after ? read.after : read.before).step),
    ...sides(before && toHex(old), after && toHex(now)),
    fields: Object.fromEntries(
      changed.map(({ name, was, is }) => [name, sides(was?.value, is?.value)]),
    ),
    bytes: before && after ? stretches(old, now, unexplained) : [],
  };
}

const sides = (before: string | undefined, after: string | undefined): Sides => ({
  ...(before !== undefined && { before }),
  ...(after !== undefined && { after }),
});

function stretches(old: Uint8Array, now: Uint8Array, wanted: (at: number) => boolean) {
  const found: SegmentChange["bytes"][number][] = [];
  for (let at = 0; at < Math.max(old.length, now.length); at++) {
    const offset = at;
    while (wanted(at)) at++;
    if (at === offset) continue;
    const part = (data: Uint8Array) => toHex(data.subarray(offset, at));
    found.push({ offset, before: part(old), after: part(now) });
  }
  return found;
}
