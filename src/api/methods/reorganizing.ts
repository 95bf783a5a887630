import { decodeYaml } from "../../formats/text/yaml-text.js";
import { writerIsRunning } from "../../home/lock.js";
import { withView } from "../../home/view.js";
import { type InitializeResult, initialize } from "../../load/initialize.js";
import type { CommandResult } from "../../operator/table.js";
import type { DiagnoseOptions, Diagnosis } from "../../reorg/conditional/diagnose.js";
import type { ConditionalResult, Mode } from "../../reorg/conditional/reorganize-conditionally.js";
import { diagnosisReport } from "../../reorg/conditional/report.js";
import {
  type Instruction,
  instruct,
  particularsOf,
  type ReorganizationStatus,
  runningIn,
} from "../../reorg/control.js";
import { type GroupResult, reorganizeGroup } from "../../reorg/group.js";
import type { ReorganizeOptions } from "../../reorg/options.js";
import { previewReorganization, type ReorganizationPreview } from "../../reorg/preview.js";
import { type RestartOptions, type RestartResult, restart } from "../../reorg/restart.js";
import type { Request } from "../../reorg/verification.js";
import { bytesOf, type Input, nameOf } from "../input.js";
import { MethodGroup } from "./group.js";

export interface ReorganizationOptions extends ReorganizeOptions {
  /** Source of the DBD that the database has from takeover on, and of its new secondary indexes. */
  readonly newDbd?: readonly Input[];
}

export interface DiagnosisOptions extends DiagnoseOptions {
  /** A YAML file of policies. The default ones apply where it has none. */
  readonly policy?: Input;
}

export interface ConditionalOptions extends DiagnosisOptions, ReorganizationOptions {
  readonly mode: Mode;
}

async function policiesIn(input: Input | undefined) {
  if (input === undefined) return [];
  const { parsePolicies } = await import("../../reorg/conditional/policy-file.js");
  return parsePolicies(decodeYaml(await bytesOf(input), nameOf(input)), nameOf(input));
}

async function requestFor(
  db: string,
  { newDbd, ...options }: ReorganizationOptions,
): Promise<Request> {
  const definitions =
    newDbd && (await (await import("../definitions.js")).readSources(newDbd)).sourced;
  return { ...options, db: db.toUpperCase(), definitions };
}

/** Online reorganization. */
export class ReorganizingMethods extends MethodGroup {
  /** Reorganizes online: updates go on meanwhile, and wait only for takeover. */
  reorganize(db: string, options: ReorganizationOptions = {}): Promise<GroupResult> {
    return this.session.writing(async (writer) =>
      reorganizeGroup(writer, this.builder, await requestFor(db, options)),
    );
  }

  /** Holds a database against a policy, and logs the statistics. With `at`, it only reads. */
  async diagnose(
    db: string,
    { policy, at, ...options }: DiagnosisOptions & { readonly at?: string } = {},
  ): Promise<Diagnosis & { readonly report: string }> {
    const { diagnose, examine } = await import("../../reorg/conditional/diagnose.js");
    const inquiry = { ...options, db: db.toUpperCase(), policies: await policiesIn(policy) };
    const diagnosis =
      at === undefined
        ? await this.session.writing((writer) => diagnose(writer, inquiry))
        : await withView(
            this.session.familyView(at, inquiry.db),
            async (view) => (await examine(view, inquiry, view.head.time)).diagnosis,
          );
    return { ...diagnosis, report: diagnosisReport(diagnosis) };
  }

  /** Diagnoses, reorganizes as the mode says, and diagnoses again. */
  reorganizeConditionally(
    db: string,
    { policy, ...options }: ConditionalOptions,
  ): Promise<ConditionalResult> {
    return this.session.writing(async (writer) => {
      const { reorganizeConditionally } = await import(
        "../../reorg/conditional/reorganize-conditionally.js"
      );
      const [request, policies] = [await requestFor(db, options), await policiesIn(policy)];
      return reorganizeConditionally(writer, this.builder, { ...options, ...request, policies });
    });
  }

  /** Runs an IMS operator command, such as `/DBR DB ORDERDB`. `signal` pauses an OLREORG. */
  async command(text: string, { signal }: { signal?: AbortSignal } = {}): Promise<CommandResult> {
    const { session } = this;
    return (await import("../../operator/table.js")).runCommand(text, {
      reading: (work) => withView(session.view(undefined), work),
      writing: (work) => session.writing(work),
      writerIfOpen: () => session.writerIfOpen(),
      signal,
      dbrc: async (statements) => (await import("../dbrc.js")).runStatements(session, statements),
    });
  }

  /** What `reorganize` would do, or why it would be refused. Nothing changes. */
  async planReorganization(
    db: string,
    options: ReorganizationOptions = {},
  ): Promise<ReorganizationPreview> {
    const request = await requestFor(db, options);
    return withView(this.session.view(undefined), (view) => previewReorganization(view, request));
  }

  /** Finishes or clears a reorganization that was delayed, or whose process died. */
  restartReorganization(db: string, options: RestartOptions = {}): Promise<RestartResult> {
    return this.session.writing((writer) =>
      restart(writer, this.builder, db.toUpperCase(), options),
    );
  }

  /** Empties a database or some partitions. The content stays readable at earlier moments. */
  initialize(
    db: string,
    options: Pick<ReorganizeOptions, "partition" | "partitionCount" | "onProgress"> = {},
  ): Promise<InitializeResult> {
    return this.session.writing((writer) => initialize(writer, db.toUpperCase(), options));
  }

  /** The reorganizations that have started and not ended. */
  async reorganizations(): Promise<ReorganizationStatus[]> {
    const writer = await this.session.writerIfOpen();
    const state =
      writer?.state ?? (await withView(this.session.view(undefined), (view) => view.state));
    const elsewhere = !writer && writerIsRunning(this.session.site);
    return Object.values(state.reorganizations).map((open) => {
      const { job, db, delayed, takenOver, shadowBuilt } = open;
      const phase = takenOver
        ? "Completion"
        : delayed
          ? "Takeover"
          : shadowBuilt
            ? "Apply"
            : "Reorganization";
      const idle = delayed && !takenOver ? "delayed" : elsewhere ? "running" : "interrupted";
      const running = writer && runningIn(writer).get(job)?.status();
      return running ?? { job, db, state: idle, phase, ...particularsOf(open) };
    });
  }

  /** Throttles a running job, tells it to take over now or in the next day's window, or cancels it. */
  steer(subject: string, instruction: Instruction): Promise<ReorganizationStatus> {
    return this.session.writing(async (writer) => instruct(writer, subject, instruction));
  }
}
