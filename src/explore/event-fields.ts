/** An event's data, or a RECON record, as a bounded list of named values. */
import { toHex } from "../../events/values.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { codePage } from "../formats/text/code-page.js";
import { isTime } from "../history/event-values.js";

export interface Field {
  /** Such as `content.layout.groups[0].blockSizeBytes`. */
  readonly name: string;
  readonly value: string;
  /** Where the value is bytes in hex, how many there are. */
  readonly bytes?: number;
  /** The bytes in EBCDIC, where most of them are characters. */
  readonly text?: string;
  /** The value is only the beginning. */
  readonly cut?: true;
}

export interface Fields {
  readonly fields: readonly Field[];
  readonly fieldsLeftOut: number;
}

const MOST_FIELDS = 300;
const MOST_BYTES = 512;
const MOST_CHARACTERS = 8000;

export function fieldsOf(data: object): Fields {
  const fields: Field[] = [];
  let fieldsLeftOut = 0;
  const visit = (name: string, value: unknown): void => {
    if (value === undefined) return;
    const parts = isCompound(value) ? Object.entries(value) : [];
    for (const [key, part] of parts)
      visit(Array.isArray(value) ? `${name}[${key}]` : `${name}.${key}`, part);
    if (parts.length > 0) return;
    if (fields.length < MOST_FIELDS) fields.push({ name, ...shown(name, value) });
    else fieldsLeftOut++;
  };
  // Plain values first, so that a long list cannot crowd them out.
  const entries = Object.entries(data).sort(([, a], [, b]) => +isCompound(a) - +isCompound(b));
  for (const [name, value] of entries) visit(name, value);
  return { fields, fieldsLeftOut };
}

const isCompound = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !(value instanceof Uint8Array);

function shown(name: string, value: unknown): Omit<Field, "name"> {
  if (value instanceof Uint8Array) {
    const part = value.subarray(0, MOST_BYTES);
    const cut = part.length < value.length || undefined;
    return { value: toHex(part).toUpperCase(), bytes: value.length, text: textIn(part), cut };
  }
  if (isCompound(value)) return { value: "none" };
  if (isTime(value) && !name.endsWith("Micros")) return { value: formatIsoTime(value) };
  const text = String(value);
  return { value: text.slice(0, MOST_CHARACTERS), cut: text.length > MOST_CHARACTERS || undefined };
}

function textIn(bytes: Uint8Array): string | undefined {
  const text = codePage().decode(bytes);
  const others = text.replace(/[ -~]/g, "").length;
  return others * 2 < text.length ? text.replace(/[^ -~]/g, "·").trimEnd() : undefined;
}
