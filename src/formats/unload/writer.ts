import type { Dbd } from "../../../events/definitions.js";
import { invariant } from "../../../events/errors.js";
import { prefixOf } from "../../../events/prefix.js";
import {
  CONTROL,
  DESCRIPTOR_BYTES,
  ENTRY,
  encodeName,
  FLAGS,
  LAST_ENTRY,
  MARK,
  SEGMENT,
  WITH_ILK,
} from "./layout.js";
import { encodeScope, type Scope } from "./scope.js";

interface SegmentType {
  readonly level: number;
  readonly storedBytes: number;
  readonly name: Uint8Array;
  /** The part of a record that all occurrences share. */
  readonly prefix: Uint8Array;
  readonly parent: SegmentType | undefined;
  occurrences: number;
  /** Which occurrence of the parent `twins` counts under. */
  twinsUnder: number;
  twins: number;
  mostTwins: number;
  children: number;
  mostChildren: number;
  totalChildren: number;
}

const DATA_AT = DESCRIPTOR_BYTES + SEGMENT.data;

/** Makes the records of an HD unload, with RDWs. Segments must come in hierarchic order. */
export class HdUnloadWriter {
  private readonly types: SegmentType[] = [];

  constructor(dbd: Dbd) {
    for (const [index, segment] of dbd.segments.entries()) {
      const name = encodeName(segment.name);
      const prefix = Buffer.alloc(DATA_AT);
      const body = prefix.subarray(DESCRIPTOR_BYTES);
      body[SEGMENT.code] = index + 1;
      body[SEGMENT.flags] = FLAGS.segment;
      body.writeUInt16BE(SEGMENT.data, SEGMENT.prefixLength);
      body.set(name, SEGMENT.name);
      this.types.push({
        level: segment.level,
        storedBytes: prefixOf(dbd, segment).bytes + segment.bytes,
        name,
        prefix,
        parent: this.types[dbd.segments.findIndex((other) => other.name === segment.parent)],
        occurrences: 0,
        twinsUnder: 0,
        twins: 0,
        mostTwins: 0,
        children: 0,
        mostChildren: 0,
        totalChildren: 0,
      });
    }
  }

  header(scope?: Scope): Uint8Array {
    const record = Buffer.concat([
      this.control(FLAGS.header),
      ...(scope ? [encodeScope(scope)] : []),
    ]);
    record.writeUInt16BE(record.length, 0);
    return record;
  }

  /** `code` is the segment's place in the DBD, from 1. */
  segment(code: number, rba: number, data: Uint8Array, ilk?: Uint8Array): Uint8Array {
    const type = this.types[code - 1];
    invariant(type, "an unloaded segment has a code that its DBD defines");
    count(type);
    const dataAt = ilk ? DESCRIPTOR_BYTES + WITH_ILK.data : DATA_AT;
    const length = (dataAt + data.length + 1) & ~1;
    const record = Buffer.allocUnsafe(length);
    record[length - 1] = 0;
    record.set(type.prefix);
    record.set(data, dataAt);
    if (ilk) {
      record.writeUInt16BE(WITH_ILK.data, DESCRIPTOR_BYTES + SEGMENT.prefixLength);
      record.writeUInt32BE(MARK, DESCRIPTOR_BYTES + WITH_ILK.mark);
      record.set(ilk, DESCRIPTOR_BYTES + WITH_ILK.ilk);
    }
    record.writeUInt16BE(length, 0);
    record.writeUInt16BE(data.length, DESCRIPTOR_BYTES + SEGMENT.dataLength);
    record.writeUInt32BE(rba, DESCRIPTOR_BYTES + SEGMENT.rba);
    return record;
  }

  trailer(): Uint8Array {
    return this.control(FLAGS.trailer);
  }

  private control(flags: number): Uint8Array {
    const tableBytes = this.types.length * ENTRY.bytes;
    const record = Buffer.alloc(DESCRIPTOR_BYTES + CONTROL.table + tableBytes);
    record.writeUInt16BE(record.length, 0);
    const body = record.subarray(DESCRIPTOR_BYTES);
    body[CONTROL.flags] = flags;
    body.writeUInt16BE(tableBytes, CONTROL.tableLength);
    for (const [index, type] of this.types.entries()) {
      const entry = body.subarray(CONTROL.table + index * ENTRY.bytes);
      const last = index === this.types.length - 1 ? LAST_ENTRY : 0;
      entry.set(type.name, ENTRY.name);
      entry[ENTRY.code] = index + 1;
      entry[ENTRY.level] = type.level;
      entry.writeUInt16BE(Math.min(type.storedBytes, LAST_ENTRY - 1) | last, ENTRY.storedLength);
      if (flags === FLAGS.header) continue;
      entry.writeUInt32BE(type.mostTwins, ENTRY.mostTwins);
      entry.writeUInt32BE(type.occurrences, ENTRY.totalTwins);
      entry.writeUInt32BE(type.mostChildren, ENTRY.mostChildren);
      entry.writeUInt32BE(type.totalChildren, ENTRY.totalChildren);
      entry.writeUInt32BE(type.occurrences, ENTRY.occurrences);
    }
    return record;
  }
}

function count(type: SegmentType): void {
  type.occurrences++;
  type.children = 0;
  // Roots have no parent to share, so each is a chain of one.
  const under = (type.parent ?? type).occurrences;
  type.twins = under === type.twinsUnder ? type.twins + 1 : 1;
  type.twinsUnder = under;
  type.mostTwins = Math.max(type.mostTwins, type.twins);
  for (let above = type.parent; above; above = above.parent) {
    above.totalChildren++;
    above.mostChildren = Math.max(above.mostChildren, ++above.children);
  }
}
