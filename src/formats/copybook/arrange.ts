import type { Item, Storage } from "../../../events/mapping-events.js";
import type { Entry } from "./entries.js";
import { storageOf } from "./picture.js";
import { fault, type Word } from "./words.js";

export interface Arranged {
  readonly items: readonly Item[];
  /** With every table full, and with each at its least. */
  readonly bytes: number;
  readonly minBytes: number;
  /** The first elementary item, which may be FILLER. */
  readonly first: { readonly bytes: number; readonly storage: Storage };
  readonly warnings: readonly string[];
}

/** What an entry takes from the groups above it. */
interface Scope extends Pick<Entry, "usage" | "sign"> {
  /** Innermost first. */
  readonly groups: readonly string[];
  readonly inTable: boolean;
  readonly redefines: boolean;
  /** It redefines, or is redefined. */
  readonly shared: boolean;
}

interface Named {
  /** Its name, and then its groups'. */
  readonly path: readonly string[];
  readonly item: { name: string; readonly storage: Storage };
  readonly inTable: boolean;
}

/** Gives each item its place, as IBM's compiler does. The record starts at `origin`. */
export function arrange(record: readonly Entry[], origin: number): Arranged {
  const named: Named[] = [];
  const counted: { table: { dependingOn?: string }; counter: Named }[] = [];
  const warnings: string[] = [];
  let first: Arranged["first"] | undefined;
  let spareBytes = 0;

  /** Gives the end of the entries, and the widest boundary that one of them is aligned to. */
  function placeAll(entries: readonly Entry[], start: number, outer: Scope, into: Item[]) {
    let [end, boundary] = [start, 1];
    let area = { start, names: [] as (string | undefined)[] };
    for (const [index, entry] of entries.entries()) {
      const { redefines } = entry;
      if (redefines && !area.names.includes(redefines.text)) {
        const cause = `${redefines.text} is not the item before this one at its level`;
        throw fault(redefines, `${cause}; correct the name or the level`);
      }
      const scope = {
        ...outer,
        usage: entry.usage ?? outer.usage,
        sign: entry.sign ?? outer.sign,
        redefines: outer.redefines || !!redefines,
        shared: outer.shared || !!redefines || !!entries[index + 1]?.redefines,
      };
      const placed = place(entry, redefines ? area.start : end, scope, into);
      if (redefines) area.names.push(entry.name);
      else area = { start: placed.start, names: [entry.name] };
      end = Math.max(end, placed.end);
      boundary = Math.max(boundary, placed.boundary);
    }
    return { start, end, boundary };
  }

  function place(entry: Entry, at: number, scope: Scope, into: Item[]) {
    if (!entry.occurs) return placeOnce(entry, at, scope, into);
    const { min, max, dependingOn } = entry.occurs;
    const counter = dependingOn && counterOf(dependingOn, scope);
    const items: Item[] = [];
    const { start, end, boundary } = placeOnce(entry, at, { ...scope, inTable: true }, items);
    const stride = roundUp(end - start, boundary);
    const table = { offset: origin + start, count: max, stride, items };
    if (counter) {
      counted.push({ table: Object.assign(table, { minCount: min, dependingOn: "" }), counter });
      spareBytes += (max - min) * stride;
    }
    into.push(table);
    return { start, end: start + max * stride, boundary };
  }

  function placeOnce(entry: Entry, at: number, scope: Scope, into: Item[]) {
    const path = entry.name ? [entry.name, ...scope.groups] : scope.groups;
    if (entry.members.length > 0)
      return placeAll(entry.members, at, { ...scope, groups: path }, into);
    const { bytes, storage } = storageOf({ ...entry, usage: scope.usage, sign: scope.sign });
    first ??= { bytes, storage };
    const aligned = entry.synchronized || (record[0]?.level === 1 && record[0].synchronized);
    const natural = { binary: Math.min(bytes, 4), word: 4, doubleword: 8 }[scope.usage as string];
    const boundary = (aligned && natural) || 1;
    const start = roundUp(at, boundary);
    if (entry.name) {
      const redefines = scope.redefines || undefined;
      const item = { name: entry.name, offset: origin + start, bytes, storage, redefines };
      named.push({ path, item, inTable: scope.inTable });
      into.push(item);
    }
    return { start, end: start + bytes, boundary };
  }

  function counterOf(names: readonly Word[], { inTable, shared }: Scope): Named | undefined {
    const [name, ...groups] = names as [Word, ...Word[]];
    if (inTable) {
      throw fault(name, "DEPENDING ON inside another table is not supported; give a fixed count");
    }
    const [counter, rival] = named.filter(
      ({ path }) => path[0] === name.text && groups.every(({ text }) => path.includes(text)),
    );
    if (rival) throw fault(name, `several items are called ${name.text}; add OF and its group`);
    if (!counter || shared) {
      const { file, line, column } = name.place;
      const cause = counter
        ? "the table is part of a REDEFINES"
        : `${name.text} is not an earlier item`;
      warnings.push(`${file}:${line}:${column}: ${cause}, so every occurrence is shown`);
      return undefined;
    }
    const { storage } = counter.item;
    if ("scale" in storage && storage.scale === 0 && !counter.inTable) return counter;
    throw fault(name, `${name.text} cannot be a counter; name a whole number outside any table`);
  }

  const items: Item[] = [];
  const top = { groups: [], inTable: false, redefines: false, shared: false };
  const { end: bytes } = placeAll(record, 0, top, items);
  qualify(named);
  for (const { table, counter } of counted) table.dependingOn = counter.item.name;
  return {
    items,
    bytes,
    minBytes: bytes - spareBytes,
    first: first as Arranged["first"],
    warnings,
  };
}

const roundUp = (value: number, boundary: number): number => Math.ceil(value / boundary) * boundary;

/** Items that share a name get as many OF phrases as tell them apart, or else a number. */
function qualify(named: readonly Named[]): void {
  const namesakes = new Map<string, Named[]>();
  for (const each of named) {
    const group = namesakes.get(each.item.name) ?? [];
    group.push(each);
    namesakes.set(each.item.name, group);
  }
  for (const [name, group] of namesakes) {
    const namesAt = (depth: number) => group.map(({ path }) => path.slice(0, depth).join(" OF "));
    const deepest = group.reduce((most, { path }) => Math.max(most, path.length), 0);
    let depth = 1;
    while (depth <= deepest && new Set(namesAt(depth)).size < group.length) depth++;
    const names = namesAt(depth);
    for (const [index, { item }] of group.entries()) {
      item.name = depth > deepest ? `${name}#${index + 1}` : (names[index] as string);
    }
  }
}
