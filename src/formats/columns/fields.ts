import type { Dbd, SegmentDefinition } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import type { SegmentLayout } from "../../../events/mapping-events.js";
import { codePage, isCodePage } from "../text/code-page.js";
import { nearest, suggestion } from "../text/nearest.js";
import { type Column, type CountedTable, columnsOf, countsIn, startOf } from "./columns.js";
import { decodeValue, emptyValue, markedHex, quoted, validValue } from "./conversions.js";
import { dbdItems } from "./dbd-items.js";

/** What decides how bytes read, apart from the DBD. */
export interface Reading {
  /** The copybook layouts of each segment type. */
  readonly maps?: Readonly<Record<string, readonly SegmentLayout[]>>;
  /** Overrides the DBD's and the segment's code page, but not a field's own. */
  readonly encoding?: string;
}

/** A column as it stands in one segment. */
export interface Field {
  readonly column: Column;
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

/** The columns of one segment type: the DBD's, and then its copybook's, whose names prevail. */
export class Fields {
  readonly columns: readonly Column[];
  readonly mapped: readonly Column[];
  readonly tables: readonly CountedTable[];
  readonly variable: boolean;
  /** The columns that are exactly the key, the copybook's first. */
  readonly keys: readonly Column[];
  /** The byte of a blank. */
  readonly blank: number;
  private readonly byName = new Map<string, Column>();
  private empty: Uint8Array | undefined;

  constructor(
    dbd: Dbd,
    readonly segment: SegmentDefinition,
    { maps, encoding }: Reading = {},
  ) {
    const own = segment.encoding ?? dbd.encoding ?? "Cp1047";
    const page = encoding === undefined ? own : codePage(encoding).name;
    const layout = maps?.[segment.name]?.find(({ segmentBytes }) => segmentBytes === segment.bytes);
    const { columns: mapped, tables } = columnsOf(layout?.items ?? [], page);
    const taken = new Set(mapped.map(({ name }) => name));
    const declared = columnsOf(dbdItems(segment), page).columns.filter(
      ({ name }) => !taken.has(name),
    );
    this.columns = [...declared, ...mapped];
    this.mapped = mapped;
    this.tables = tables;
    this.variable = segment.minBytes !== undefined;
    this.blank = isCodePage(page) && !codePage(page).ebcdic ? 0x20 : 0x40;
    const { key } = segment;
    const isSequenceField = ({ name }: Column) => Number(name === key?.field);
    this.keys = [...mapped, ...declared.toSorted((a, b) => isSequenceField(b) - isSequenceField(a))]
      .filter(({ offset, bytes }) => offset === key?.offset && bytes === key.bytes)
      .filter(({ behind, within }) => behind.length === 0 && !within);
    for (const column of this.columns) if (column.alias) this.byName.set(column.alias, column);
    for (const column of this.columns) this.byName.set(column.name, column);
  }

  /** Never fails. A column that the data does not reach is left out. */
  read(data: Uint8Array): Field[] {
    const counts = countsIn(data, this.tables);
    const fields: Field[] = [];
    for (const column of this.columns) {
      const start = startOf(column, counts);
      if (start === undefined || start >= data.length) continue;
      const bytes = data.subarray(start, start + column.bytes);
      const miscounts = this.tables.some((table) => table.counter === column && !counts.has(table));
      let value: string | undefined;
      if (bytes.length < column.bytes) value = this.cutShort(column, bytes);
      else value = miscounts ? markedHex(bytes) : decodeValue(bytes, column.as);
      if (value !== undefined) fields.push({ column, value, start, end: start + bytes.length });
    }
    return fields;
  }

  decode(data: Uint8Array): Record<string, string> {
    const values: Record<string, string> = {};
    for (const { column, value } of this.read(data)) values[column.name] = value;
    return values;
  }

  /** Undefined where no column reads the key as anything but hex. */
  keyValue(key: Uint8Array): string | undefined {
    const [column] = this.keys;
    const readable = column?.bytes === key.length && column.as.kind !== "bytes";
    return readable ? decodeValue(key, column.as) : undefined;
  }

  /** By its name or its EXTERNALNAME, in any case. */
  find(name: string): Column | undefined {
    return this.byName.get(name) ?? this.byName.get(normalName(name));
  }

  named(name: string): Column {
    const column = this.find(name);
    if (column) return column;
    const names = this.columns.map((each) => each.name);
    const remedy =
      names.length === 0
        ? 'it has none; give "data", or a copybook to "reconlog map"'
        : names.length <= 12 || nearest(name, names)
          ? suggestion(name, names)
          : `its fields begin ${names.slice(0, 8).join(", ")}`;
    throw refusal("UNKNOWN_FIELD", `${this.segment.name} has no field ${quoted(name)}; ${remedy}`);
  }

  /** The data before any value is given: blanks and zeros, with every table full. */
  emptyData(): Uint8Array {
    if (this.empty) return this.empty;
    const reach = this.columns.reduce((end, { offset, bytes }) => Math.max(end, offset + bytes), 0);
    const empty = new Uint8Array(Math.max(reach, this.segment.bytes)).fill(this.blank);
    const layout = this.mapped.length > 0 ? this.mapped : this.columns;
    // Where columns overlap, the first has the last word.
    for (const { offset, bytes, as, redefines } of layout.toReversed()) {
      if (!redefines) empty.set(emptyValue(bytes, as), offset);
    }
    this.empty = empty;
    return empty;
  }

  /** Variable-length segments often end inside their last text. */
  private cutShort({ as }: Column, bytes: Uint8Array): string | undefined {
    return this.variable && as.kind === "text" && !as.right ? validValue(bytes, as) : undefined;
  }
}

const normalName = (name: string): string =>
  name
    .trim()
    .toUpperCase()
    .replace(/\s+/g, " ")
    .replace(/ ?([(,)]) ?/g, "$1");

/** Finds the columns of a database's segment types, working each out when it is first needed. */
export type FieldsOf = (segment: string) => Fields;

export function fieldsOf(dbd: Dbd, reading: Reading = {}): FieldsOf {
  if (reading.encoding !== undefined) codePage(reading.encoding);
  const known = new Map<string, Fields>();
  return (name) => {
    const fields = known.get(name) ?? new Fields(dbd, segmentNamed(dbd, name), reading);
    known.set(name, fields);
    return fields;
  };
}

export function segmentNamed(dbd: Dbd, name: string): SegmentDefinition {
  const segment = dbd.segments.find((each) => each.name === name);
  if (segment) return segment;
  const names = dbd.segments.map((each) => each.name);
  const remedy = suggestion(name, names);
  throw refusal("UNKNOWN_SEGMENT", `${dbd.name} has no segment ${quoted(name)}; ${remedy}`);
}
