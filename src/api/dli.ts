/** DL/I: schedules a PSB under the writer or on a view, and runs DFSDDLT0 decks through it. */
import { ReconlogError, refusal } from "../../events/errors.js";
import { storedDbd } from "../catalog/lookup.js";
import { type Confinement, confinementsOf } from "../dli/confinement.js";
import { planDeck } from "../dli/deck/plan.js";
import { type DeckRun, runSteps } from "../dli/deck/run-deck.js";
import { readAccess, withAccess } from "../dli/hierarchy/access.js";
import { Deferral, type DeferredSegment } from "../dli/load/deferred.js";
import { LoadMode } from "../dli/load/load-mode.js";
import { psbNamed } from "../dli/pcb-choice.js";
import { Program } from "../dli/program.js";
import type { ProgramEnd, Region } from "../dli/region.js";
import { readDeckText } from "../formats/ddlt0/deck-text.js";
import { readDeck } from "../formats/ddlt0/read-deck.js";
import type { Restriction } from "../formats/dfshaldb.js";
import { codePage } from "../formats/text/code-page.js";
import { routingOf } from "../haldb/selection/selector.js";
import { decided } from "../home/decision.js";
import type { View } from "../home/view.js";
import type { Writer } from "../home/writer.js";
import { load } from "../load/load.js";
import type { LoadApiOptions } from "../load/reload/options.js";
import { Spool } from "../load/spool.js";
import { decideRoutines } from "../routines/in-force.js";
import { bytesOf, type Input, nameOf } from "./input.js";
import type { Session } from "./session.js";

export type { DeferredSegment, Program, Restriction };

export interface ProgramOptions {
  /** Reads the databases as they were at this moment. Updates are refused. */
  readonly at?: string;
  /** The code page of the databases' text, in place of each DBD's. */
  readonly encoding?: string;
  /** Confines PCBs to some partitions, as DD DFSHALDB does. */
  readonly restrict?: readonly Restriction[];
  /** Defers the logical children of load mode, and gets each of them once its load is done. */
  readonly onDeferred?: (segment: DeferredSegment) => void;
  /** The Load API: what PCBs in load mode insert goes through `reload`, with these options. */
  readonly load?: LoadApiOptions;
}

export interface DliOptions extends Omit<ProgramOptions, "onDeferred" | "load"> {
  /** Defers the logical children of load mode. They are in the result's `deferred`. */
  readonly defer?: boolean;
}

export interface DliResult extends DeckRun, ProgramEnd {
  readonly deferred?: readonly DeferredSegment[];
}

export async function schedule(
  session: Session,
  psb: string,
  options: ProgramOptions,
): Promise<Program> {
  const { encoding, restrict = [] } = options;
  codePage(encoding);
  const region = await regionFor(session, psb, options);
  try {
    const found = psbNamed(region.state.catalog, psb);
    return new Program(region, found, encoding, confinementsOf(region.state, found, restrict));
  } catch (error) {
    await region.end([]);
    throw error;
  }
}

export async function runDeck(
  session: Session,
  psb: string,
  deck: Input,
  { defer, ...options }: DliOptions,
): Promise<DliResult> {
  const file = nameOf(deck);
  const text = readDeckText(await bytesOf(deck), file);
  const statements = readDeck(text.cards);
  if (statements.length === 0) {
    throw refusal(
      "EMPTY_DECK",
      `${file}: there is no DFSDDLT0 statement in it; is this the right file?`,
    );
  }
  const deferred: DeferredSegment[] = [];
  const onDeferred = defer ? (segment: DeferredSegment) => void deferred.push(segment) : undefined;
  const program = await schedule(session, psb, { ...options, onDeferred });
  try {
    const run = await runSteps(program, planDeck(program, statements, text));
    return { ...run, ...(await program.end()), ...(defer && { deferred }) };
  } catch (error) {
    // The first failure is the one to report.
    await program.end().catch(() => {});
    throw error;
  }
}

async function regionFor(session: Session, psb: string, options: ProgramOptions): Promise<Region> {
  const { at } = options;
  if (at !== undefined) {
    const past = refusal(
      "READ_ONLY",
      `the databases as of ${at} cannot be changed; leave the moment out`,
    );
    return viewRegion(await session.view(at, "all"), past);
  }
  try {
    // Even a program that only reads takes the writer, since reads heal stale pointers.
    return writerRegion(session, await session.writer(), psb, options);
  } catch (error) {
    if (!(error instanceof ReconlogError) || error.code !== "HOME_LOCKED") throw error;
    return viewRegion(await session.view(undefined, "all"), error);
  }
}

function viewRegion(view: View, readOnly: ReconlogError): Region {
  const access = readAccess(view);
  return {
    state: view.state,
    readOnly,
    unit: async (_, work) => work(access),
    startLoad() {
      throw readOnly;
    },
    async end() {
      view.close();
      return { position: view.head.position, warnings: [] };
    },
  };
}

function startLoad(
  { state, view }: Writer,
  db: string,
  within: Confinement | undefined,
  defers: boolean,
) {
  const dbd = storedDbd(state, db);
  const spool = () => new Spool(view.images.pool.storage.scratch());
  const routing = within && routingOf(state, view.images.of(db));
  const selected = decided(decideRoutines(state.catalog, dbd))?.selection !== undefined;
  return new LoadMode(dbd, spool(), {
    selected,
    within: routing && {
      partitions: [...within],
      admits: (key) => within.has(routing.partitions[routing.selector(key)]?.name ?? ""),
    },
    deferral: defers ? new Deferral(dbd, spool()) : undefined,
  });
}

function writerRegion(
  session: Session,
  writer: Writer,
  psb: string,
  { onDeferred, load: loadApi }: ProgramOptions,
): Region {
  const job = writer.newJob("dli");
  const release = writer.use(job, { psb });
  const writing = <T>(work: () => Promise<T>) =>
    session.writing((current) => {
      if (current === writer) return work();
      throw refusal(
        "PROGRAM_ENDED",
        `the home was rebuilt, or another node wrote, while ${psb} ran; schedule it again`,
      );
    });
  return {
    get state() {
      return writer.state;
    },
    unit: (pcbs, work) => writing(() => withAccess(writer, job, pcbs, work)),
    startLoad: (db, within) => startLoad(writer, db, within, onDeferred !== undefined),
    end: (loads) =>
      writing(async () => {
        if (writer.state.jobs[job]) await session.endUpdates(writer, job);
        const warnings: string[] = [];
        for (const each of loads) {
          const read = async () => each.source(psb);
          const { within, deferral } = each.scope;
          const request = { db: each.dbd.name, input: `PSB ${psb}`, read, copy: true };
          const whole = { ...request, partition: within?.partitions };
          const loaded = loadApi
            ? await (await import("../load/reload/reload.js")).loadInserts(writer, whole, loadApi)
            : await load(writer, whole);
          warnings.push(...loaded.warnings);
          if (onDeferred) deferral?.forEach(onDeferred);
        }
        return { position: (await writer.settled()).position, warnings };
      }).finally(release),
  };
}
