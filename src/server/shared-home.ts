import { refusal } from "../../events/errors.js";
import { defaultActor, Home } from "../api/home.js";
import { openSite } from "../api/open-site.js";
import { Session } from "../api/session.js";
import { buildOnWorker } from "../api/threads.js";
import { resumeOwned } from "../olr/initiate.js";
import { poolsIfAny } from "../pools/pools.js";
import { Detached } from "./detached.js";
import { Following, type Standing } from "./following.js";
import { failureOf } from "./protocol.js";
import { patience, type Wait } from "./waiting.js";

interface Turn {
  readonly actor: string | undefined;
  readonly signal: AbortSignal;
  readonly alone?: boolean;
}

export interface Role {
  /** Refuses every change. */
  readonly follow?: boolean;
  /** Hears how the home stands to a shared log, whenever that changes. */
  readonly onStanding?: (standing: Standing) => void;
}

/**
 * A shared log's writer comes and goes as nodes take turns, so the server has a lock of its own.
 * Gives the function that releases it.
 */
async function hold(session: Session, { follow }: Role): Promise<() => void> {
  const { sharedLog, paths, processes, log } = session.site;
  if (!sharedLog) {
    const remedy = 'follow from a home that "reconlog init --log URL" has made';
    if (follow) throw refusal("USAGE", `${paths.home} has a log of its own; ${remedy}`);
    await session.writer();
    await resumeOwned(session);
    return () => {};
  }
  await log.head();
  const unlock = processes.tryLock(paths.serverLock);
  if (unlock) return unlock;
  throw refusal("HOME_LOCKED", `${paths.home} has a server already; use it, or stop it first`);
}

/** The server's hold on its home: one writer, which the requests share. */
export class SharedHome {
  readonly home: Home;
  readonly detached = new Detached();
  private readonly changes = new Set<Promise<unknown>>();
  private readonly following: Following | undefined;
  private replacing: Promise<unknown> | undefined;

  private constructor(
    private readonly session: Session,
    private readonly lockTimeoutMs: number,
    private readonly role: Role,
    private readonly unlock: () => void,
  ) {
    this.home = new Home(session, buildOnWorker);
    if (session.site.sharedLog) this.following = new Following(this.home, role.onStanding);
  }

  static async take(
    directory: string,
    lockTimeoutMs: number,
    role: Role = {},
  ): Promise<SharedHome> {
    const site = openSite(directory);
    const reason = `${site.paths.home} only follows its log; send changes to a node that writes`;
    const readOnly = role.follow ? refusal("READ_ONLY", reason) : undefined;
    const session = new Session(site, defaultActor(), readOnly);
    try {
      return new SharedHome(session, lockTimeoutMs, role, await hold(session, role));
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  async status(): Promise<Standing & { readonly role: "follower" | "writer" }> {
    const standing = await this.home.logStatus().then(
      (status) => ({ ...status, failure: this.following?.failure }),
      (error) => ({ failure: failureOf(error) }),
    );
    return { role: this.role.follow ? "follower" : "writer", ...standing };
  }

  async close(): Promise<void> {
    await this.detached.stop();
    await this.following?.stop();
    await this.home.close().finally(this.unlock);
  }

  async change<T>({ actor = defaultActor(), signal, alone }: Turn, work: () => Promise<T>) {
    const { session, changes } = this;
    const caller = { actor, patience: () => patience(this.lockTimeoutMs, signal) };
    const wait = caller.patience();
    // After a failed write the log is still sound, and a new writer starts from it.
    const broken = async () => (await session.writerIfOpen())?.intact === false;
    if (!this.replacing && (await broken())) {
      await this.replaceWriter(wait, async () => (await broken()) && session.releaseWriter());
    }
    if (alone) return this.replaceWriter(wait, () => session.onBehalfOf(caller, work));
    while (this.replacing) await wait(this.replacing, "a rebuild has the home to itself");
    signal.throwIfAborted();
    const running = session.onBehalfOf(caller, async () => {
      // The writer may be a new one, which knows nothing of the defined subpools.
      poolsIfAny(session.site)?.serve((await session.writer()).view);
      return work();
    });
    changes.add(running);
    return running.finally(() => changes.delete(running));
  }

  /** Others go on while this waits, so that a job which is in the way can still be cancelled. */
  private async replaceWriter<T>(wait: Wait, work: () => Promise<T>): Promise<T> {
    while (this.replacing || this.changes.size > 0) {
      const others = Promise.allSettled([this.replacing, ...this.changes]);
      await wait(others, "another request is changing the home");
    }
    const running = work().finally(() => this.following || this.session.writer());
    this.replacing = Promise.allSettled([running]).then(() => {
      this.replacing = undefined;
    });
    return running;
  }
}
