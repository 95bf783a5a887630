import { AsyncLocalStorage } from "node:async_hooks";
import { inCommit } from "../../events/codec.js";
import { invariant, ReconlogError, refusal } from "../../events/errors.js";
import { type Event, isUpdate } from "../../events/event.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { jobId, jobNumber } from "../../projections/jobs/jobs.js";
import type { State } from "../../projections/state.js";
import { chain, timeAfter } from "../log/chain.js";
import type { Head } from "../log/event-log.js";
import { GroupCommit } from "../log/group-commit.js";
import { Checkpoints } from "./checkpoints.js";
import { DataSetFaults, isClosedDataSet } from "./data-set-faults.js";
import { Detour } from "./detour.js";
import { Draft } from "./draft.js";
import { lockHome } from "./lock.js";
import type { Site } from "./site.js";
import { DatabaseInUse, type Lock, type User, type Wait } from "./users.js";
import { type ReplayObserver, View } from "./view.js";

/** A chance to act under the lock before the log is replayed, and to watch the replay. */
export interface Startup {
  before?(): Promise<void>;
  observe?(view: View): ReplayObserver;
}

/** One of the many programs that share a server's writer. */
export interface Caller {
  readonly actor: string;
  /** Waits for a job to end, or rejects. One function serves one wait, however many jobs it spans. */
  patience(): Wait;
  commits: number;
}

/** Follows a request through every capability, none of which has to know that there is a server. */
export const callers = new AsyncLocalStorage<Caller>();

/**
 * The one writer of a home. Its view runs ahead of the log by the commits that are on their way to
 * the disk; nobody else sees those, since every reader builds its own view from the log.
 */
export class Writer {
  /** Rises whenever an event other than a segment update is committed. */
  revision = 0;
  /** The writer before this one died with its log open. */
  emergencyRestart = false;
  readonly checkpoints: Checkpoints;
  readonly faults: DataSetFaults;
  private readonly using = new Set<User>();
  /** For each database that updates must wait for, when they may go on. */
  private readonly holds = new Map<string, Promise<void>>();
  private readonly unheld = new Set<string>();
  /** For each database that a job has to itself, the lock. */
  private readonly exclusive = new Map<string, Lock>();
  private readonly queue: GroupCommit;
  private lastJobNumber = 0;
  private hasCommitted = false;
  private checkpointing: Promise<void> | undefined;
  private broken: { readonly cause: unknown } | undefined;

  private constructor(
    readonly site: Site,
    private readonly actor: string,
    readonly view: View,
    private readonly unlock: () => void,
  ) {
    this.queue = new GroupCommit(site.log);
    this.checkpoints = new Checkpoints(site, view);
    this.faults = new DataSetFaults(view, (events) => this.append(this.newJob("ioerror"), events));
  }

  static async open(site: Site, actor: string, startup: Startup = {}): Promise<Writer> {
    const unlock = lockHome(site, actor);
    try {
      await startup.before?.();
      return await Writer.start(site, actor, startup, unlock);
    } catch (error) {
      unlock();
      throw error;
    }
  }

  /** If the replay meets a damaged block, it starts again from an earlier snapshot. */
  private static async start(site: Site, actor: string, startup: Startup, unlock: () => void) {
    const { position } = await site.log.head();
    const options = { databases: "all", live: true, detour: new Detour() } as const;
    for (;;) {
      const view = await View.near(site, position, options);
      try {
        const writer = new Writer(site, actor, view, unlock);
        await writer.catchUp(startup.observe?.(view) ?? {});
        view.storage.faultHandler = writer.faults;
        return writer;
      } catch (error) {
        view.close();
        if (!view.metDamage) throw error;
      }
    }
  }

  /** Whose request is running. */
  get actorNow(): string {
    return callers.getStore()?.actor ?? this.actor;
  }

  get users(): Iterable<User> {
    return this.using;
  }

  /** Notes that a job relies on some definitions. Gives the function that ends that. */
  use(job: string, what: { psb: string } | { db: string }): () => void {
    const user = { ...what, job, actor: this.actorNow };
    this.using.add(user);
    return () => void this.using.delete(user);
  }

  get state(): State {
    return this.view.state;
  }

  newJob(kind: string): string {
    return jobId(kind, ++this.lastJobNumber);
  }

  /** The draft must be committed before anything else is: without an `await` in between. */
  draft(job: string): Draft {
    this.requireIntact();
    const { head } = this.view;
    return new Draft(job, head.position, timeAfter(head, this.site.clock.now()));
  }

  /**
   * Folds the events at once, and resolves when they are durable. Segment updates must have been
   * applied already. A closing event comes with the image that was `built` for it.
   */
  commit(draft: Draft, ...built: DatabaseImage[]): Promise<Head> {
    const { view } = this;
    invariant(draft.after === view.head.position, "nothing is committed while a draft is open");
    if (draft.events.length === 0) return this.settled();
    const caller = callers.getStore();
    if (caller) caller.commits++;
    const actor = this.actorNow;
    const commit = chain(view.head, draft.events, { now: draft.time, actor, job: draft.job });
    this.guard(() => {
      for (const [index, event] of draft.events.entries()) {
        if (isUpdate(event)) continue;
        const db = "db" in event.data ? event.data.db : undefined;
        view.fold(
          inCommit(event, commit, index),
          built.find(({ schema }) => schema.dbd.name === db),
        );
        this.revision++;
      }
    });
    view.passed(commit);
    this.hasCommitted = true;
    const { head } = view;
    // New data sets are saved at once, or looking at them would mean building them again. But
    // writers that are being held go first.
    const savesAtOnce = built.length > 0 && view.replacedDataSets && this.holds.size === 0;
    return this.queue.add(commit).then(() => {
      if (savesAtOnce) return this.checkpointInTurn().then(() => head);
      if (this.checkpoints.due) this.checkpointing ??= this.checkpointBeside(true);
      return head;
    });
  }

  /** Commits events that do not depend on their own times. */
  append(job: string, events: readonly Event[]): Promise<Head> {
    const draft = this.draft(job);
    draft.addAll(events);
    return this.commit(draft);
  }

  /** Resolves, with the head, when everything committed so far is durable. */
  async settled(): Promise<Head> {
    const { head } = this.view;
    await this.queue.settled();
    return head;
  }

  /** Resolves once a snapshot has the data sets that a takeover brought. */
  async checkpointed(): Promise<void> {
    await this.checkpointing;
    if (this.view.replacedDataSets) await this.checkpointInTurn();
  }

  /** Runs `work` while the job has the databases to itself. Other requests for them are refused. */
  async exclusively<T>(
    names: string | readonly string[],
    job: string,
    work: () => Promise<T>,
  ): Promise<T> {
    const databases = [names].flat();
    for (const db of databases) this.requireFree(db);
    let release = () => {};
    const ended = new Promise<void>((resolve) => (release = resolve));
    const lock: Lock = { holder: { job, actor: this.actorNow }, ended, waiters: new Set() };
    for (const db of databases) this.exclusive.set(db, lock);
    try {
      return await work();
    } finally {
      for (const db of databases) this.exclusive.delete(db);
      release();
    }
  }

  requireFree(db: string): void {
    this.requireIntact();
    const inUse = this.inUse(db);
    if (inUse) throw inUse;
  }

  inUse(db: string): DatabaseInUse | undefined {
    const lock = this.exclusive.get(db);
    return lock && new DatabaseInUse(db, lock);
  }

  /** Runs `work` while updates to the database wait. They are held, not failed. */
  async holding<T>(db: string, work: () => Promise<T>): Promise<T> {
    for (let hold = this.holdOn(db); hold; hold = this.holdOn(db)) await hold;
    let release = () => {};
    this.holds.set(db, new Promise((resolve) => (release = resolve)));
    try {
      return await work();
    } finally {
      this.holds.delete(db);
      release();
    }
  }

  /** Runs `work`, in which the updates of this job do not wait for holds. */
  pastHolds<T>(job: string, work: () => Promise<T>): Promise<T> {
    this.unheld.add(job);
    return work().finally(() => this.unheld.delete(job));
  }

  /** Resolves when the present hold ends, if there is one. Another may follow it. */
  holdOn(db: string, job = ""): Promise<void> | undefined {
    return this.unheld.has(job) ? undefined : this.holds.get(db);
  }

  /** The view can no longer be trusted. The log can, so the next writer starts from there. */
  break(cause: unknown): void {
    this.broken ??= { cause };
  }

  get intact(): boolean {
    return !this.broken && !this.queue.failure;
  }

  async close(): Promise<void> {
    try {
      await this.queue.settled().catch(() => {});
      while (this.checkpointing) await this.checkpointing;
      if (this.intact) await this.checkpoint();
      await this.faults.recorded;
    } catch (error) {
      // The log has the changes, so a snapshot that finds no room must not read as their refusal.
      const spared = error instanceof ReconlogError && error.code === "IO_ERROR";
      if (!spared || !this.hasCommitted) throw error;
    } finally {
      this.view.close();
      this.unlock();
    }
  }

  private requireIntact(): void {
    const failure = this.broken ?? this.queue.failure;
    if (!failure) return;
    const cause = failure.cause instanceof Error ? failure.cause.message : String(failure.cause);
    throw refusal("WRITER_FAILED", `an earlier write failed (${cause}); open the home again`);
  }

  private guard(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.break(error);
      throw error;
    }
  }

  private async catchUp(observer: ReplayObserver): Promise<void> {
    const { view, checkpoints } = this;
    view.observer = {
      ...observer,
      pause: async () => {
        if (checkpoints.due) await this.checkpoint();
        await observer.pause?.();
      },
    };
    await view.replayTo((await this.site.log.head()).position);
    view.observer = {};
    for (const id of Object.keys(view.state.jobs)) {
      this.lastJobNumber = Math.max(this.lastJobNumber, jobNumber(id));
    }
  }

  private async checkpointInTurn(): Promise<void> {
    while (this.checkpointing) await this.checkpointing;
    this.checkpointing = this.checkpointBeside(false);
    await this.checkpointing;
  }

  /** A `gradual` one writes what it can between other work, and only the rest at once. */
  private async checkpointBeside(gradual: boolean): Promise<void> {
    try {
      await (gradual ? this.checkpoints.prepare(() => this.intact) : undefined);
      if (this.intact) await this.checkpoint();
    } catch (error) {
      this.break(error);
    }
    this.checkpointing = undefined;
  }

  private async checkpoint(): Promise<void> {
    // A snapshot needs every data set. Until they are sound, the last one and the log stand in.
    if (this.view.storage.closed().size > 0) return;
    try {
      await this.checkpoints.take(this.queue.settled());
    } catch (error) {
      if (isClosedDataSet(error)) return;
      throw error;
    }
    await this.checkpoints.sweep();
  }
}
