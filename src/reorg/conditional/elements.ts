/** The figures on which a policy can set limits. */
import { LIMITS } from "../../../events/limits.js";
import type { Measurement } from "../../../events/statistics-events.js";
import { DAY_MICROS } from "../../../projections/recon/records.js";

export interface Facts extends Measurement {
  /** The first measurement since the store was loaded or reorganized. */
  readonly baseline?: Measurement;
  readonly ageMicros: number;
}

const ratio = (part: number, whole: number) => (whole === 0 ? 0 : part / whole);
const percent = (part: number, whole: number) => 100 * ratio(part, whole);

const ELEMENTS = {
  fragmentsPerBlock: ({ statistics: s }) => ratio(s.freeSpaceElements, s.blocks),
  splitSegmentPercent: ({ statistics: s }) => percent(s.splitSegments, s.segments),
  freePercent: ({ statistics: s }) => percent(s.freeBytes, s.bytes),
  excessFreePercent: ({ statistics: s, definedFreePercent }) =>
    Math.max(0, percent(s.freeBytes, s.bytes) - definedFreePercent),
  rootsAwayPercent: ({ statistics: s }) => percent(s.rootsOutsideHomeBlock, s.records),
  blocksPerRecord: ({ statistics: s }) => s.blocksPerRecord,
  readGrowthPercent: ({ statistics: s, baseline }) => {
    const first = baseline?.statistics.blocksPerRecord ?? 0;
    return percent(s.blocksPerRecord - first, first);
  },
  fullPercent: ({ largestDataSetBytes }) => percent(largestDataSetBytes, LIMITS.dataSetBytes),
  daysSinceReorganization: ({ ageMicros }) => ageMicros / DAY_MICROS,
} satisfies Record<string, (facts: Facts) => number>;

export type Element = keyof typeof ELEMENTS;

export const ELEMENT_NAMES = Object.keys(ELEMENTS) as Element[];

/** Rounded before they are judged, so that no report shows a value as above a limit that it equals. */
export const valuesOf = (facts: Facts) =>
  Object.fromEntries(
    ELEMENT_NAMES.map((name) => [name, Number(ELEMENTS[name](facts).toFixed(2))]),
  ) as Record<Element, number>;
