import { refusal } from "../../../events/errors.js";
import type { SpaceStatistics } from "../../../events/layout.js";
import { type Profile, sumSegments } from "../../../projections/image/check/profile.js";
import { suggestion } from "../../formats/text/nearest.js";

/** What one partition is measured by. */
export interface Figures extends Profile {
  readonly statistics: SpaceStatistics;
  /** Of a PSINDEX. */
  readonly stalePointers?: number;
}

interface Item {
  readonly most: number;
  readonly unit: "MB" | "%" | "per block";
  /** MINROOT silences it. */
  readonly needsRoots?: true;
  readonly remedy: string;
  /** Where the warning is of too little: what to do about that. */
  readonly whenLow?: string;
  /** Nothing where the item does not apply. */
  measure(figures: Figures): readonly [detail: number, total: number] | undefined;
}

const MB = 2 ** 20;

const isIndex = ({ stalePointers }: Figures) => stalePointers !== undefined;

const largestDataSet = (most: number): Item => ({
  most,
  unit: "MB",
  remedy: "split the partition",
  measure: ({ dataSets }) => [Math.max(0, ...dataSets.map(({ bytes }) => bytes)), MB],
});

const PERCENT = { most: 99, unit: "%" } as const;

const ITEMS = {
  "4GBWARN": largestDataSet(4095),
  "8GBWARN": largestDataSet(8191),
  SPACE: {
    most: 8191,
    unit: "MB",
    remedy: "split the partition",
    whenLow: "merge it with a neighbour",
    measure: (figures) => (isIndex(figures) ? undefined : [figures.statistics.bytes, MB]),
  },
  AVGFSE: {
    most: 999,
    unit: "per block",
    remedy: "reorganize",
    measure: (figures) =>
      isIndex(figures)
        ? undefined
        : [figures.statistics.freeSpaceElements, figures.statistics.blocks],
  },
  SPLIT: {
    ...PERCENT,
    needsRoots: true,
    remedy: "reorganize",
    measure(figures) {
      const { splitAcrossBlocks, variable } = sumSegments("", figures.segments);
      return isIndex(figures) ? undefined : [splitAcrossBlocks, variable];
    },
  },
  PTRHEAL: {
    ...PERCENT,
    needsRoots: true,
    remedy: "heal the index",
    measure: ({ stalePointers, statistics }) =>
      stalePointers === undefined ? undefined : [stalePointers, statistics.records],
  },
  RAPUSE: {
    ...PERCENT,
    remedy: "give it more anchor points",
    measure: ({ anchors }) => anchors && [anchors.used, anchors.total],
  },
  ROOTHOME: {
    ...PERCENT,
    needsRoots: true,
    remedy: "enlarge the root addressable area",
    measure: ({ anchors, statistics }) =>
      anchors && [statistics.rootsOutsideHomeBlock, statistics.records],
  },
  ROOTOVFL: {
    ...PERCENT,
    needsRoots: true,
    remedy: "reorganize, or enlarge the root addressable area",
    measure: ({ anchors, segments: [root] }) =>
      anchors && root && [root.count - root.inRootArea, root.count],
  },
  SYNONYM: {
    ...PERCENT,
    remedy: "give it more anchor points or blocks",
    measure: ({ anchors, statistics: { records } }) => anchors && [records - anchors.used, records],
  },
} satisfies Record<string, Item>;

export type ThresholdName = keyof typeof ITEMS;

/** 0 turns a level off. */
export type Levels = readonly [warning: number, critical: number];

export type Thresholds = { readonly [Name in ThresholdName]?: Levels };

export const THRESHOLD_NAMES = Object.keys(ITEMS) as ThresholdName[];

export interface Measure {
  readonly item: ThresholdName;
  readonly unit: Item["unit"];
  /** `detail` over `total`, cut to a whole percent or else to one decimal. */
  readonly value: number;
  readonly detail: number;
  readonly total: number;
  readonly levels: Levels;
  readonly crossed?: "warning" | "critical";
  readonly remedy?: string;
}

/** What an item wants, if these levels are not that. */
export function levelsFault(name: ThresholdName, levels: readonly number[]): string | undefined {
  const { most } = ITEMS[name];
  const [warning = 0, critical = 0] = levels;
  if (levels.length !== 2 || levels.some((n) => !Number.isInteger(n) || n < 0 || n > most)) {
    return `a warning and a critical level, each a whole number from 0 to ${most}`;
  }
  return critical > 0 && warning > critical ? "the lower level first" : undefined;
}

export function requireThresholds(thresholds: Thresholds): void {
  for (const [name, levels] of Object.entries(thresholds)) {
    if (!Object.hasOwn(ITEMS, name)) {
      throw refusal("USAGE", `there is no threshold ${name}; ${suggestion(name, THRESHOLD_NAMES)}`);
    }
    const wanted = levels && levelsFault(name as ThresholdName, levels);
    if (wanted) throw refusal("USAGE", `${name} takes ${wanted}`);
  }
  if (thresholds["4GBWARN"] && thresholds["8GBWARN"]) {
    throw refusal("CONFLICTING_KEYWORDS", "4GBWARN and 8GBWARN exclude each other; remove one");
  }
}

export interface Judging {
  readonly thresholds: Thresholds;
  readonly fewRoots: boolean;
}

export function measurePartition(figures: Figures, judging: Judging): Measure[] {
  const unused = judging.thresholds["8GBWARN"] ? "4GBWARN" : "8GBWARN";
  return THRESHOLD_NAMES.filter((name) => name !== unused).flatMap((name) => {
    const measured = ITEMS[name].measure(figures);
    return measured ? judge(name, measured[0], measured[1], judging) : [];
  });
}

/** The ratios over all partitions. A size means something only for one. */
export function measureDatabase(parts: readonly Measure[], judging: Judging): Measure[] {
  return THRESHOLD_NAMES.flatMap((name) => {
    const own = parts.filter(({ item, unit }) => item === name && unit !== "MB");
    const sum = (field: "detail" | "total") => own.reduce((all, each) => all + each[field], 0);
    return own.length > 0 ? judge(name, sum("detail"), sum("total"), judging) : [];
  });
}

function judge(name: ThresholdName, detail: number, total: number, judging: Judging): Measure {
  const { unit, needsRoots, remedy, whenLow }: Item = ITEMS[name];
  const levels = judging.thresholds[name] ?? [0, 0];
  const [warning, critical] = levels;
  const scaled = (scale: number) => (total === 0 ? 0 : Math.floor((scale * detail) / total));
  const value = unit === "%" ? scaled(100) : scaled(10) / 10;
  const measure = { item: name, unit, value, detail, total, levels };
  if (needsRoots && judging.fewRoots) return measure;
  if (critical > 0 && value > critical) return { ...measure, crossed: "critical", remedy };
  const warns = warning > 0 && (whenLow ? value < warning : value > warning);
  return warns ? { ...measure, crossed: "warning", remedy: whenLow ?? remedy } : measure;
}
