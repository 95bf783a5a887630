import { refusal } from "../../events/errors.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { copyOf } from "../../projections/image/hd/segments.js";
import { keyOf, type SegmentType } from "../../projections/image/schema.js";
import type { FieldsOf } from "../formats/columns/fields.js";
import type { CsvPiece } from "../formats/csv/directory.js";
import {
  csvText,
  fieldsSuffice,
  hasOverlap,
  headerOf,
  rowOf,
  type Twin,
} from "../formats/csv/row-writer.js";
import { Sheet } from "../formats/csv/sheet.js";
import { cursors } from "./unload.js";

/** How many cells, and bytes of segments, are gathered before they are written. */
const PIECE_SIZE = 2 ** 18;

export const storedTypes = ({ schema }: DatabaseImage): readonly SegmentType[] =>
  schema.types.filter(({ virtual }) => !virtual);

/** The one segment type that a single file holds. */
export function soleType(image: DatabaseImage, segment: string | undefined): SegmentType {
  if (segment !== undefined) return image.schema.named(segment.toUpperCase());
  const types = storedTypes(image);
  if (types.length === 1) return image.schema.root;
  const names = types.map(({ name }) => name).join(", ");
  throw refusal(
    "USAGE",
    `CSV takes a file for each of ${names}; name a directory with --out, or one type with --segment`,
  );
}

/** The files of some segment types, in pieces. Each starts with its header, even if that is all. */
export function* csvPieces(
  image: DatabaseImage,
  types: readonly SegmentType[],
  fieldsOf: FieldsOf,
): Generator<CsvPiece> {
  const needy = typesThatNeedData(image, types, fieldsOf);
  const files = new Map(
    types.map((type) => {
      const sheet = new Sheet(image.schema.dbd, type.name, fieldsOf);
      return [type, { sheet, rows: [headerOf(sheet, needy.has(type))] }];
    }),
  );
  function* flush(): Generator<CsvPiece> {
    for (const [{ name }, { rows }] of files) {
      if (rows.length > 0) yield { segment: name, bytes: Buffer.from(csvText(rows.splice(0))) };
    }
  }
  const path: (Twin & { type: SegmentType })[] = [];
  let size = 0;
  for (const cursor of cursors(image)) {
    const { type } = cursor;
    const data = copyOf(cursor.data());
    const key = keyOf(type, data);
    const [before] = path.splice(type.level - 1);
    const isNamesake = before?.type === type && Buffer.compare(before.key, key) === 0;
    path.push({ type, key, rank: isNamesake ? before.rank + 1 : 0 });
    const file = files.get(type);
    if (!file) continue;
    const row = rowOf(file.sheet, path, data, needy.has(type));
    file.rows.push(row);
    size += row.length + data.length;
    if (size < PIECE_SIZE) continue;
    yield* flush();
    size = 0;
  }
  yield* flush();
}

/** A first pass, so that a file has the column of hex only if some row needs it. */
function typesThatNeedData(
  image: DatabaseImage,
  types: readonly SegmentType[],
  fieldsOf: FieldsOf,
) {
  const needy = new Set(
    types.filter(({ name }) => fieldsOf(name).columns.length === 0 || hasOverlap(fieldsOf(name))),
  );
  for (const cursor of cursors(image)) {
    const { type } = cursor;
    if (needy.size === types.length) break;
    if (needy.has(type) || !types.includes(type)) continue;
    if (!fieldsSuffice(fieldsOf(type.name), copyOf(cursor.data()))) needy.add(type);
  }
  return needy;
}
