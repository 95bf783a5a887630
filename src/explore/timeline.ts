import { refusal } from "../../events/errors.js";
import { partitionsOf } from "../../projections/recon/queries.js";
import type { Site } from "../home/site.js";
import { ownerOf } from "./timeline-entries.js";
import { type TimelineIndex, withIndex } from "./timeline-index.js";
import { type Cluster, clustersOf, endOrNull, type Interval, seenIn } from "./timeline-marks.js";

const LANES_PER_PAGE = 24;
const BAR_PIXELS = 4;
const MARGIN = 0.03;
const LEAST_MARGIN_MICROS = 10;

export interface TimelineQuery {
  /** The window, in microseconds since 1970. By default all of history. */
  readonly from?: number;
  readonly to?: number;
  /** How many pixels show the window. */
  readonly width: number;
  /** Only this database. */
  readonly db?: string;
  /** The databases whose partitions get lanes too. */
  readonly open?: readonly string[];
  /** One lane for all the databases, without the spans that can be recovered to. */
  readonly merged?: boolean;
  readonly offset?: number;
}

/** `gaps` counts the holes in it that are narrower than a pixel. */
export interface Shade extends Interval {
  readonly gaps: number;
}

export interface Lane {
  readonly db: string;
  readonly partition?: string;
  readonly access: string | null;
  readonly partitions: number;
  readonly registered: boolean;
  readonly clusters: readonly Cluster[];
  /** The updates in each step. They are addressed by key, so a partition's lane has none. */
  readonly updates: readonly number[];
  readonly recoverable: readonly Shade[];
  readonly recoverableWithPitr: readonly Shade[];
}

export interface Timeline {
  /** The time of the log's last event. */
  readonly end: number;
  /** All of history with a margin. Null while the log is empty. */
  readonly whole: { readonly from: number; readonly to: number } | null;
  /** Where the lanes' `updates` start, and how long each step is. */
  readonly steps: { readonly from: number; readonly micros: number };
  readonly lanes: readonly Lane[];
  readonly totalLanes: number;
  readonly pageSize: number;
}

/** What happened in a window, in no more detail than its width can show. */
export const timeline = (site: Site, query: TimelineQuery): Promise<Timeline> =>
  withIndex(site, (index) => {
    const { width, open = [], offset = 0 } = query;
    const dbs = databasesOf(index).filter((db) => !query.db || db === query.db);
    const whole = wholeOf(index, dbs);
    const { from = whole?.from ?? 0, to = whole?.to ?? 1 } = query;
    if (to <= from) throw refusal("USAGE", "a window must end after it starts");
    const pixelMicros = (to - from) / width;
    const micros = Math.ceil(pixelMicros * BAR_PIXELS);
    // Steps start at multiples of their length, so that bars keep their shape during a pan.
    const steps = { from: Math.floor(from / micros) * micros, micros };
    const bars = Math.floor((to - steps.from) / micros) + 1;

    const shades = (name: string, pitr: boolean) =>
      query.merged ? [] : shadesOf(index.recoverable(name, pitr), from, to, pixelMicros);
    const lane = (db: string, shown: readonly string[], partition?: string): Lane => ({
      db,
      partition,
      access: index.state.catalog.databases[db]?.access ?? null,
      partitions: partition ? 0 : partitionsOf(index.state.recon, db).length,
      registered: db in index.state.recon.databases,
      clusters: clustersOf(seenIn(index, shown, partition), from, to, pixelMicros),
      updates: (partition ? [] : shown)
        .flatMap((name) => index.activity.get(name) ?? [])
        .map((activity) => activity.density(steps.from, micros, bars))
        .reduce((sum, counts) => counts.map((count, at) => count + (sum[at] ?? 0)), []),
      recoverable: shades(partition ?? db, false),
      recoverableWithPitr: shades(partition ?? db, true),
    });

    const rows = query.merged
      ? [() => lane("", dbs)]
      : dbs.flatMap((db) => [
          () => lane(db, [db]),
          ...(open.includes(db) ? partitionsOf(index.state.recon, db) : []).map(
            ({ name }) =>
              () =>
                lane(db, [db], name),
          ),
        ]);
    const lanes = rows.slice(offset, offset + LANES_PER_PAGE).map((row) => row());
    const end = index.head.time;
    return { end, whole, steps, lanes, totalLanes: rows.length, pageSize: LANES_PER_PAGE };
  });

/** Those that RECON has, and any other to which something has happened. */
export function databasesOf({ state, entries, activity }: TimelineIndex): string[] {
  const names = [
    ...Object.keys(state.recon.databases).map((name) => ownerOf(state, name).db),
    ...entries.byDatabase.keys(),
    ...activity.keys(),
  ];
  return [...new Set(names)].sort();
}

/** Notified records may state times from before the log began. */
function wholeOf(index: TimelineIndex, dbs: readonly string[]): Timeline["whole"] {
  if (index.firstTime === undefined) return null;
  let [from, to]: [number, number] = [index.firstTime, index.head.time];
  for (const mark of seenIn(index, dbs)) {
    from = Math.min(from, mark.from);
    to = Math.max(to, endOrNull(mark.to) ?? mark.from);
  }
  const margin = Math.max(Math.ceil((to - from) * MARGIN), LEAST_MARGIN_MICROS);
  return { from: from - margin, to: to + margin };
}

function shadesOf(
  spans: readonly { from: number; to: number }[],
  from: number,
  to: number,
  pixelMicros: number,
): Shade[] {
  const shades: { from: number; to: number; gaps: number }[] = [];
  for (const span of spans) {
    if (span.to < from || span.from > to) continue;
    const last = shades.at(-1);
    if (last && span.from - last.to < pixelMicros) {
      last.to = span.to;
      last.gaps++;
    } else shades.push({ ...span, gaps: 0 });
  }
  return shades.map((shade) => ({ ...shade, to: endOrNull(shade.to) }));
}
