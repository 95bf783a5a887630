import { ReconlogError, refusal } from "../../../events/errors.js";
import { fromHex } from "../../../events/values.js";
import { encodeFields, valuesByColumn } from "../columns/encode.js";
import type { Fields, FieldsOf } from "../columns/fields.js";
import { FEED_ADVICE } from "../text/file-kind.js";
import { type Line, readLines, type TextOptions } from "../text/stream.js";
import type { InputSegment } from "./input-segment.js";

const SHAPE = 'write each line as {"segment":"NAME","data":"hex"}, or with "fields" for "data"';

export async function* readSegmentLines(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
  fieldsOf: FieldsOf,
  { warn, fileEncoding }: TextOptions & { warn(text: string): void },
): AsyncIterable<InputSegment[]> {
  let warned = false;

  function segmentOf({ line, text }: Line): InputSegment {
    const { op, segment: name, data: hex, fields: values } = objectIn(text);
    // A feed of inserts would pass for a load file, and replace the database that it should add to.
    if (op !== undefined) throw refusal("BAD_SEGMENT_LINE", FEED_ADVICE);
    const byFields = hex === undefined && values !== undefined;
    if (typeof name !== "string" || !(byFields || typeof hex === "string")) {
      const missing = typeof name === "string" ? "data" : "segment";
      throw refusal("BAD_SEGMENT_LINE", `the line has no "${missing}" string; ${SHAPE}`);
    }
    const segment = name.toUpperCase();
    const fields = fieldsOf(segment);
    if (typeof hex !== "string") {
      return { segment, data: encodeFields(fields, valuesByColumn(fields, values)), place: line };
    }
    const data = fromHex(hex);
    if (!data) throw refusal("BAD_HEX", `${hexFault(hex)}; give two hex digits for each byte`);
    const edited = !warned && values && firstEdited(fields, values, data);
    if (edited) {
      warned = true;
      const remedy = 'to load a line by its fields, remove its "data"';
      warn(`${file}:${line}: ${edited} disagrees with "data", which was loaded; ${remedy}`);
    }
    return { segment, data, place: line };
  }

  for await (const lines of readLines(chunks, file, { fileEncoding })) {
    yield lines.map((line) => {
      try {
        return segmentOf(line);
      } catch (error) {
        throw error instanceof ReconlogError ? error.at(`${file}:${line.line}`) : error;
      }
    });
  }
}

function objectIn(text: string): Partial<Record<"op" | "segment" | "data" | "fields", unknown>> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    throw refusal("BAD_JSON", `the line is not JSON; ${SHAPE}`);
  }
}

/** Names that mean nothing here are no edit: the file may come from a home with other copybooks. */
function firstEdited(fields: Fields, values: object, data: Uint8Array): string | undefined {
  const stated = values as Record<string, unknown>;
  return fields
    .read(data)
    .find(({ column, value }) => String(stated[column.name] ?? value) !== value)?.column.name;
}

function hexFault(hex: string): string {
  const at = hex.search(/[^0-9a-f]/i);
  return at < 0
    ? `"data" has an odd number of digits (${hex.length})`
    : `character ${at + 1} of "data" is ${JSON.stringify(hex[at])}`;
}
