/** Watching and steering the reorganizations that a writer is running. */
import { refusal } from "../../events/errors.js";
import type { OpenReorganization } from "../../projections/jobs/reorganizations.js";
import { formatIsoTime } from "../formats/ims-time.js";
import type { Progress } from "../home/progress.js";
import type { Writer } from "../home/writer.js";
import { requireChoice, requirePercentage } from "./options.js";

export interface ReorganizationStatus extends Progress {
  readonly job: string;
  readonly db: string;
  /** `delayed` and `interrupted` wait for a restart or a backout. */
  readonly state: "running" | "delayed" | "interrupted";
  /** Of a HALDB, in key order. */
  readonly partitions?: readonly string[];
  readonly started?: string;
  /** Known to the process that runs the job. */
  readonly captured?: number;
  readonly applied?: number;
  /** The longest that writers have been held so far. */
  readonly pauseMs?: number;
  readonly throttlePercent?: number;
  /** It will not take over until it is told to. */
  readonly awaitsReply?: boolean;
  readonly waitingFor?: "workload" | "throttle" | "window" | "reply";
  readonly opensAt?: string;
  /** Writers outrun Apply, and are being held from time to time. */
  readonly writersThrottled?: boolean;
}

/** What the log says of a job that has not ended. */
export const particularsOf = ({ layouts, started }: OpenReorganization) => ({
  partitions: layouts.flatMap(({ partition }) => partition?.name ?? []),
  started: formatIsoTime(started),
});

export type Instruction =
  | { readonly action: "takeover" | "cancel" | "nextday" }
  | { readonly action: "throttle"; readonly percent: number };

const CANCELLED = 0;
const THROTTLE = 1;
const LONGEST_WAIT_MS = 1000;

/** Two words of shared memory, so that the thread that builds the shadow sees them change. */
export class Signals {
  private readonly words: Int32Array;
  private workingSince = performance.now();

  constructor(readonly memory = new SharedArrayBuffer(8)) {
    this.words = new Int32Array(memory);
  }

  get throttlePercent(): number {
    return Atomics.load(this.words, THROTTLE);
  }

  throttle(percent: number): void {
    requirePercentage(percent);
    Atomics.store(this.words, THROTTLE, percent);
    Atomics.notify(this.words, THROTTLE);
  }

  cancel(): void {
    Atomics.store(this.words, CANCELLED, 1);
    this.throttle(0);
  }

  requireWanted(): void {
    if (Atomics.load(this.words, CANCELLED) === 0) return;
    throw refusal(
      "CANCELLED",
      "the reorganization was cancelled; the original is still the database",
    );
  }

  /** Called between pieces of work. It blocks the thread for as long as the throttle asks. */
  heed(): void {
    const workedMs = performance.now() - this.workingSince;
    while (this.throttlePercent === 100) Atomics.wait(this.words, THROTTLE, 100, LONGEST_WAIT_MS);
    const percent = this.throttlePercent;
    if (percent > 0)
      Atomics.wait(this.words, THROTTLE, percent, (workedMs * percent) / (100 - percent));
    this.requireWanted();
    this.workingSince = performance.now();
  }
}

export interface Steerable {
  status(): ReorganizationStatus;
  instruct(instruction: Instruction): void;
}

const running = new WeakMap<Writer, Map<string, Steerable>>();

/** By job. An open job that is not among them was interrupted, or is delayed. */
export function runningIn(writer: Writer): Map<string, Steerable> {
  const jobs = running.get(writer) ?? new Map<string, Steerable>();
  running.set(writer, jobs);
  return jobs;
}

/** `subject` is a job, or a database that has only one running. */
export function instruct(writer: Writer, subject: string, instruction: Instruction) {
  requireChoice("the action", instruction.action ?? "", [
    "throttle",
    "takeover",
    "nextday",
    "cancel",
  ]);
  const all = [...runningIn(writer).values()];
  const [job, another] = all.filter((each) => {
    const { job, db } = each.status();
    return job === subject.toLowerCase() || db === subject.toUpperCase();
  });
  if (another)
    throw refusal("USAGE", `several reorganizations of ${subject} are running; name a job`);
  if (!job) {
    const remedy = "a job can be steered only while it runs in a server or in this program";
    throw refusal("NOT_RUNNING", `no reorganization of ${subject} is running here; ${remedy}`);
  }
  job.instruct(instruction);
  return job.status();
}
