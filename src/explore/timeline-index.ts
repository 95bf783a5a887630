import { ReconlogError } from "../../events/errors.js";
import { isUpdate, type Recorded } from "../../events/event.js";
import { allDataSets } from "../../projections/recon/queries.js";
import { evolve, initialState } from "../../projections/state.js";
import type { Site } from "../home/site.js";
import { ChainReader, ORIGIN, sameHash } from "../log/chain.js";
import type { Head } from "../log/event-log.js";
import { Assets } from "../recovery/assets.js";
import { spansOf } from "../recovery/points.js";
import type { Span } from "../recovery/spans.js";
import { Activity } from "./timeline-activity.js";
import { Entries } from "./timeline-entries.js";
import { foldJobs } from "./timeline-jobs.js";
import { foldRecords } from "./timeline-records.js";

/** What the timeline needs of a whole log. It is built once, and extended as the log grows. */
export class TimelineIndex {
  head: Head = ORIGIN;
  firstTime: number | undefined;
  readonly state = initialState();
  readonly entries = new Entries(this.state);
  readonly activity = new Map<string, Activity>();
  private readonly loads = new Map<number, Recorded<"LoadStarted">>();
  private readonly spans = new Map<string, Span[]>();
  private files: { readonly sizes: string; readonly assets: Assets } | undefined;

  async extend(site: Site): Promise<void> {
    const { position } = await site.log.head();
    const reader = new ChainReader(this.head);
    for await (const batch of site.log.read(this.head.position, position))
      for (const commit of batch) this.fold(reader.eventsOf(commit));
    this.head = reader.head;
    this.noticeFiles(site);
  }

  /** What `points` gives, or nothing for a name that RECON cannot recover. */
  recoverable(name: string, pitr: boolean): Span[] {
    const key = `${name} ${pitr}`;
    const spans = this.spans.get(key) ?? this.plan(name, pitr);
    this.spans.set(key, spans);
    return spans;
  }

  get assets(): Assets {
    return this.files?.assets as Assets;
  }

  private plan(name: string, pitr: boolean): Span[] {
    try {
      return spansOf(this.state, [name], pitr, this.assets.unavailable);
    } catch (error) {
      const unknown = ["NOT_REGISTERED", "UNKNOWN_DATABASE"];
      if (error instanceof ReconlogError && unknown.includes(error.code)) return [];
      throw error;
    }
  }

  /** Reading every copy takes too long for each question, so a verdict lasts while the sizes do. */
  private noticeFiles(site: Site): void {
    const { recon } = this.state;
    const assets = new Assets(site);
    const sizes = [
      ...allDataSets(recon).flatMap(({ imageCopies }) =>
        imageCopies.flatMap((copy) => (copy.content ? [copy, copy.duplicate ?? copy] : [])),
      ),
      ...Object.values(recon.accumulationGroups).flatMap(({ runs }) =>
        runs.filter(({ sha256 }) => sha256),
      ),
    ]
      .map(({ dsn }) => site.files.size(assets.pathOf(dsn)))
      .join();
    if (sizes === this.files?.sizes) return;
    this.files = { sizes, assets };
    this.spans.clear();
  }

  private fold(commit: readonly Recorded[]): void {
    this.firstTime ??= commit[0]?.time;
    let started = false;
    for (const event of commit) {
      if (isUpdate(event)) {
        const { db } = event.data;
        if (!this.activity.has(db)) this.activity.set(db, new Activity());
        this.activity.get(db)?.add(event.time);
        continue;
      }
      if (!started) this.entries.startCommit(commit[0] as Recorded, commit.at(-1) as Recorded);
      started = true;
      foldRecords(this.entries, event, commit);
      foldJobs(this.entries, event, this.loads);
      evolve(this.state, event);
      this.spans.clear();
    }
  }
}

/** A thread serves one home, so one index is kept. */
let kept: { readonly home: string; readonly index: TimelineIndex } | undefined;
let turn: Promise<unknown> = Promise.resolve();

/** Runs `work` on the index as of now. Questions take turns, since each may extend it. */
export function withIndex<T>(site: Site, work: (index: TimelineIndex) => T): Promise<T> {
  const answer = turn.then(async () => work(await currentIndex(site)));
  turn = answer.catch(() => {});
  return answer;
}

async function currentIndex(site: Site): Promise<TimelineIndex> {
  const home = site.paths.copies;
  const earlier = kept?.home === home ? kept.index : undefined;
  // An index that fails half-way through a batch must not be extended again.
  kept = undefined;
  const inLog = earlier && (await site.log.headAt({ position: earlier.head.position }));
  const index = inLog && sameHash(inLog.hash, earlier.head.hash) ? earlier : new TimelineIndex();
  await index.extend(site);
  kept = { home, index };
  return index;
}
