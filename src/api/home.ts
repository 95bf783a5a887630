import { userInfo } from "node:os";
import { refusal } from "../../events/errors.js";
import { toHex } from "../../events/values.js";
import type { AuditResult } from "../audit/audit.js";
import { decideDefine } from "../catalog/define.js";
import { type CheckResult, checkImage } from "../check/check.js";
import { type CopyResult, takeImageCopy } from "../copy/image-copy.js";
import {
  type DatabaseReconReport,
  type ReconReport,
  reportRecon,
  reportReconOf,
} from "../dbrc/recon-state.js";
import { findRemoved, type RemovedRecord } from "../dbrc/removed.js";
import type { Difference, DiffOptions } from "../history/diff.js";
import type { EventQuery, LoggedEvent } from "../history/events.js";
import type { HistoryEntry, HistoryOptions } from "../history/record-history.js";
import { decided } from "../home/decision.js";
import { headAtMoment } from "../home/moment.js";
import type { OnProgress } from "../home/progress.js";
import { requireUnused } from "../home/users.js";
import { withView } from "../home/view.js";
import { requireWholeLog } from "../home/witness.js";
import { type IndexResult, rebuildIndexes, rebuildOutdated } from "../load/load.js";
import { verifyLog } from "../log/chain.js";
import type { AccumulationResult } from "../recovery/accumulate.js";
import type { BackoutOptions, BackoutResult } from "../recovery/backout.js";
import type { HealthOptions, HealthResult } from "../recovery/health.js";
import type { PlanReport } from "../recovery/plan-report.js";
import type { PointsResult } from "../recovery/points.js";
import type { RecoveryOptions, RecoveryResult } from "../recovery/recover.js";
import type { ShadowBuilder } from "../reorg/build-shadow.js";
import { withoutKnownRoutines } from "../routines/in-force.js";
import type { RegisteredRoutine } from "../routines/register.js";
import {
  type ListedRoutine,
  listRoutines,
  routineWithHash,
  trustRoutine,
} from "../routines/review.js";
import type { Simulation, SimulationOptions } from "../simulation/simulate.js";
import type { Sweep } from "../simulation/sweep.js";
import type { WorkloadOptions } from "../workload/workload.js";
import type { ReadOptions } from "./data.js";
import type { DeckOptions, DeckResult, ImportOptions, ImportResult } from "./dbrc.js";
import type { Definitions } from "./definitions.js";
import type { DliOptions, DliResult, Program, ProgramOptions } from "./dli.js";
import { bytesOf, type Input, nameOf } from "./input.js";
import { createSite, openSite, type SitePorts } from "./open-site.js";
import { HomePools } from "./pools.js";
import { imageIn, Session } from "./session.js";
import { buildOnWorker, otherCores } from "./threads.js";

export interface HomeOptions {
  /** Who the log says made each change. By default `$RECONLOG_ACTOR`, or else the OS user. */
  readonly actor?: string;
}

export interface DefineOptions {
  /** Whether to register each database in RECON under default names. True by default. */
  readonly register?: boolean;
  /** In hex: a partition for each, and a last one for all higher keys. */
  readonly highKeys?: readonly string[];
  /** The code page of the source, where it cannot be told from the bytes. */
  readonly encoding?: string;
}

/** Databases, partitions or data set groups. */
export type Names = string | readonly string[];

const listOf = (names: Names) => [names].flat().map((name) => name.toUpperCase());

interface Watched {
  readonly onProgress?: OnProgress;
}

/**
 * A home: one event log, and the RECON and databases that follow from it. Reading needs no lock.
 * The first change takes the home's one writer lock, which `close` gives back.
 */
export class Home extends HomePools {
  /** Adds DBDs and PSBs: all of them, or none. */
  async define(
    inputs: readonly Input[],
    { register = true, highKeys = [], encoding }: DefineOptions = {},
  ): Promise<Definitions & { readonly position: number }> {
    const { readSources } = await import("./definitions.js");
    const { sourced, definitions, warnings } = await readSources(inputs, encoding);
    return this.session.writing(async (writer) => {
      for (const { name } of definitions) writer.requireFree(name);
      const holdsData = (db: string) =>
        writer.view.images.has(db) && Object.values(writer.view.images.of(db).counts).some(Boolean);
      const command = { definitions: sourced, register, highKeys, holdsData };
      const events = decided(decideDefine(command, writer.state));
      for (const { type, data } of events) {
        if (type === "DatabaseDefined") writer.requireFree(data.db);
      }
      requireUnused(writer.state.catalog, writer.users, events);
      const job = writer.newJob("define");
      await writer.append(job, events);
      const built = await rebuildOutdated(
        writer,
        job,
        definitions.map(({ name }) => name),
      );
      const holding = withoutKnownRoutines(warnings, writer.state.catalog);
      return { position: built.position, definitions, warnings: [...holding, ...built.warnings] };
    });
  }

  /** Records an ES module as the routine of this name, and trusts it. This runs the module. */
  async registerRoutine(name: string, input: Input): Promise<RegisteredRoutine> {
    const { readRoutine, registerRoutine } = await import("../routines/register.js");
    const routine = await readRoutine(name.toUpperCase(), nameOf(input), await bytesOf(input));
    return this.session.writing((writer) => registerRoutine(writer, routine));
  }

  /** Every version of every routine in the log, oldest first. None of them runs. */
  routines({ at }: Pick<ReadOptions, "at"> = {}): Promise<ListedRoutine[]> {
    return withView(this.session.view(at), ({ site, state }) => listRoutines(site, state.catalog));
  }

  /** The version with this SHA-256. It does not run. */
  routine(hash: string): Promise<ListedRoutine> {
    return withView(this.session.view(undefined), ({ site, state }) =>
      routineWithHash(site, state.catalog, hash),
    );
  }

  /** Lets a version that somebody else registered run in this home, with this process's rights. */
  trustRoutine(hash: string): Promise<ListedRoutine> {
    return withView(this.session.view(undefined), ({ site, state }) =>
      trustRoutine(site, state.catalog, hash),
    );
  }

  /** Makes seeded inserts, replaces and deletes that fit the DBD. `signal` stops it between commits. */
  workload(
    db: string,
    { signal, ...options }: WorkloadOptions & { readonly signal?: AbortSignal } = {},
  ): Promise<{ readonly job: string; readonly position: number; readonly updates: number }> {
    return this.session.writing(async (writer) => {
      const job = writer.newJob("workload");
      const onProgress: OnProgress = (progress) => {
        options.onProgress?.(progress);
        if (!signal?.aborted || progress.done === progress.total) return;
        throw refusal("CANCELLED", `job ${job} was stopped; its ${progress.done} updates stand`);
      };
      const release = writer.use(job, { db: db.toUpperCase() });
      try {
        const { runWorkload } = await import("../workload/workload.js");
        const updates = await runWorkload(writer, job, db.toUpperCase(), {
          ...options,
          onProgress,
        });
        return { job, position: await this.session.endUpdates(writer, job), updates };
      } catch (error) {
        // A server does not close soon, and a log that stays open is no recovery point.
        if (writer.intact && writer.state.jobs[job]) await this.session.endUpdates(writer, job);
        throw error;
      } finally {
        release();
      }
    });
  }

  /** Schedules a PSB, so that a program can make DL/I calls through its PCBs. */
  async schedule(psb: string, options: ProgramOptions = {}): Promise<Program> {
    return (await import("./dli.js")).schedule(this.session, psb.toUpperCase(), options);
  }

  /** Runs a DFSDDLT0 deck through a PSB. */
  async dli(psb: string, deck: Input, options: DliOptions = {}): Promise<DliResult> {
    return (await import("./dli.js")).runDeck(this.session, psb.toUpperCase(), deck, options);
  }

  /** Takes an image copy of each data set. */
  copy(db: string, options: Watched & { partition?: string } = {}): Promise<CopyResult> {
    const partition = options.partition?.toUpperCase();
    return this.session.writing((writer) =>
      takeImageCopy(writer, db.toUpperCase(), { ...options, partition }),
    );
  }

  /** Builds a secondary index again from its database, or all of a database's. */
  rebuildIndexes(
    db: string,
    { copy, onProgress }: Watched & { copy?: boolean } = {},
  ): Promise<IndexResult> {
    return this.session.writing((writer) =>
      rebuildIndexes(writer, db.toUpperCase(), { copy, onProgress }),
    );
  }

  /** Condenses the logs since the last image copy of a database or a change accumulation group. */
  accumulate(name: string, { onProgress }: Watched = {}): Promise<AccumulationResult> {
    return this.session.writing(async (writer) => {
      const { accumulate } = await import("../recovery/accumulate.js");
      return accumulate(writer, name.toUpperCase(), onProgress);
    });
  }

  /** The inputs that `recover` would use. Rejects with the reasons and the nearest valid times. */
  async planRecovery(names: Names, options: RecoveryOptions = {}): Promise<PlanReport> {
    await this.session.catchUp();
    const { planOnly } = await import("../recovery/recover.js");
    return planOnly(this.session.site, listOf(names), options);
  }

  /** Restores and rolls forward, and keeps the result only if the log agrees with it. */
  recover(names: Names, options: RecoveryOptions = {}): Promise<RecoveryResult> {
    return this.session.writing(async (writer) => {
      const { recover } = await import("../recovery/recover.js");
      return recover(writer, listOf(names), options);
    });
  }

  /** Undoes a job's updates with compensating ones. */
  backOut(subject: string, { to, db }: BackoutOptions = {}): Promise<BackoutResult> {
    return this.session.writing(async (writer) => {
      const { backOut } = await import("../recovery/backout.js");
      const job = writer.newJob("backout");
      const done = await backOut(writer, job, subject.toLowerCase(), { to, db: db?.toUpperCase() });
      return { ...done, position: await this.session.endUpdates(writer, job) };
    });
  }

  /** The spans of time to which all of the databases can be recovered. */
  async points(names: Names, { pitr = false }: { pitr?: boolean } = {}): Promise<PointsResult> {
    await this.session.catchUp();
    const { recoveryPoints } = await import("../recovery/points.js");
    return recoveryPoints(this.session.site, listOf(names), pitr);
  }

  /** What endangers recovery now. */
  async health(options: HealthOptions = {}): Promise<HealthResult> {
    await this.session.catchUp();
    const { health } = await import("../recovery/health.js");
    return health(this.session.site, options);
  }

  /** Rehearses a recovery with some inputs gone, and leaves the home as it is. */
  async simulate(names: Names, options: SimulationOptions = {}): Promise<Simulation> {
    await this.session.catchUp(options.onProgress);
    const { Sandbox } = await import("../simulation/simulate.js");
    return Sandbox.use(this.session.site, listOf(names), options, (sandbox) =>
      sandbox.simulate(sandbox.resolve(options)),
    );
  }

  /** Rehearses the loss of each copy, accumulation and log in turn. */
  async sweep(names: Names, options: SimulationOptions = {}): Promise<Sweep> {
    await this.session.catchUp(options.onProgress);
    const { Sandbox } = await import("../simulation/simulate.js");
    const { sweep } = await import("../simulation/sweep.js");
    return Sandbox.use(
      this.session.site,
      listOf(names),
      { ...options, onProgress: undefined },
      (sandbox) => sweep(sandbox, sandbox.resolve(options), options.onProgress),
    );
  }

  /** Drops every projection and replays the log. */
  async rebuild({ onProgress }: Watched = {}): Promise<{ readonly position: number }> {
    const { rebuilding } = await import("../home/rebuild.js");
    await this.session.releaseWriter();
    const writer = await this.session.writer(rebuilding(this.session.site, onProgress));
    const { position } = await writer.settled();
    await this.session.releaseWriter();
    return { position };
  }

  /** Checks every pointer, and gives the space statistics and both digests. */
  check(
    db: string,
    { at, onProgress }: Watched & Pick<ReadOptions, "at"> = {},
  ): Promise<CheckResult> {
    const name = db.toUpperCase();
    return withView(this.session.familyView(at, name, { asStored: true }), (view) =>
      checkImage(imageIn(view, name, at), view, onProgress, otherCores(view.site, "inspectStores")),
    );
  }

  /** All of RECON. */
  recon({ at }: Pick<ReadOptions, "at"> = {}): Promise<ReconReport> {
    return withView(this.session.view(at), ({ state, head }) => reportRecon(state, head.position));
  }

  /** What RECON holds of one database. */
  reconOf(db: string, { at }: Pick<ReadOptions, "at"> = {}): Promise<DatabaseReconReport> {
    return withView(this.session.view(at), ({ state, head }) =>
      reportReconOf(state, head.position, db.toUpperCase()),
    );
  }

  /** Runs a deck of DBRC commands. With `at`, its LIST and GENJCL commands against the past. */
  async dbrc(input: Input, options: DeckOptions = {}): Promise<DeckResult> {
    await this.session.catchUp();
    return (await import("./dbrc.js")).runDeck(this.session, input, options);
  }

  /** Adds the records of a LIST.RECON listing to RECON. */
  async importRecon(input: Input, options: ImportOptions = {}): Promise<ImportResult> {
    return (await import("./dbrc.js")).importListing(this.session, input, options);
  }

  /** The records that RECON no longer has, and what removed each. */
  async removedRecords({ db, at }: { db?: string; at?: string } = {}): Promise<RemovedRecord[]> {
    const { site } = this.session;
    return findRemoved(site.log, await headAtMoment(site, at), db?.toUpperCase());
  }

  /** What differs between two moments, by field. */
  async *diff(db: string, options: DiffOptions): AsyncIterable<Difference> {
    const { diff } = await import("../history/diff.js");
    yield* diff(this.session.site, db.toUpperCase(), options);
  }

  /** The life of the record with this root key. */
  async *history(
    db: string,
    key: string | Uint8Array,
    options: HistoryOptions = {},
  ): AsyncIterable<HistoryEntry> {
    const { recordHistory } = await import("../history/record-history.js");
    yield* recordHistory(this.session.site, db.toUpperCase(), key, options);
  }

  /** Derives each reorganization again, of one database or one job or all, and judges it. */
  async audit(subject?: string, options: Watched = {}): Promise<AuditResult> {
    await this.session.catchUp(options.onProgress);
    return (await import("../audit/audit.js")).audit(this.session.site, subject, options);
  }

  /** The log's events, in order. */
  async *events(query: EventQuery = {}): AsyncIterable<LoggedEvent> {
    const { queryEvents } = await import("../history/events.js");
    yield* queryEvents(this.session.site, query);
  }

  /**
   * Checks the whole hash chain. Rejects with `LOG_DAMAGED`, naming the place, if it is broken, or if
   * it lacks `head`: a hash that an earlier call gave.
   */
  async verifyLog({
    head,
  }: {
    readonly head?: string;
  } = {}): Promise<{ readonly position: number; readonly hash: string }> {
    const { position, hash } = await verifyLog(this.session.site.log, head);
    await requireWholeLog(this.session.site);
    return { position, hash: toHex(hash) };
  }

  /** Waits for work in progress, closes the update log in RECON, and gives up the lock. */
  close(): Promise<void> {
    return this.session.close();
  }
}

/** @internal */
export function defaultActor(): string {
  try {
    return process.env.RECONLOG_ACTOR || userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `uid ${process.getuid?.()}`;
  }
}

/** @internal Opens a home on other ports than the real ones. */
export function openHomeOn(
  directory: string,
  {
    actor,
    builder = buildOnWorker,
    ...ports
  }: HomeOptions & SitePorts & { builder?: ShadowBuilder },
): Home {
  return new Home(new Session(openSite(directory, ports), actor || defaultActor()), builder);
}

export async function openHome(directory: string, { actor }: HomeOptions = {}): Promise<Home> {
  return openHomeOn(directory, { actor });
}

/** Creates a home and opens it. It has an empty log of its own, or shares the one at the URL `log`. */
export async function createHome(
  directory: string,
  { log, ...options }: HomeOptions & { readonly log?: string } = {},
): Promise<Home> {
  await createSite(directory, { url: log });
  return openHome(directory, options);
}
