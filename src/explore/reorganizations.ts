/** The online reorganizations that have ended, as their own events tell them. */
import type { Recorded } from "../../events/event.js";
import type { SpaceStatistics } from "../../events/layout.js";
import type { Restructuring } from "../../events/reorganization-events.js";
import { asPosition, toHex } from "../../events/values.js";
import type { JobRecord } from "../../projections/jobs/jobs.js";
import { formatIsoTime } from "../formats/ims-time.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { ChainReader, headOf } from "../log/chain.js";

export interface FinishedReorganization {
  readonly job: string;
  readonly db: string;
  readonly partitions: readonly string[];
  readonly restructuring?: Restructuring["kind"];
  readonly actor: string;
  /** Only `reorganized` changed the data sets. */
  readonly outcome: "reorganized" | "rehearsed" | "cancelled" | "backed out" | "failed";
  /** Why it did not take over. */
  readonly failure?: { readonly code: string; readonly reason: string };
  readonly started: string;
  readonly ended: string;
  /** Just before the job's first event, and at its last. */
  readonly positions: { readonly before: number; readonly after: number };
  /** The takeover's commit: `before` is the original's last moment, and `after` the shadow's first. */
  readonly takeover?: { readonly time: string; readonly before: number; readonly after: number };
  readonly captured?: number;
  readonly applied?: number;
  /** The longest that writers were held. */
  readonly pauseMs?: number;
  /** The original when capture started, and the shadow once it was reloaded. */
  readonly before?: SpaceStatistics;
  readonly after?: SpaceStatistics;
}

export interface FinishedReorganizations {
  /** Newest first. */
  readonly reorganizations: readonly FinishedReorganization[];
  /** Older ones are left out. */
  readonly more: boolean;
}

const MOST_LISTED = 200;
const MOST_KEPT = 10_000;

const OUTCOMES: Readonly<Record<string, FinishedReorganization["outcome"]>> = {
  REHEARSED: "rehearsed",
  CANCELLED: "cancelled",
  BACKED_OUT: "backed out",
};

/** By the hash of the job's last commit, which vouches for all of the job. */
const kept = new Map<string, FinishedReorganization | undefined>();

export async function finishedReorganizations(
  site: Site,
  { db, limit = MOST_LISTED }: { readonly db?: string; readonly limit?: number },
): Promise<FinishedReorganizations> {
  const { position } = await site.log.head();
  const jobs = await withView(View.at(site, position, { databases: [] }), ({ state }) =>
    Object.entries(state.jobs)
      .filter(([job]) => job.startsWith("reorg-") && !state.reorganizations[job])
      .sort(([, a], [, b]) => b.last - a.last),
  );
  const reorganizations: FinishedReorganization[] = [];
  for (const [job, span] of jobs) {
    const key = toHex((await site.log.headAt({ position: span.last })).hash);
    if (kept.size >= MOST_KEPT) kept.clear();
    if (!kept.has(key)) kept.set(key, summarize(await commitsOf(site, job, span)));
    const found = kept.get(key);
    if (!found || (db !== undefined && found.db !== db.toUpperCase())) continue;
    if (reorganizations.length === Math.min(limit, MOST_LISTED))
      return { reorganizations, more: true };
    reorganizations.push(found);
  }
  return { reorganizations, more: false };
}

/** The updates that lie between the job's commits may be millions, and are not decoded. */
async function commitsOf({ log }: Site, job: string, { first, last }: JobRecord) {
  const reader = new ChainReader(await log.headAt({ position: asPosition(first - 1) }));
  const commits: Recorded[][] = [];
  for await (const batch of log.read(reader.head.position, last)) {
    for (const commit of batch) {
      if (commit.job === job) commits.push(reader.eventsOf(commit));
      else reader.head = headOf(commit);
    }
  }
  return commits;
}

function summarize(commits: readonly Recorded[][]): FinishedReorganization | undefined {
  const events = commits.flat();
  const start = events.find((event) => event.type === "ReorganizationStarted");
  const last = events.at(-1);
  if (!start || !last) return undefined;
  const { db, layouts, restructuring } = start.data;
  // A logical group's job has one of some events for each of its databases.
  const own = <Type extends Recorded["type"]>(type: Type) =>
    events.findLast(
      (event): event is Extract<Recorded, { type: Type }> =>
        event.type === type && "db" in event.data && event.data.db === db,
    );
  const [shadow, committed] = [own("ShadowReorganized")?.data, own("TakeoverCommitted")];
  const compared = (own("TakeoverStarted") ?? own("TakeoverDelayed"))?.data;
  const abandoned = own("ReorganizationAbandoned")?.data;
  const takeover = committed && commits.find((commit) => commit.includes(committed));
  return {
    job: start.job,
    db,
    partitions: layouts.flatMap(({ partition }) => partition?.name ?? []),
    restructuring: restructuring?.kind,
    actor: start.actor,
    outcome: abandoned ? (OUTCOMES[abandoned.code] ?? "failed") : "reorganized",
    failure: abandoned && { code: abandoned.code, reason: abandoned.reason },
    started: formatIsoTime(start.time),
    ended: formatIsoTime(last.time),
    positions: { before: (events[0] as Recorded).position - 1, after: last.position },
    takeover: takeover && {
      time: formatIsoTime(committed.time),
      before: (takeover[0] as Recorded).position - 1,
      after: (takeover.at(-1) as Recorded).position,
    },
    captured: compared?.captured,
    applied: compared?.applied,
    pauseMs: own("ReorganizationCompleted")?.data.pauseMs,
    before: shadow?.before,
    after: shadow?.after,
  };
}
