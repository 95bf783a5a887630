import type { SegmentDefinition } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import type { SegmentLayout } from "../../../events/mapping-events.js";
import { wrongKind } from "../text/file-kind.js";
import { suggestion } from "../text/nearest.js";
import { type Arranged, arrange } from "./arrange.js";
import { type Entry, parseEntries } from "./entries.js";
import { fault, readEntries } from "./words.js";

export interface Copybook {
  readonly file: string;
  readonly source: string;
  /** Which 01 level to use, where there are several. */
  readonly record?: string;
}

const LENGTH_BYTES = 2;

/** Lays a copybook over a segment. One that is too long is refused, and one too short warned of. */
export function layoutOf(
  copybook: Copybook,
  segment: SegmentDefinition,
): { layout: SegmentLayout; warnings: string[] } {
  const { file } = copybook;
  const mistaken = wrongKind(copybook.source, "copybook");
  if (mistaken) throw refusal("BAD_COPYBOOK", `${file}:1:1: ${mistaken}`);
  const record = chooseRecord(parseEntries(readEntries(copybook.source, file)), copybook);
  const plain = arrange(record, 0);
  const origin = segment.minBytes === undefined || hasLength(plain, segment) ? 0 : LENGTH_BYTES;
  const { items, bytes, minBytes, ...notes } = origin === 0 ? plain : arrange(record, origin);
  const warnings = [...notes.warnings];
  const room = segment.bytes - origin;
  const beside = origin === 0 ? "" : " after its length field";
  const sizes = `${file}: the copybook has ${bytes} bytes and ${segment.name} has ${room}${beside}`;
  if (minBytes > room || bytes > MAX_OVERHANG * segment.bytes) {
    throw refusal("COPYBOOK_TOO_LONG", `${sizes}; check that they belong together`);
  }
  if (bytes > room) warnings.push(`${sizes}; the last occurrences cannot be stored`);
  if (bytes < room) warnings.push(`${sizes}; the last ${room - bytes} stay unnamed`);
  if (origin > 0 && bytes !== room) {
    warnings.push(`${file}: the first item is not a length field, so it is put at byte 3`);
  }
  return { layout: { segmentBytes: segment.bytes, items }, warnings };
}

/** A counted table may be declared larger than the segment, but each occurrence is a column. */
const MAX_OVERHANG = 16;

/** Copybooks of variable-length segments come with the length field and without it. */
function hasLength({ bytes, first }: Arranged, segment: SegmentDefinition): boolean {
  if (bytes === segment.bytes - LENGTH_BYTES) return false;
  return (
    first.bytes === LENGTH_BYTES && (first.storage.kind === "binary" || bytes === segment.bytes)
  );
}

function chooseRecord(top: readonly Entry[], { file, record }: Copybook): readonly Entry[] {
  if (top.length === 0) {
    throw refusal("BAD_COPYBOOK", `${file}:1:1: there are no data items; is this the right file?`);
  }
  const names = top.flatMap(({ name }) => name ?? []);
  if (record !== undefined) {
    const chosen = top.find(({ name }) => name === record.toUpperCase());
    if (chosen) return [{ ...chosen, redefines: undefined }];
    const remedy = suggestion(record, names);
    throw refusal("BAD_COPYBOOK", `${file}: there is no record ${record}; ${remedy}`);
  }
  const second = top.slice(1).find(({ level, redefines }) => level === 1 && !redefines);
  if (!second) return top;
  throw fault(
    second.at,
    `a second record starts here; choose one of ${names.join(", ")} with --record`,
  );
}
