import { refusal } from "../../../events/errors.js";
import type { OnProgress } from "../../home/progress.js";
import type { WorkloadOptions } from "../../workload/workload.js";
import type { DliOptions, DliResult, Program, ProgramOptions } from "../dli.js";
import type { Input } from "../input.js";
import { MethodGroup } from "./group.js";

/** DL/I programs and generated workloads. */
export class ProgramMethods extends MethodGroup {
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
        const { runWorkload } = await import("../../workload/workload.js");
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
    return (await import("../dli.js")).schedule(this.session, psb.toUpperCase(), options);
  }

  /** Runs a DFSDDLT0 deck through a PSB. */
  async dli(psb: string, deck: Input, options: DliOptions = {}): Promise<DliResult> {
    return (await import("../dli.js")).runDeck(this.session, psb.toUpperCase(), deck, options);
  }
}
