import { refusal } from "../../events/errors.js";
import { toHex } from "../../events/values.js";
import { Cursor } from "../../projections/image/cursor.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { copyOf } from "../../projections/image/hd/segments.js";
import type { FieldsOf } from "../formats/columns/fields.js";
import type { Scope } from "../formats/unload/scope.js";
import { HdUnloadWriter } from "../formats/unload/writer.js";

export interface Segment {
  readonly segment: string;
  /** 1 for a root. */
  readonly level: number;
  readonly data: Uint8Array;
  /** The fields of the DBD and the copybook, as text. Numbers are decimal strings. */
  readonly fields: Readonly<Record<string, string>>;
}

export type UnloadFormat = "jsonl" | "csv" | "hd";

const CHUNK_BYTES = 2 ** 16;

export function* cursors(image: DatabaseImage): Generator<Cursor> {
  for (const store of image.stores) {
    const cursor = new Cursor(store);
    while (cursor.next()) yield cursor;
  }
}

function segmentAt(cursor: Cursor, fieldsOf: FieldsOf): Segment {
  const { name, level } = cursor.type;
  const data = copyOf(cursor.data());
  return { segment: name, level, data, fields: fieldsOf(name).decode(data) };
}

/** In hierarchic order. */
export function* segmentsOf(image: DatabaseImage, fieldsOf: FieldsOf): Generator<Segment> {
  for (const cursor of cursors(image)) yield segmentAt(cursor, fieldsOf);
}

/** The record with a root key, or all of them where roots share it. */
export function recordOf(image: DatabaseImage, key: Uint8Array, fieldsOf: FieldsOf): Segment[] {
  const { root } = image.schema;
  if (key.length !== root.keyBytes) {
    throw refusal(
      "BAD_PATH",
      `the key of ${root.name} has ${root.keyBytes} bytes, not ${key.length}`,
    );
  }
  const store = image.findStore(key);
  if (!store) return [];
  const run = store.roots.withKey(key);
  const cursor = new Cursor(
    store,
    Array.from({ length: run.length }, (_, rank) => run.at(rank)),
  );
  const segments: Segment[] = [];
  while (cursor.next()) segments.push(segmentAt(cursor, fieldsOf));
  return segments;
}

/** The bytes of an unload file. */
export function unloadFile(
  image: DatabaseImage,
  format: Exclude<UnloadFormat, "csv">,
  fieldsOf: FieldsOf,
  scope?: Scope,
): Generator<Uint8Array> {
  return inChunks(format === "hd" ? hdRecords(image, { scope }) : jsonLines(image, fieldsOf));
}

/** Pieces of a size that writes well. */
export function* inChunks(records: Iterable<Uint8Array>): Generator<Uint8Array> {
  let gathered: Uint8Array[] = [];
  let bytes = 0;
  for (const record of records) {
    gathered.push(record);
    bytes += record.length;
    if (bytes < CHUNK_BYTES) continue;
    yield Buffer.concat(gathered);
    [gathered, bytes] = [[], 0];
  }
  if (bytes > 0) yield Buffer.concat(gathered);
}

function* jsonLines(image: DatabaseImage, fieldsOf: FieldsOf): Generator<Uint8Array> {
  for (const { segment, level, data, fields } of segmentsOf(image, fieldsOf)) {
    yield Buffer.from(`${JSON.stringify({ segment, level, data: toHex(data), fields })}\n`);
  }
}

interface HdContent {
  readonly scope?: Scope;
  /** By default, all. */
  readonly segments?: Iterable<Cursor>;
  ilkOf?(cursor: Cursor): Uint8Array;
}

export function* hdRecords(
  image: DatabaseImage,
  { scope, segments = cursors(image), ilkOf }: HdContent,
): Generator<Uint8Array> {
  const writer = new HdUnloadWriter(image.schema.dbd);
  yield writer.header(scope);
  for (const cursor of segments) {
    const { bytes, start, length } = cursor.data();
    yield writer.segment(
      cursor.type.code,
      cursor.rba,
      bytes.subarray(start, start + length),
      ilkOf?.(cursor),
    );
  }
  yield writer.trailer();
}
