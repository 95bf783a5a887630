import type { Site } from "../home/site.js";
import type { Entry, MarkKind, Share } from "./timeline-entries.js";
import { type TimelineIndex, withIndex } from "./timeline-index.js";

/** The rows of a lane. Marks are clustered within a track, so a copy never hides a recovery. */
export const TRACKS = ["copies", "changes", "allocations", "abandoned"] as const;
export type Track = (typeof TRACKS)[number];

const TRACK_OF: Readonly<Record<MarkKind, Track>> = {
  copy: "copies",
  accumulation: "copies",
  load: "changes",
  reorganization: "changes",
  recovery: "changes",
  backout: "changes",
  allocation: "allocations",
  abandoned: "abandoned",
};

/** How wide a cluster is drawn: a sliver, or a glyph that grows with the digits of its count. */
function pixelsOf(track: Track, count: number): number {
  if (track === "allocations" || track === "abandoned") return 4;
  return count < 2 ? 19 : count < 10 ? 28 : 41;
}

const MARKS_PER_PAGE = 20;
const NAMES_SHOWN = 12;

/** Times are microseconds since 1970. An end of null means that it still lasts. */
export interface Interval {
  readonly from: number;
  readonly to: number | null;
}

/** One mark, or several that are too close to tell apart. */
export interface Cluster extends Interval {
  readonly track: Track;
  /** The start of the last mark. With `from`, it names the cluster for `timelineMarks`. */
  readonly lastFrom: number;
  readonly count: number;
  readonly kinds: Partial<Record<MarkKind, number>>;
  /** How many of them RECON no longer has. */
  readonly dropped: number;
  /** Of the first. */
  readonly title: string;
  readonly note?: string;
}

export interface Mark extends Interval, Omit<Entry, "shares"> {
  readonly names: readonly string[];
  readonly moreNames: number;
  /** What took it out of RECON. */
  readonly dropped?: string;
}

interface Seen {
  readonly entry: Entry;
  readonly shares: readonly Share[];
  readonly from: number;
  readonly to: number;
}

export const endOrNull = (to: number): number | null => (to === Infinity ? null : to);

/** The entries of databases, or of one partition, in the order in which they began. */
export function seenIn(index: TimelineIndex, dbs: readonly string[], partition?: string): Seen[] {
  return dbs
    .flatMap((db) => index.entries.byDatabase.get(db) ?? [])
    .flatMap((entry) => {
      const shares = entry.shares.filter((share) => !partition || share.partition === partition);
      const from = shares.reduce((least, share) => Math.min(least, share.from), Infinity);
      // Records written a microsecond apart are one instant, and do not add up to a span.
      const lasting = shares.filter((share) => share.to > share.from);
      const to = lasting.reduce((most, share) => Math.max(most, share.to), from);
      return shares.length > 0 ? { entry, shares, from, to } : [];
    })
    .sort((a, b) => a.from - b.from);
}

const droppedBy = ({ shares }: Seen) =>
  shares.every(({ dropped }) => dropped) ? shares[0]?.dropped : undefined;

/** A mark joins the cluster that would cover it, so the width bounds the answer. */
export function clustersOf(seen: readonly Seen[], from: number, to: number, pixelMicros: number) {
  return TRACKS.flatMap((track): Cluster[] => {
    const groups: Seen[][] = [];
    let anchor = -Infinity;
    for (const mark of seen) {
      if (TRACK_OF[mark.entry.kind] !== track || mark.to < from || mark.from > to) continue;
      const start = Math.max(mark.from, from);
      if (start - anchor >= pixelsOf(track, groups.at(-1)?.length ?? 0) * pixelMicros) {
        groups.push([]);
        anchor = start;
      }
      groups.at(-1)?.push(mark);
    }
    return groups.map((group) => clusterOf(track, group));
  });
}

function clusterOf(track: Track, group: readonly Seen[]): Cluster {
  const [first, last] = [group[0], group.at(-1)] as [Seen, Seen];
  const kinds: Cluster["kinds"] = {};
  for (const { entry } of group) kinds[entry.kind] = (kinds[entry.kind] ?? 0) + 1;
  return {
    track,
    from: first.from,
    to: endOrNull(group.reduce((most, { to }) => Math.max(most, to), first.from)),
    lastFrom: last.from,
    count: group.length,
    kinds,
    dropped: group.filter(droppedBy).length,
    title: first.entry.title,
    note: first.entry.note,
  };
}

export interface MarksQuery {
  readonly db: string;
  readonly partition?: string;
  readonly track: Track;
  /** The marks that start from here to `to`. */
  readonly from: number;
  readonly to: number;
  readonly offset?: number;
}

/** A page of the marks behind a cluster. */
export const timelineMarks = (
  site: Site,
  { db, partition, track, from, to, offset = 0 }: MarksQuery,
): Promise<{ total: number; pageSize: number; marks: Mark[] }> =>
  withIndex(site, (index) => {
    const found = seenIn(index, [db], partition).filter(
      (mark) => TRACK_OF[mark.entry.kind] === track && from <= mark.from && mark.from <= to,
    );
    const marks = found.slice(offset, offset + MARKS_PER_PAGE).map(markOf);
    return { total: found.length, pageSize: MARKS_PER_PAGE, marks };
  });

function markOf(seen: Seen): Mark {
  const { shares: _all, ...entry } = seen.entry;
  const names = [...new Set(seen.shares.flatMap(({ name, partition }) => name ?? partition ?? []))];
  return {
    ...entry,
    from: seen.from,
    to: endOrNull(seen.to),
    names: names.slice(0, NAMES_SHOWN),
    moreNames: Math.max(0, names.length - NAMES_SHOWN),
    dropped: droppedBy(seen),
  };
}
