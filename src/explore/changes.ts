/** Pages of the difference between two moments and of a record's history. */
import { asPosition, toHex } from "../../events/values.js";
import { readingNow } from "../catalog/map.js";
import { diff } from "../history/diff.js";
import { type HistoryEntry, recordHistory } from "../history/record-history.js";
import type { SegmentChange } from "../history/segment-change.js";
import type { Attribution } from "../history/timeline.js";
import { headAtMoment } from "../home/moment.js";
import type { Site } from "../home/site.js";
import { headOf, sameHash } from "../log/chain.js";
import type { Head } from "../log/event-log.js";

const PAGE = { differences: 25, entries: 20 };
/** How many items one pass over the log leaves for the pages that follow. */
const WINDOW = 1000;
const MOST = { windows: 16, fields: 12, characters: 200, differencesInEntry: 4 };
/** Less than the command's, which has to finish; here the first window is what counts. */
const BATCH = { segments: 20_000, keys: 20_000 };

function remember<T>(windows: Map<string, T>, id: string, window: T): T {
  windows.delete(id);
  windows.set(id, window);
  for (const oldest of [...windows.keys()].slice(0, -MOST.windows)) windows.delete(oldest);
  return window;
}

/** A new copybook changes how the past reads. */
const subjectOf = async (site: Site, db: string) =>
  JSON.stringify([site.paths.dataSets, db, await readingNow(site, db)]);

const clip = (text: string | undefined) =>
  text && text.length > MOST.characters ? `${text.slice(0, MOST.characters)}…` : (text ?? null);

/** Fields, and then the changed bytes that no field covers, by their position from 1. */
function brief({ path, fields, bytes }: Pick<SegmentChange, "path" | "fields" | "bytes">) {
  const marked = (hex: string) => `X'${hex.toUpperCase()}'`;
  const all = [
    ...Object.entries(fields).map(([name, sides]) => ({ name, ...sides })),
    ...bytes.map(({ offset, before, after }) => ({
      name: `byte ${offset + 1}`,
      before: marked(before),
      after: marked(after),
    })),
  ];
  return {
    path,
    fields: all
      .slice(0, MOST.fields)
      .map(({ name, before, after }) => ({ name, before: clip(before), after: clip(after) })),
    moreFields: Math.max(0, all.length - MOST.fields),
  };
}

export type BriefChange = ReturnType<typeof brief> & { readonly change: string };

const stamp = ({ position, time, actor, job }: Attribution) => ({ position, time, actor, job });

const differenceWindows = new Map<
  string,
  { rows: (BriefChange & Attribution)[]; ended: boolean }
>();

export interface DifferencePage {
  readonly first: number;
  readonly size: number;
  /** Unless `counted`, there are more than this. */
  readonly total: number;
  readonly counted: boolean;
  readonly rows: readonly (BriefChange & Attribution)[];
}

export async function differencePage(
  site: Site,
  query: { db: string; from: string; to?: string | undefined; first?: number | undefined },
): Promise<DifferencePage> {
  const { db, from, to, first: wanted = 0 } = query;
  const size = PAGE.differences;
  const first = wanted - (wanted % size);
  const start = first - (first % WINDOW);
  const [earlier, later] = [await headAtMoment(site, from), await headAtMoment(site, to)];
  const id = `${await subjectOf(site, db)} ${from} ${toHex(earlier.hash)} ${toHex(later.hash)} ${start}`;
  let window = differenceWindows.get(id);
  if (!window) {
    window = { rows: [], ended: true };
    let met = 0;
    for await (const each of diff(site, db, { from, to: to ?? `@${later.position}` }, BATCH)) {
      if (met++ < start) continue;
      window.ended = window.rows.length < WINDOW;
      if (!window.ended) break;
      window.rows.push({ change: each.change, ...brief(each), ...stamp(each) });
    }
  }
  const { rows, ended } = remember(differenceWindows, id, window);
  // The moments may have moved since the page was turned.
  if (first > 0 && first >= start + rows.length) return differencePage(site, { db, from, to });
  return {
    first,
    size,
    total: start + rows.length,
    counted: ended,
    rows: rows.slice(first - start, first - start + size),
  };
}

function briefEntry(entry: HistoryEntry) {
  const whole = "differences" in entry;
  const changes = whole ? entry.differences : [entry];
  return {
    ...stamp(entry),
    change: entry.change,
    /** Of a load or a recovery: how many segments the record had afterwards. */
    segments: whole ? entry.segments : null,
    /** Of a delete: how many went with it. */
    dependents: whole ? 0 : (entry.dependents ?? 0),
    changes: changes
      .slice(0, MOST.differencesInEntry)
      .map((each): BriefChange => ({ change: each.change, ...brief(each) })),
    moreChanges: Math.max(0, changes.length - MOST.differencesInEntry),
  };
}

interface HistoryWindow {
  readonly head: Head;
  /** The latest entries, oldest first, and how many there are in all. */
  readonly entries: readonly ReturnType<typeof briefEntry>[];
  readonly total: number;
}

const historyWindows = new Map<string, HistoryWindow>();

/** The whole history, newest first, so that it leads both ways from any moment. */
export async function historyPage(
  site: Site,
  { db, key, first: wanted = 0 }: { db: string; key: string; first?: number | undefined },
) {
  const size = PAGE.entries;
  const first = wanted - (wanted % size);
  const id = `${await subjectOf(site, db)} ${key}`;
  const head = await site.log.head();
  const known = historyWindows.get(id);
  const holds =
    known &&
    sameHash((await site.log.headAt({ position: known.head.position })).hash, known.head.hash);
  const read = (from: number) =>
    recordHistory(site, db, key, { from: `@${from}`, to: `@${head.position}` });

  const entries = holds ? [...known.entries] : [];
  let total = holds ? known.total : 0;
  if (!holds || known.head.position < head.position) {
    for await (const entry of read(holds ? known.head.position : 0)) {
      total++;
      if (entries.push(briefEntry(entry)) > WINDOW) entries.shift();
    }
  }
  remember(historyWindows, id, { head, entries, total });

  let page = entries.toReversed().slice(first, first + size);
  if (first >= WINDOW && first < total) {
    page = [];
    let newer = total;
    for await (const entry of read(0)) {
      if (--newer < first + size) page.unshift(briefEntry(entry));
      if (newer === first) break;
    }
  }
  const rows = [];
  for (const entry of page) rows.push({ ...entry, moment: await commitEnd(site, entry.position) });
  return { first, size, total, rows };
}

/** A moment inside a commit stands for the one before it, where the change has not happened yet. */
async function commitEnd({ log }: Site, position: number): Promise<number> {
  const { position: last } = await log.head();
  for (let reach = 1; ; reach *= 8) {
    const through = asPosition(Math.min(last, position + reach - 1));
    for await (const [commit] of log.read(asPosition(position - 1), through)) {
      if (commit) return headOf(commit).position;
    }
    if (through === last) return last;
  }
}
