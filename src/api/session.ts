import { ReconlogError, refusal } from "../../events/errors.js";
import { familyOf } from "../../projections/catalog/relations.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { storedDbd } from "../catalog/lookup.js";
import { placeStagedCopies } from "../copy/staged-copies.js";
import { closeLog, openLog } from "../dbrc/logging.js";
import { type Detour, resuming } from "../home/detour.js";
import { headAtMoment } from "../home/moment.js";
import type { OnProgress } from "../home/progress.js";
import type { Site } from "../home/site.js";
import { DatabaseInUse } from "../home/users.js";
import { View, type ViewOptions, withView } from "../home/view.js";
import { type Caller, callers, type Startup, Writer } from "../home/writer.js";
import type { Head } from "../log/event-log.js";
import { exitsOf } from "../routines/user-exits.js";

/** One program's use of a home: views to read it by, and the writer from the first change on. */
export class Session {
  private opening: Promise<Writer> | undefined;
  /** By actor, so that backing out one client of a server leaves the others alone. */
  private readonly updateJobs = new Map<string, string>();
  private readonly work = new Set<Promise<unknown>>();
  /** How much of the work has been given the writer, which cannot be replaced under it. */
  private running = 0;
  private turns: Promise<unknown> = Promise.resolve();
  /** Where the log ended when the writer was opened. */
  private openedAt = 0;
  private closed = false;

  constructor(
    readonly site: Site,
    private readonly actor: string,
    /** Why every change is refused, if it is. */
    private readonly readOnly?: ReconlogError,
  ) {}

  /** Runs `work` with the writer. Closing the session waits for it. */
  async writing<T>(work: (writer: Writer) => Promise<T>): Promise<T> {
    const running = this.writer().then((writer) => {
      this.running++;
      return patiently(() => work(writer)).finally(() => this.running--);
    });
    this.work.add(running);
    try {
      return await running;
    } finally {
      this.work.delete(running);
    }
  }

  /** Runs `work` for a client of a server: under its name, and waiting where others are refused. */
  onBehalfOf<T>(caller: Omit<Caller, "commits">, work: () => T): T {
    return callers.run({ ...caller, commits: 0 }, work);
  }

  writer(startup?: Startup): Promise<Writer> {
    this.requireOpen();
    if (this.readOnly) return Promise.reject(this.readOnly);
    if (!this.site.sharedLog) return this.take(() => this.openWriter(startup));
    return this.inTurn(async () => {
      const { afterCatchUps } = await import("../home/catch-up.js");
      await this.dropStaleWriter();
      return this.take(() => afterCatchUps(this.site, () => this.openWriter(startup)));
    });
  }

  /** Builds what follows from other homes' commits, image copies included. It appends nothing. */
  async catchUp(onProgress?: OnProgress): Promise<void> {
    this.requireOpen();
    if (!this.site.sharedLog) return;
    await this.inTurn(async () => {
      const { catchUp } = await import("../home/catch-up.js");
      await this.dropStaleWriter();
      if (!this.opening) await catchUp(this.site, onProgress);
    });
  }

  /** The writer, if this session has taken it. */
  async writerIfOpen(): Promise<Writer | undefined> {
    return this.opening?.catch(() => undefined);
  }

  /** The job of the updates that a program makes one call at a time. */
  jobForUpdates(writer: Writer): string {
    const actor = writer.actorNow;
    const job = this.updateJobs.get(actor) ?? writer.newJob("update");
    this.updateJobs.set(actor, job);
    return job;
  }

  /** Ends the writer's allocations and log, under the job that used them last. */
  async endUpdates(writer: Writer, job: string): Promise<number> {
    const draft = writer.draft(job);
    closeLog(draft, writer.state.recon);
    return (await writer.commit(draft)).position;
  }

  /** The caller closes the view. */
  async view(at: string | undefined, databases: readonly string[] | "all" = []): Promise<View> {
    this.requireOpen();
    return View.at(this.site, (await headAtMoment(this.site, at)).position, { databases });
  }

  /** A view of a database and of all that its pointers lead to. The caller closes it. */
  async familyView(
    at: string | undefined,
    db: string,
    options: Pick<ViewOptions, "asStored"> = {},
  ): Promise<View> {
    const { position, family } = await withView(this.view(at), ({ head, state }) => ({
      position: head.position,
      family: familyOf(state.catalog, db),
    }));
    return View.at(this.site, position, { ...options, databases: family });
  }

  /** Yields from `read` with a database as it was at a moment, and without a break at damaged blocks. */
  reading<T>(
    db: string,
    at: string | undefined,
    read: (image: DatabaseImage, view: View) => Iterable<T> | Promise<Iterable<T>>,
  ): AsyncGenerator<T> {
    let moment: Promise<Head> | undefined;
    const open = async (detour: Detour) => {
      this.requireOpen();
      moment ??= headAtMoment(this.site, at);
      return View.at(this.site, (await moment).position, { databases: [db], detour });
    };
    return resuming(async function* (detour) {
      const view = await open(detour);
      try {
        yield* await read(imageIn(view, db, at), view);
      } finally {
        view.close();
      }
    });
  }

  /** Gives up the lock. The next change takes it again. */
  async releaseWriter(): Promise<void> {
    while (this.work.size > 0) await Promise.allSettled(this.work);
    if (this.site.sharedLog) await this.turns;
    const writer = await this.writerIfOpen();
    this.opening = undefined;
    try {
      // A log that this writer has not touched may be open on another node.
      const wrote = writer?.intact && writer.view.head.position > this.openedAt;
      if (wrote && openLog(writer.state.recon)) {
        await this.endUpdates(writer, this.jobForUpdates(writer));
      }
    } catch (error) {
      // The node that got there first closed the log before it began.
      const overtaken = error instanceof ReconlogError && error.code === "WRONG_EXPECTED_POSITION";
      if (!overtaken) throw error;
    } finally {
      this.updateJobs.clear();
      await writer?.close();
    }
  }

  async close(): Promise<void> {
    if (this.closed) return;
    try {
      await this.releaseWriter();
    } finally {
      this.closed = true;
      exitsOf(this.site)?.run("INITTERM", "termination");
      await this.site.log.close();
    }
  }

  private take(open: () => Promise<Writer>): Promise<Writer> {
    this.opening ??= open().catch((error) => {
      this.opening = undefined;
      throw error;
    });
    return this.opening;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const turn = this.turns.then(work);
    this.turns = turn.catch(() => {});
    return turn;
  }

  /** Closes a writer that has failed or that another node has overtaken, unless it is at work. */
  private async dropStaleWriter(): Promise<void> {
    const writer = await this.writerIfOpen();
    if (!writer || this.running > 0) return;
    const { position } = await this.site.log.head();
    if (this.running > 0 || (writer.intact && position <= writer.view.head.position)) return;
    this.opening = undefined;
    this.updateJobs.clear();
    // A feed that waits for input still has this writer.
    await writer.close().finally(() => writer.break("another node has written since"));
  }

  private async openWriter(startup?: Startup): Promise<Writer> {
    const { sharedLog } = this.site;
    const usual = sharedLog ? (await import("../home/catch-up.js")).restoringFiles() : undefined;
    const writer = await Writer.open(this.site, this.actor, startup ?? usual);
    this.openedAt = writer.view.head.position;
    try {
      placeStagedCopies(this.site, writer.state);
      // A rebuild concerns one home, and must not get in the way of a node that is writing.
      if (sharedLog && startup) return writer;
      // A writer that died left its log open. Closing it is what an emergency restart does.
      writer.emergencyRestart = openLog(writer.state.recon) !== undefined;
      if (writer.emergencyRestart) await this.endUpdates(writer, writer.newJob("restart"));
      return writer;
    } catch (error) {
      await writer.close();
      throw error;
    }
  }

  private requireOpen(): void {
    if (this.closed) throw refusal("HOME_CLOSED", "this home has been closed; open it again");
  }
}

/** Starts again from the top, since what was decided before the wait may no longer hold. */
async function patiently<T>(work: () => Promise<T>): Promise<T> {
  const caller = callers.getStore();
  if (!caller) return work();
  const { commits } = caller;
  for (let wait: ReturnType<Caller["patience"]> | undefined; ; ) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof DatabaseInUse) || caller.commits !== commits) throw error;
      wait ??= caller.patience();
      await error.waitAs({ actor: caller.actor }, wait);
    }
  }
}

/** A database that can hold data. Refusals about the past say which moment they mean. */
export function imageIn(view: View, db: string, at: string | undefined): DatabaseImage {
  if (at !== undefined && !view.state.catalog.databases[db]) {
    throw refusal(
      "UNKNOWN_DATABASE",
      `no database ${db} was defined at ${at}; check the name and the moment`,
    );
  }
  storedDbd(view.state, db);
  return view.images.of(db);
}
