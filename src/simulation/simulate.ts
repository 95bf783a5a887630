import { ReconlogError, refusal } from "../../events/errors.js";
import { asPosition } from "../../events/values.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import type { State } from "../../projections/state.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { nearest } from "../formats/text/nearest.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { Assets, type Mishaps } from "../recovery/assets.js";
import { judge } from "../recovery/judge.js";
import { inputsOf, type PlanReport, reportPlan } from "../recovery/plan-report.js";
import { planRecovery, type RecoveryPlan } from "../recovery/planner.js";
import { digestOf, type RecoveryOptions } from "../recovery/recover.js";
import { withRelatives } from "../recovery/relatives.js";
import { rollForward } from "../recovery/roll-forward.js";
import { nearestValid } from "../recovery/spans.js";
import { byDatabase, type Subject, subjectsOf } from "../recovery/subjects.js";
import { type Aim, aimAt, aimAtTime, withLogClosed } from "../recovery/target.js";
import { allocationAt } from "../recovery/timeline.js";
import { assetsOf, select } from "./inventory.js";
import { commitsBetween } from "./lost-commits.js";

export interface SimulationOptions extends RecoveryOptions, Mishaps {}

/** A plan's refusal, in the shape that `recover --plan --json` prints it. */
export interface RefusedPlan {
  readonly ok: false;
  readonly code: string;
  readonly reason: string;
  readonly [detail: string]: unknown;
}

export interface Simulation {
  /** The target was reached and the log agrees; or, with only RECON records, there is a plan. */
  readonly ok: boolean;
  /** The recovery ran to the target, and its result is what replaying the log gives. */
  readonly verified: boolean;
  readonly outcome: "recovered" | "planned, not executed" | "refused" | "wrong result";
  /** Why it is not ok. */
  readonly reason?: string;
  readonly digest: string | null;
  /** Commits up to the target that no remaining copy and log can bring back. Null without data. */
  readonly lostCommits: number | null;
  /** Commits after the target, which going back to it would abandon. */
  readonly commitsAfterTarget: number | null;
  readonly plan: PlanReport | RefusedPlan;
  /** The latest moment up to the target that can still be reached; a recovery to it was tried too. */
  readonly latestReachable: {
    readonly time: string;
    /** Null without data: the times in such a RECON are not this log's. */
    readonly position: number | null;
    /** Only a point-in-time recovery can stop there. */
    readonly pitr: boolean;
    readonly verified: boolean;
    readonly digest: string | null;
  } | null;
  /** How long restoring and rolling forward took, without the comparison. */
  readonly elapsedMs: number;
}

type Trial = Pick<Simulation, "verified" | "outcome" | "reason" | "digest" | "elapsedMs">;

const NOT_RUN = { verified: false, digest: null, elapsedMs: 0 };

/** Rehearses recoveries beside a home. Recovered blocks go to a temporary directory. */
export class Sandbox {
  readonly subjects: readonly Subject[];
  private readonly hasData: boolean;
  /** A sweep arrives at the same plan again and again. */
  private readonly trials = new Map<string, Trial>();
  private known: ReadonlySet<string> | undefined;

  private constructor(
    private readonly view: View,
    readonly state: State,
    private readonly names: readonly string[],
    private readonly aim: Aim,
    private readonly options: RecoveryOptions,
  ) {
    this.subjects = subjectsOf(state, names);
    this.hasData = this.subjects.some(({ stored }) => stored);
  }

  static async use<T>(
    site: Site,
    asked: readonly string[],
    options: RecoveryOptions,
    work: (sandbox: Sandbox) => Promise<T>,
  ): Promise<T> {
    const head = await site.log.head();
    const aim = await aimAt(site, head, options);
    const state = await withView(
      View.at(site, head.position, { databases: [] }),
      (view) => view.state,
    );
    const names = withRelatives(state, asked, options);
    const databases = subjectsOf(state, names).map(({ db }) => db);
    return withView(View.at(site, head.position, { databases }), (view) =>
      work(new Sandbox(view, withLogClosed(site, view.state, head), names, aim, options)),
    );
  }

  /** The database's own data sets are always taken to be gone. */
  async simulate(mishaps: Mishaps): Promise<Simulation> {
    const { view, aim, subjects, hasData } = this;
    const assets = new Assets(view.site, mishaps);
    const commits = (after: number, through: number) =>
      hasData ? commitsBetween(view, subjects, asPosition(after), asPosition(through)) : null;
    const commitsAfterTarget = await commits(aim.position, view.head.position);

    const plan = this.plan(assets, aim);
    if (!(plan instanceof ReconlogError)) {
      const trial = await this.run(plan, assets, aim);
      const ok = trial.outcome !== "wrong result";
      const lostCommits = trial.verified ? 0 : null;
      return {
        ok,
        ...trial,
        lostCommits,
        commitsAfterTarget,
        plan: reportPlan(plan),
        latestReachable: ok ? this.reached(aim, trial) : null,
      };
    }
    const latest = await this.latestReachable(assets);
    return {
      ok: false,
      ...NOT_RUN,
      outcome: "refused",
      reason: plan.message,
      lostCommits: await commits(latest?.position ?? 0, aim.position),
      commitsAfterTarget,
      plan: { ok: false, code: plan.code, reason: plan.message, ...plan.details },
      latestReachable: latest,
    };
  }

  private plan({ unavailable }: Assets, target: Aim): RecoveryPlan | ReconlogError {
    try {
      return planRecovery(this.state, { names: this.names, target, unavailable });
    } catch (error) {
      if (error instanceof ReconlogError && "nearest" in error.details) return error;
      throw error;
    }
  }

  /** Short of a full recovery any means will do. Short of a stated target, those that were asked for. */
  private async latestReachable(assets: Assets): Promise<Simulation["latestReachable"]> {
    const { recon } = this.state;
    const { unavailable } = assets;
    const target = { time: this.aim.time, pitr: this.aim.pitr || this.aim.time === undefined };
    const { before } = nearestValid({ recon, target, unavailable }, this.subjects);
    if (before === undefined) return null;
    const aim = await aimAtTime(this.view.site, before, target.pitr);
    const plan = this.plan(assets, aim);
    const trial = plan instanceof ReconlogError ? NOT_RUN : await this.run(plan, assets, aim);
    return this.reached(aim, trial);
  }

  private reached(
    { time, position }: Aim,
    { verified, digest }: Pick<Trial, "verified" | "digest">,
  ): Simulation["latestReachable"] {
    const pitr = this.subjects
      .flatMap(({ dataSets }) => dataSets)
      .some((record) => time !== undefined && allocationAt(this.state.recon, record, time));
    return {
      time: formatIsoTime(time ?? this.view.head.time),
      position: this.hasData ? position : null,
      pitr,
      verified,
      digest,
    };
  }

  private async run(plan: RecoveryPlan, assets: Assets, aim: Aim): Promise<Trial> {
    if (!plan.parts.every(({ runnable }) => runnable))
      return { ...NOT_RUN, outcome: "planned, not executed" };
    const id = `${aim.position} ${plan.parts.flatMap(({ dataSets }) => dataSets.flatMap(inputsOf))}`;
    const trial = this.trials.get(id) ?? (await this.recoverAndJudge(plan, assets, aim));
    this.trials.set(id, trial);
    return trial;
  }

  private async recoverAndJudge(plan: RecoveryPlan, assets: Assets, aim: Aim): Promise<Trial> {
    const { site, images } = this.view;
    const workshop = { site, assets, pool: images.pool, onProgress: this.options.onProgress };
    const recovered: DatabaseImage[] = [];
    let elapsedMs = 0;
    try {
      for (const [db, parts] of byDatabase(plan.parts)) {
        const started = site.clock.now();
        const image = await rollForward(workshop, images.of(db), parts, aim);
        elapsedMs += (site.clock.now() - started) / 1000;
        recovered.push(image);
        await judge(site, image, images.of(db), aim.position);
      }
      return { verified: true, outcome: "recovered", digest: digestOf(recovered), elapsedMs };
    } catch (error) {
      if (!(error instanceof ReconlogError && error.code === "RECOVERY_DIFFERS")) throw error;
      const digest = recovered.length > 0 ? digestOf(recovered) : null;
      return { verified: false, outcome: "wrong result", reason: error.message, digest, elapsedMs };
    } finally {
      for (const image of recovered) image.close();
    }
  }

  resolve({ lose, corrupt }: Mishaps): Required<Mishaps> {
    return { lose: this.namesOf(lose), corrupt: this.namesOf(corrupt) };
  }

  /** A misspelt name would lose nothing, and the rehearsal would pass for the wrong reason. */
  private namesOf(selectors: readonly string[] = []): string[] {
    const { recon } = this.state;
    const names = selectors.flatMap((selector) => select(assetsOf(recon, this.subjects), selector));
    this.known ??= new Set([
      ...assetsOf(recon, subjectsOf(this.state, Object.keys(recon.databases))).map(
        ({ dsn }) => dsn,
      ),
      ...recon.logs.flatMap(({ dataSets }) => dataSets.map(({ dsn }) => dsn)),
    ]);
    const { known } = this;
    return names.map((name) => {
      const found = [name, name.toUpperCase()].find((spelling) => known.has(spelling));
      if (found) return found;
      const similar = nearest(name, known);
      const remedy = similar
        ? `did you mean ${similar}?`
        : '"reconlog recon DB" lists the copies and logs. In place of a name, give newest, ' +
          'oldest or every, and then copy, accumulation or log: "newest copy"';
      throw refusal("UNKNOWN_DATA_SET", `RECON names no data set ${name}; ${remedy}`);
    });
  }
}
