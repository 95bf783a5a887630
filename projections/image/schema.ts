import { type Dbd, type InsertRule, isRandomized, isSequenced } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import { statedGroups } from "../../events/pdf.js";
import { isRelated, isTarget, POINTER_BYTES, type Prefix, prefixOf } from "../../events/prefix.js";
import { hashKey } from "./digest/hash.js";
import type { Sum } from "./digest/sum.js";
import { NO_ROUTINES, type Routines } from "./routines.js";

/** A segment definition with everything that storing it needs worked out. */
export interface SegmentType {
  readonly name: string;
  readonly code: number;
  readonly level: number;
  readonly group: number;
  readonly parent: SegmentType | undefined;
  readonly children: readonly SegmentType[];
  readonly prefix: Prefix;
  /** Where the parent's prefix points to the first and the last of these twins; 0 if it does not. */
  readonly firstInParent: number;
  readonly lastInParent: number;
  readonly maxBytes: number;
  readonly variable: boolean;
  /** The room that the data takes at the least. */
  readonly minStoredBytes: number;
  readonly keyOffset: number;
  /** 0 where there is no key. */
  readonly keyBytes: number;
  readonly unique: boolean;
  readonly insertRule: InsertRule;
  /** A virtual logical child, which is never stored and is not among its parent's `children`. */
  readonly virtual: boolean;
  /** Index entries or logical children point to it. */
  readonly target: boolean;
  /** Of a logical child: the length of its logical parent's concatenated key. Otherwise 0. */
  readonly logicalKeyBytes: number;
  /** A target, a logical child, or an ancestor of one. Only these can have delete marks. */
  readonly related: boolean;
  readonly seeds: { readonly key: number; readonly data: number };
  /** What a twin's share of the digest is multiplied by for each place down its run. */
  readonly step: Sum;
}

export class Schema {
  /** In hierarchic order. */
  readonly types: readonly SegmentType[];
  readonly root: SegmentType;
  readonly groupCount: number;
  /** Root anchor points in each block of a HIDAM database. */
  readonly indexedAnchors: number;
  private readonly byName = new Map<string, SegmentType & { children: SegmentType[] }>();

  constructor(
    readonly dbd: Dbd,
    /** Every store is given a schema, so the port reaches shadows and recovered stores too. */
    readonly routines: Routines = NO_ROUTINES,
  ) {
    for (const [index, segment] of dbd.segments.entries()) {
      const parent = this.byName.get(segment.parent ?? "");
      const pointers = parent?.prefix.children.find(({ name }) => name === segment.name);
      const name = Uint8Array.from(segment.name, (character) => character.charCodeAt(0));
      const nameHash = hashKey(name, 0);
      const type = {
        name: segment.name,
        code: index + 1,
        level: segment.level,
        group: segment.group,
        parent,
        children: [],
        prefix: prefixOf(dbd, segment),
        firstInParent: pointers?.first ?? 0,
        lastInParent: pointers?.last ?? 0,
        maxBytes: segment.bytes,
        variable: segment.minBytes !== undefined,
        minStoredBytes:
          segment.minBytes === undefined
            ? segment.bytes
            : Math.max(segment.minBytes, POINTER_BYTES),
        keyOffset: segment.key?.offset ?? 0,
        keyBytes: segment.key?.bytes ?? 0,
        unique: segment.key?.unique ?? false,
        insertRule: segment.insertRule,
        virtual: segment.source !== undefined,
        target: isTarget(dbd, segment),
        logicalKeyBytes: segment.logicalParent?.keyBytes ?? 0,
        related: isRelated(dbd, segment),
        seeds: { key: nameHash.a, data: nameHash.b },
        step: hashKey(name, nameHash.c),
      };
      if (!type.virtual) parent?.children.push(type);
      this.byName.set(segment.name, type);
    }
    this.types = [...this.byName.values()];
    this.root = this.types[0] as SegmentType;
    this.groupCount = Math.max(statedGroups(dbd), ...this.types.map(({ group }) => group + 1));
    const { twinForward, twinBackward } = this.root.prefix;
    const isHidam = !isRandomized(dbd) && !isSequenced(dbd);
    this.indexedAnchors = isHidam && twinForward && !twinBackward ? 1 : 0;
  }

  byCode(code: number): SegmentType | undefined {
    return this.types[code - 1];
  }

  named(name: string): SegmentType {
    const type = this.byName.get(name);
    if (type?.virtual) {
      const real = this.dbd.segments[type.code - 1]?.source?.[0];
      const remedy = `name the real logical child, ${real?.segment} in ${real?.dbd}`;
      throw refusal("VIRTUAL_SEGMENT", `${name} is virtual and is not stored; ${remedy}`);
    }
    if (type) return type;
    const known = [...this.byName.keys()].join(", ");
    throw refusal("UNKNOWN_SEGMENT", `${this.dbd.name} has no segment ${name}; it has ${known}`);
  }

  /** The type with this name, which must be a child of `parent`, or the root if there is none. */
  childOf(parent: SegmentType | undefined, name: string): SegmentType {
    const type = this.named(name);
    if (type.parent === parent) return type;
    const belongs = type.parent ? `belongs under ${type.parent.name}` : "is the root";
    const stands = parent ? `under ${parent.name}` : "at the top";
    throw refusal("BAD_PATH", `${name} ${belongs}, but the path puts it ${stands}`);
  }
}

export const keyOf = (type: SegmentType, data: Uint8Array): Uint8Array =>
  data.subarray(type.keyOffset, type.keyOffset + type.keyBytes);

/** The lengths that a segment's data may have: long enough for its length field and its key. */
export const shortestData = (type: SegmentType): number =>
  type.variable ? Math.max(2, type.keyOffset + type.keyBytes) : type.maxBytes;

export function checkLength(type: SegmentType, data: Uint8Array): void {
  const shortest = shortestData(type);
  if (data.length < shortest || data.length > type.maxBytes) {
    const allowed = type.variable ? `${shortest} to ${type.maxBytes}` : type.maxBytes;
    throw refusal(
      "BAD_LENGTH",
      `${type.name} has ${data.length} bytes; its DBD allows ${allowed}; correct the data, or use the DBD that it was made for`,
    );
  }
  const stated = ((data[0] as number) << 8) | (data[1] as number);
  if (type.variable && stated !== data.length) {
    throw refusal(
      "BAD_LENGTH",
      `${type.name} has ${data.length} bytes but its length field says ${stated}; ` +
        "the first two bytes hold the length, counting themselves",
    );
  }
}
