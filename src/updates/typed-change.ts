import { ReconlogError, refusal } from "../../events/errors.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import {
  changesTo,
  encodeFields,
  keysFor,
  type Values,
  valuesByColumn,
} from "../formats/columns/encode.js";
import { type FieldsOf, fieldsOf } from "../formats/columns/fields.js";
import { codePage } from "../formats/text/code-page.js";
import type { Writer } from "../home/writer.js";
import { follow } from "./addressing.js";
import type { Change, Step } from "./change.js";

export interface TypedStep extends Step {
  /** The key as its field's value, or as the fields that make it up. */
  readonly value?: Values[string] | Values;
}

interface Content {
  readonly data?: Uint8Array;
  /** In place of `data`. In a replace, the fields that are not given keep their values. */
  readonly fields?: Values;
}

/** A change that may give values in place of bytes. */
export type TypedChange = { readonly path: readonly TypedStep[] } & (
  | (Content & { readonly op: "insert"; readonly segment: string })
  | (Content & { readonly op: "replace" })
  | { readonly op: "delete" }
);

/** Turns values into bytes. It reads the database, so it is for use within a unit of work. */
export function changeResolver(writer: Writer, db: string, encoding?: string) {
  if (encoding !== undefined) codePage(encoding);
  return (change: TypedChange): Change => {
    const hasValues = Array.isArray(change.path) && change.path.some(isTyped);
    const values = change.op === "delete" ? undefined : change.fields;
    // What is not well formed goes on to the unit of work, which says so.
    if (!hasValues && (values === undefined || !Array.isArray(change.path)))
      return change as Change;
    const image = writer.view.images.of(db);
    const all = fieldsIn(writer, image, encoding);
    const path = resolvePath(image, all, change.path);
    const last = path.at(-1);
    if (change.op === "delete" || values === undefined) return { ...change, path } as Change;
    const segment = change.op === "insert" ? change.segment : last?.segment;
    if (!segment) throw refusal("BAD_PATH", `the ${change.op} does not name its segment; name it`);

    const fields = all(segment);
    const texts = valuesByColumn(fields, values);
    if (change.data) {
      const [differing] = changesTo(fields, texts, change.data).keys();
      if (!differing) return { ...change, path } as Change;
      throw refusal("FIELDS_DISAGREE", `${differing.name} disagrees with "data"; give only one`);
    }
    return change.op === "insert"
      ? { op: "insert", path, segment, data: encodeFields(fields, texts) }
      : { op: change.op, path, data: (old) => encodeFields(fields, texts, old) };
  };
}

const isTyped = (step: TypedStep | undefined): boolean => step?.value !== undefined;

const known = new WeakMap<object, { maps: unknown; encoding?: string; fields: FieldsOf }>();

/** A program may commit thousands of times a second, so the columns outlive one call. */
function fieldsIn({ state }: Writer, { schema: { dbd } }: DatabaseImage, encoding?: string) {
  const maps = state.maps[dbd.name];
  let entry = known.get(dbd);
  if (!entry || entry.maps !== maps || entry.encoding !== encoding) {
    entry = { maps, encoding, fields: fieldsOf(dbd, { maps, encoding }) };
    known.set(dbd, entry);
  }
  return entry.fields;
}

function resolvePath(image: DatabaseImage, fields: FieldsOf, typed: readonly TypedStep[]): Step[] {
  const path: Step[] = [];
  for (const { value, ...step } of typed) {
    if (value !== undefined && step.key) {
      throw refusal("BAD_PATH", `${step.segment} has both "key" and "value"; give only one`);
    }
    const keys = value === undefined ? [step.key] : keysFor(fields(step.segment), value);
    const there =
      keys.length > 1 ? keys.filter((key) => exists(image, [...path, { ...step, key }])) : keys;
    if (there.length > 1) {
      const cause = `${step.segment} ${value} is stored both with the sign C and with F`;
      throw refusal("AMBIGUOUS_PATH", `${cause}; choose one with "key"`);
    }
    path.push({ ...step, key: there[0] ?? keys[0] });
  }
  return path;
}

function exists(image: DatabaseImage, path: readonly Step[]): boolean {
  try {
    return follow(image, (key) => image.storeFor(key), path) !== undefined;
  } catch (error) {
    if (!(error instanceof ReconlogError) || error.exitCode !== 8 || error.code === "IO_ERROR")
      throw error;
    return error.code === "AMBIGUOUS_PATH";
  }
}
