import { ReconlogError } from "../../events/errors.js";
import { event } from "../../events/event.js";
import type { SpaceStatistics } from "../../events/layout.js";
import type { ReorganizationPlan } from "../../events/reorganization-events.js";
import type { OpenReorganization } from "../../projections/jobs/reorganizations.js";
import { closeLog } from "../dbrc/logging.js";
import type { Unit } from "../dbrc/units.js";
import type { OnProgress, Progress } from "../home/progress.js";
import type { Writer } from "../home/writer.js";
import { isRefusal } from "../updates/unit-of-work.js";
import { Apply } from "./apply.js";
import type { ShadowBuilder } from "./build-shadow.js";
import { complete } from "./completion.js";
import {
  type Instruction,
  particularsOf,
  type ReorganizationStatus,
  runningIn,
  Signals,
  type Steerable,
} from "./control.js";
import { HOLD_LAG, whenLevel } from "./drain.js";
import { Meanwhile } from "./meanwhile.js";
import type { Conduct } from "./options.js";
import { settleConversion } from "./settle.js";
import { type Built, ShadowPair } from "./shadow-pair.js";
import { shadowsOf, storeNames } from "./shadows.js";
import { recordDelay, recordTakeover, requireAgreement } from "./takeover.js";
import { Turn, type Wait } from "./turn.js";
import { flaggedRecords, type Request, verify } from "./verification.js";
import { Window } from "./window.js";

export interface ReorganizationResult {
  readonly job: string;
  readonly position: number;
  /** `rehearsed` kept nothing. `delayed` waits for a restart, with the database stopped. */
  readonly outcome: "reorganized" | "rehearsed" | "delayed";
  /** Of a HALDB, in key order. */
  readonly partitions: readonly string[];
  /** Updates committed to the original during the run, and those applied to the shadow. */
  readonly captured: number;
  readonly applied: number;
  /** The longest that writers were held. */
  readonly pauseMs: number;
  /** The original when capture started, and the shadow once it was reloaded. */
  readonly before: SpaceStatistics;
  readonly after: SpaceStatistics;
  readonly copies: readonly { readonly ddn: string; readonly dsn: string }[];
  readonly warnings: readonly string[];
}

const IDLE_MS = 5;
const WAITING_MS = 50;
const WORKLOAD: Wait = { waitingFor: "workload", phase: "Apply" };
const PAUSE: Wait = { waitingFor: "throttle", phase: "Paused" };

/** One online reorganization, from its start or its restart to Completion. */
export class Reorganization implements Steerable {
  private readonly signals = new Signals();
  private readonly warnings: string[] = [];
  private progress: Progress = { phase: "Verification" };
  private live: Partial<ReorganizationStatus> = {};
  private counts: () => Pick<ReorganizationStatus, "captured" | "applied"> = () => ({});
  private readonly turn: Turn;
  private pauseMs = 0;

  private constructor(
    private readonly writer: Writer,
    private readonly builder: ShadowBuilder,
    private readonly job: string,
    private readonly db: string,
    private readonly conduct: Conduct,
    window?: Window,
  ) {
    this.turn = new Turn(job, conduct.awaitsReply, window);
    this.signals.throttle(conduct.throttlePercent ?? 0);
  }

  static start(
    writer: Writer,
    builder: ShadowBuilder,
    request: Request,
  ): Promise<ReorganizationResult> {
    const { db } = request;
    request.onProgress?.({ phase: "Verification" });
    writer.requireFree(db);
    const [job, now] = [writer.newJob("reorg"), writer.site.clock.now()];
    return Reorganization.begin(
      writer,
      builder,
      job,
      verify(writer.state, request, job, now),
      request,
    );
  }

  /** Runs a plan that has just been verified. `units` are those that it keeps utilities from. */
  static begin(
    writer: Writer,
    builder: ShadowBuilder,
    job: string,
    { plan, units }: { plan: ReorganizationPlan; units: readonly Unit[] },
    request: Conduct & Pick<Request, "window">,
  ): Promise<ReorganizationResult> {
    const { db, restructuring: { stops = [] } = {} } = plan;
    const window = request.window && new Window(request.window, writer.site.clock.now());
    const flag = plan.readOnly ? "ReadOnlySet" : "ReorgIntentSet";
    return new Reorganization(writer, builder, job, db, request, window).run(plan.takeover, () => {
      const draft = writer.draft(job);
      draft.add("ReorganizationStarted", plan);
      for (const { name } of flaggedRecords(units)) draft.add(flag, { db: name });
      if (stops.length > 0) closeLog(draft, writer.state.recon);
      for (const name of stops) draft.add("AuthorizationProhibited", { db: name });
      draft.add("CaptureStarted", { db });
      return writer.commit(draft);
    });
  }

  /** The log has all that the shadow was made of, so it is built again and takes over after all. */
  static resume(
    writer: Writer,
    builder: ShadowBuilder,
    open: OpenReorganization,
    conduct: Conduct,
  ) {
    const { job, db } = open;
    return new Reorganization(writer, builder, job, db, conduct).run("yes", () =>
      writer.append(job, [event("ReorganizationRestarted", { db })]),
    );
  }

  status(): ReorganizationStatus {
    const { job, db, open, progress, live, pauseMs } = this;
    const { throttlePercent } = this.signals;
    const figures = { ...this.counts(), ...live, pauseMs, throttlePercent };
    const awaitsReply = this.turn.awaitsReply || undefined;
    const particulars = open && particularsOf(open);
    return { job, db, state: "running", ...particulars, ...progress, ...figures, awaitsReply };
  }

  instruct(instruction: Instruction): void {
    if (instruction.action === "throttle") this.signals.throttle(instruction.percent);
    else if (instruction.action === "cancel") this.signals.cancel();
    else if (instruction.action === "takeover") this.turn.grant();
    else this.turn.moveToNextDay();
  }

  private get open(): OpenReorganization {
    return this.writer.state.reorganizations[this.job] as OpenReorganization;
  }

  private readonly report: OnProgress = (progress) => {
    this.progress = progress;
    this.conduct.onProgress?.(progress);
  };

  private async run(takeover: OpenReorganization["takeover"], begin: () => Promise<unknown>) {
    const { writer, job, db, warnings } = this;
    const cancel = () => this.signals.cancel();
    this.conduct.signal?.addEventListener("abort", cancel);
    if (this.conduct.signal?.aborted) cancel();
    runningIn(writer).set(job, this);
    try {
      const figures = await writer.checkpoints.whileBuilding(async () => {
        const begun = begin();
        this.countFromHere();
        await begun;
        return this.untilTakeover(takeover);
      });
      const outcome = ({ yes: "reorganized", no: "rehearsed", delay: "delayed" } as const)[
        takeover
      ];
      const { partitions } = particularsOf(this.open);
      const copies =
        takeover === "yes" ? this.open.copies.map(({ ddn, dsn }) => ({ ddn, dsn })) : [];
      if (takeover === "delay") {
        warnings.push(
          `${db} is stopped until "reconlog reorg ${db}" is given --restart or --backout`,
        );
      } else if (takeover === "yes" && this.open.leaveStopped) {
        warnings.push(`${db} has its new DBD, and is stopped until "/START DB ${db}"`);
      }
      this.report({ phase: "Completion" });
      // So that the moment after the job can be read without reorganizing again.
      await writer.checkpointed();
      const rehearsed = { code: "REHEARSED", reason: "it was told not to take over" };
      if (takeover !== "delay")
        await complete(writer, job, takeover === "yes" ? { pauseMs: figures.pauseMs } : rehearsed);
      return {
        job,
        position: (await writer.settled()).position,
        outcome,
        partitions,
        ...figures,
        copies,
        warnings,
      };
    } catch (error) {
      // A restart that is cancelled leaves a delayed job as it found it.
      const stays = this.open?.delayed && isRefusal(error);
      if (writer.intact && this.open && !this.open.takenOver && !stays) {
        const code = error instanceof ReconlogError ? error.code : "INTERNAL_ERROR";
        await complete(writer, job, { code, reason: (error as Error).message });
      }
      throw error;
    } finally {
      this.conduct.signal?.removeEventListener("abort", cancel);
      runningIn(writer).delete(job);
    }
  }

  /** Until the shadow is handed over, only its builder's progress tells what has been applied. */
  private countFromHere(): void {
    const { writer, db, open } = this;
    // A restart's base lies in the past, and a restructuring replaces stores with other names.
    if (open.shadowBuilt || open.restructuring) return;
    const updates = () => writer.view.images.of(db).counterparts(open.layouts).updates;
    const atBase = updates();
    this.counts = () => {
      const { phase, done = 0 } = this.progress;
      return { captured: updates() - atBase, applied: phase === "Apply" ? done : 0 };
    };
  }

  private async untilTakeover(takeover: OpenReorganization["takeover"]) {
    const { writer, job, open } = this;
    const meanwhile = new Meanwhile(this.conduct.meanwhile);
    try {
      const all: Built[] = [];
      for (const plan of shadowsOf(open)) {
        const stores = new Set(storeNames(plan.db, plan.layouts));
        const copies = open.copies.filter(({ store }) => stores.has(store));
        const order = { ...plan, base: open.base, copies, signals: this.signals.memory };
        all.push({ ...plan, ...(await this.builder(writer.site, order, this.report)) });
      }
      if (!open.shadowBuilt) {
        const built = all.map(({ db, reloaded }) =>
          event("ShadowReorganized", { db, ...reloaded }),
        );
        await writer.append(job, built);
      }
      const { before, after } = (all[0] as Built).reloaded;
      return { ...(await this.applyAndTakeOver(takeover, all, meanwhile)), before, after };
    } finally {
      await meanwhile.ended;
    }
  }

  /** Related shadows need no Apply, since their job is offline. They are compared all the same. */
  private async applyAndTakeOver(
    takeover: OpenReorganization["takeover"],
    all: readonly Built[],
    meanwhile: Meanwhile,
  ) {
    const { writer, db, open } = this;
    const pairs = all.map((built) => new ShadowPair(writer.view, built));
    const own = pairs[0] as ShadowPair;
    const { built, shadow } = own;
    this.counts = () => own.counts();
    try {
      return await Apply.from(
        writer.site.log,
        built.appliedThrough,
        { original: writer.view.images.of(db), shadow, sources: built.sources },
        async (apply) => {
          await apply.shareThread();
          await this.awaitTurn(apply, meanwhile);
          const drain = {
            ...this.conduct,
            onProgress: this.report,
            check: () => this.signals.requireWanted(),
            onThrottle: this.noteThrottle,
            onHeld: (longestMs: number) => {
              this.pauseMs = longestMs;
            },
          };
          const { result, pauseMs } = await whenLevel(writer, db, apply, drain, async () => {
            const final = own.counts();
            this.counts = () => final;
            const comparisons = pairs.map((pair) => pair.compare());
            comparisons.forEach(requireAgreement);
            own.requireIndexable(open);
            const draft = writer.draft(this.job);
            const steps = { open, comparisons, copies: all.flatMap(({ copies }) => copies) };
            if (takeover === "yes") recordTakeover(draft, writer.state, steps, this.report);
            if (takeover === "delay") recordDelay(draft, writer.state, steps);
            await writer.commit(draft, ...pairs.map((pair) => pair.shadow));
            if (open.takenOver)
              this.warnings.push(...(await settleConversion(writer, open, this.report)));
            return final;
          });
          return { ...result, pauseMs };
        },
      );
    } finally {
      if (!open.takenOver) for (const pair of pairs) pair.shadow.close();
    }
  }

  private readonly noteThrottle = (lag: number): void => {
    this.report({ phase: "Apply is behind; throttling writers", done: lag, unit: "events" });
    if (this.live.writersThrottled) return;
    this.live = { writersThrottled: true };
    this.warnings.push(
      `writers outran Apply by ${lag} events, and were throttled until it caught up`,
    );
  };

  /** Keeps the shadow up to date until the caller's work is done and the window is open. */
  private async awaitTurn(apply: Apply, meanwhile: Meanwhile): Promise<void> {
    const { clock } = this.writer.site;
    for (;;) {
      this.signals.requireWanted();
      const wait = meanwhile.running()
        ? WORKLOAD
        : this.signals.throttlePercent === 100
          ? PAUSE
          : this.turn.waitAt(clock.now());
      this.live = { waitingFor: wait?.waitingFor, opensAt: wait?.opensAt };
      if (!wait) return;
      const { phase, waitingFor } = wait;
      await apply.catchUp(HOLD_LAG, (progress) => this.report({ ...progress, phase }));
      await (waitingFor === "workload"
        ? Promise.race([meanwhile.ended, clock.sleep(IDLE_MS)])
        : clock.sleep(WAITING_MS));
    }
  }
}
