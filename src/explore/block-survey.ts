/** What the pointer checker's scan finds, block by block. */
import { NO_RBA, type Rba } from "../../events/values.js";
import { BlockScan } from "../../projections/image/check/block-scan.js";
import { Findings } from "../../projections/image/check/findings.js";
import { describeFinding } from "../../projections/image/check/inspect.js";
import { TypeTally } from "../../projections/image/check/type-profile.js";
import { SEPARATED_DATA } from "../../projections/image/hd/segments.js";
import type { Space } from "../../projections/image/hd/space.js";
import type { SegmentType } from "../../projections/image/schema.js";
import type { Store } from "../../projections/image/store.js";

export const MEASURES = [
  /** What segments could use: nothing in a bitmap or in the block that VSAM keeps. */
  "roomBytes",
  "freeBytes",
  "freeSpaceElements",
  "segments",
  /** Those whose data lies apart from the prefix. */
  "splitSegments",
  /** The twin, parent and child pointers that are not zero, and those that lead to another block. */
  "pointers",
  "leaving",
] as const;

export type Measures = Record<(typeof MEASURES)[number], number>;

/** Reads the prefixes in one data set group, without following a pointer. */
export class PrefixReader {
  readonly space: Space;
  private readonly slots;

  constructor(
    private readonly store: Store,
    private readonly group: number,
  ) {
    this.space = store.segments.spaces[group] as Space;
    this.slots = store.schema.types.map((type) => new TypeTally(type).pointers);
  }

  typeAt(rba: Rba): SegmentType {
    return this.store.schema.byCode(this.space.word(rba) >>> 24) as SegmentType;
  }

  isSeparatedData(rba: Rba): boolean {
    return ((this.space.word(rba) >>> 16) & 0xff) === SEPARATED_DATA;
  }

  /** The root with the key of all X'FF' belongs to the database, and no statistic counts it. */
  isReserved(type: SegmentType, rba: Rba): boolean {
    const { roots, segments } = this.store;
    // The data of a split root is in another block, but the reserved root is never replaced.
    if (type.parent || segments.separatedData(type, rba) !== NO_RBA) return false;
    return roots.isReserved(segments.key(type, rba));
  }

  pointers(type: SegmentType, rba: Rba) {
    const { segments } = this.store;
    const here = this.space.geometry.blockOf(rba);
    return (this.slots[type.code - 1] ?? []).flatMap(({ kind, target, offset, group }) => {
      const to: number = segments.pointer(type, rba, offset);
      if (to === NO_RBA) return [];
      const block = (segments.spaces[group] as Space).geometry.blockOf(to);
      return {
        kind,
        target,
        rba: to,
        group,
        block,
        leaves: group !== this.group || block !== here,
      };
    });
  }
}

export interface Survey {
  /** By block. */
  readonly measures: Record<keyof Measures, Uint16Array>;
  /** The first thing wrong with the blocks, if anything is. */
  readonly fault: string | null;
}

/** A held view never changes. */
const surveys = new WeakMap<Space, Survey>();

export function surveyOf(store: Store, group: number): Survey {
  const reader = new PrefixReader(store, group);
  const { space } = reader;
  const known = surveys.get(space);
  if (known) return known;

  const { geometry, dataSet } = space;
  const measures = Object.fromEntries(
    MEASURES.map((name) => [name, new Uint16Array(dataSet.blocks)]),
  ) as Survey["measures"];
  const add = (values: Uint16Array, block: number, amount: number) => {
    values[block] = (values[block] as number) + amount;
  };
  for (let block = 0; block < dataSet.blocks; block++) {
    if (geometry.holdsSegments(block))
      measures.roomBytes[block] = geometry.end - geometry.start(block);
  }
  const findings = new Findings();
  new BlockScan(space, store.schema, group, findings, {
    free(rba, bytes) {
      add(measures.freeBytes, geometry.blockOf(rba), bytes);
      add(measures.freeSpaceElements, geometry.blockOf(rba), 1);
    },
    segment(rba) {
      const [type, block] = [reader.typeAt(rba), geometry.blockOf(rba)];
      if (reader.isSeparatedData(rba) || reader.isReserved(type, rba)) return;
      add(measures.segments, block, 1);
      if (store.segments.separatedData(type, rba) !== NO_RBA) add(measures.splitSegments, block, 1);
      for (const { leaves } of reader.pointers(type, rba)) {
        add(measures.pointers, block, 1);
        if (leaves) add(measures.leaving, block, 1);
      }
    },
  }).finish();
  const [finding] = findings.list;
  const survey = { measures, fault: finding ? describeFinding(finding) : null };
  surveys.set(space, survey);
  return survey;
}

/** Of the blocks from `first` up to `end`. */
export function sumOver({ measures }: Survey, first: number, end: number): Measures {
  const sum = (values: Uint16Array) => values.subarray(first, end).reduce((a, b) => a + b, 0);
  return Object.fromEntries(MEASURES.map((name) => [name, sum(measures[name])])) as Measures;
}
