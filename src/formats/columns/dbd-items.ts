import type { FieldDefinition, SegmentDefinition } from "../../../events/definitions.js";
import type { Item, Storage, ValueItem } from "../../../events/mapping-events.js";

/** The converter that a TYPE stands for where there is no DATATYPE. */
const TYPES: Readonly<Record<string, string>> = {
  C: "CHAR",
  P: "PACKEDDECIMAL",
  F: "INT",
  H: "SHORT",
  X: "BINARY",
};

/** A segment's FIELD statements, as the items that a copybook would have given. */
export function dbdItems(segment: SegmentDefinition): Item[] {
  const fields = segment.fields.filter(hasPlace);
  const bearers = new Map<string, number>();
  for (const { name } of fields) bearers.set(name, (bearers.get(name) ?? 0) + 1);
  const top = { items: [] as Item[], room: Number.POSITIVE_INFINITY };
  // Where the fields go that name each array or structure as their PARENT.
  const holders = new Map<string, typeof top>();
  for (const field of fields) {
    const holder = holders.get(field.parent ?? "") ?? top;
    let inside = holder;
    if (field.dataType === "ARRAY") {
      const { maxOccurs = 1, bytes } = field;
      const count = maxOccurs <= bytes && bytes <= holder.room ? Math.max(1, maxOccurs) : 1;
      inside = { items: [], room: Math.floor(bytes / count) };
      holder.items.push({
        offset: offsetOf(field),
        count,
        stride: inside.room,
        items: inside.items,
      });
    } else if (field.dataType !== "STRUCT")
      holder.items.push(valueItem(field, bearers.get(field.name) !== 1));
    if (!holders.has(field.name)) holders.set(field.name, inside);
    holders.set(field.externalName ?? field.name, inside);
  }
  return top.items;
}

/** A /CK field is a part of the concatenated key, not of the segment. */
const hasPlace = ({ name, start, caseName }: FieldDefinition): boolean =>
  start !== undefined && caseName === undefined && !name.startsWith("/");

const offsetOf = ({ start }: FieldDefinition): number => (start as number) - 1;

/** A name is shared where one field's NAME is another's only name. */
function valueItem(field: FieldDefinition, isShared: boolean): ValueItem {
  return {
    name: (isShared && field.externalName) || field.name,
    alias: field.externalName,
    offset: offsetOf(field),
    bytes: field.bytes,
    storage: storageOf(field),
    redefines: field.redefines !== undefined,
  };
}

function storageOf(field: FieldDefinition): Storage {
  const [, precision, places = 0] =
    /^DECIMAL\((\d+)(?:,(\d+))?\)$/.exec(field.dataType ?? "") ?? [];
  const number = { scale: Number(places), signed: field.signed !== false };
  const digitsIn = (room: number) => Math.min(room, Number(precision ?? room));
  const converter = converterOf(field);
  if (converter === "CHAR") return { kind: "text", encoding: field.encoding };
  if (converter === "PACKEDDECIMAL") {
    return { kind: "packed", digits: digitsIn(2 * field.bytes - 1), ...number };
  }
  if (converter === "ZONEDDECIMAL") {
    return { kind: "zoned", digits: digitsIn(field.bytes), ...number };
  }
  const isBinaryDecimal = converter === "BINARY" && field.dataType?.startsWith("DECIMAL");
  if (isBinaryDecimal || /^U?(BYTE|SHORT|INT|LONG)$/.test(converter)) {
    return { kind: "binary", ...number, signed: number.signed && converter[0] !== "U" };
  }
  return { kind: "bytes" };
}

function converterOf({ converter, dataType, type, bytes }: FieldDefinition): string {
  if (converter) return converter;
  const byType = TYPES[type] ?? "BINARY";
  if (dataType === undefined) return byType;
  if (dataType.startsWith("DECIMAL")) return "PACKEDDECIMAL";
  // With no converter named, IMS keeps a date or a time as an eight-byte number.
  if (/^(DATE|TIME|TIMESTAMP)$/.test(dataType)) return bytes === 8 ? "LONG" : byType;
  return dataType;
}
