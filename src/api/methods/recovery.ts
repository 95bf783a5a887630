import { type CopyResult, takeImageCopy } from "../../copy/image-copy.js";
import type { AccumulationResult } from "../../recovery/accumulate.js";
import type { BackoutOptions, BackoutResult } from "../../recovery/backout.js";
import type { HealthOptions, HealthResult } from "../../recovery/health.js";
import type { PlanReport } from "../../recovery/plan-report.js";
import type { PointsResult } from "../../recovery/points.js";
import type { RecoveryOptions, RecoveryResult } from "../../recovery/recover.js";
import type { Simulation, SimulationOptions } from "../../simulation/simulate.js";
import type { Sweep } from "../../simulation/sweep.js";
import type { Watched } from "../options.js";
import { MethodGroup } from "./group.js";

/** Databases, partitions or data set groups. */
export type Names = string | readonly string[];

const listOf = (names: Names) => [names].flat().map((name) => name.toUpperCase());

/** Copies, recovery and its rehearsal. */
export class RecoveryMethods extends MethodGroup {
  /** Takes an image copy of each data set. */
  copy(db: string, options: Watched & { partition?: string } = {}): Promise<CopyResult> {
    const partition = options.partition?.toUpperCase();
    return this.session.writing((writer) =>
      takeImageCopy(writer, db.toUpperCase(), { ...options, partition }),
    );
  }

  /** Condenses the logs since the last image copy of a database or a change accumulation group. */
  accumulate(name: string, { onProgress }: Watched = {}): Promise<AccumulationResult> {
    return this.session.writing(async (writer) => {
      const { accumulate } = await import("../../recovery/accumulate.js");
      return accumulate(writer, name.toUpperCase(), onProgress);
    });
  }

  /** The inputs that `recover` would use. Rejects with the reasons and the nearest valid times. */
  async planRecovery(names: Names, options: RecoveryOptions = {}): Promise<PlanReport> {
    await this.session.catchUp();
    const { planOnly } = await import("../../recovery/recover.js");
    return planOnly(this.session.site, listOf(names), options);
  }

  /** Restores and rolls forward, and keeps the result only if the log agrees with it. */
  recover(names: Names, options: RecoveryOptions = {}): Promise<RecoveryResult> {
    return this.session.writing(async (writer) => {
      const { recover } = await import("../../recovery/recover.js");
      return recover(writer, listOf(names), options);
    });
  }

  /** Undoes a job's updates with compensating ones. */
  backOut(subject: string, { to, db }: BackoutOptions = {}): Promise<BackoutResult> {
    return this.session.writing(async (writer) => {
      const { backOut } = await import("../../recovery/backout.js");
      const job = writer.newJob("backout");
      const done = await backOut(writer, job, subject.toLowerCase(), { to, db: db?.toUpperCase() });
      return { ...done, position: await this.session.endUpdates(writer, job) };
    });
  }

  /** The spans of time to which all of the databases can be recovered. */
  async points(names: Names, { pitr = false }: { pitr?: boolean } = {}): Promise<PointsResult> {
    await this.session.catchUp();
    const { recoveryPoints } = await import("../../recovery/points.js");
    return recoveryPoints(this.session.site, listOf(names), pitr);
  }

  /** What endangers recovery now. */
  async health(options: HealthOptions = {}): Promise<HealthResult> {
    await this.session.catchUp();
    const { health } = await import("../../recovery/health.js");
    return health(this.session.site, options);
  }

  /** Rehearses a recovery with some inputs gone, and leaves the home as it is. */
  async simulate(names: Names, options: SimulationOptions = {}): Promise<Simulation> {
    await this.session.catchUp(options.onProgress);
    const { Sandbox } = await import("../../simulation/simulate.js");
    return Sandbox.use(this.session.site, listOf(names), options, (sandbox) =>
      sandbox.simulate(sandbox.resolve(options)),
    );
  }

  /** Rehearses the loss of each copy, accumulation and log in turn. */
  async sweep(names: Names, options: SimulationOptions = {}): Promise<Sweep> {
    await this.session.catchUp(options.onProgress);
    const { Sandbox } = await import("../../simulation/simulate.js");
    const { sweep } = await import("../../simulation/sweep.js");
    return Sandbox.use(
      this.session.site,
      listOf(names),
      { ...options, onProgress: undefined },
      (sandbox) => sweep(sandbox, sandbox.resolve(options), options.onProgress),
    );
  }
}
