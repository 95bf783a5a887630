import { refusal } from "../../events/errors.js";
import type { OnProgress } from "../home/progress.js";

/** When takeover may start, as `hh:mm` in this machine's time zone. */
export interface TakeoverWindow {
  readonly begin: string;
  readonly end?: string;
  /** What happens once `end` has passed: give up (the default), wait a day, or wait to be told. */
  readonly missed?: "abend" | "nextday" | "ask";
}

/** Templates may hold `&DBD`, `&DDNAME`, `&JOBNAME`, `&DATE1` to `6`, `&TIME1`, `&TIME2` and `&GDG`. */
export interface Names {
  readonly copy?: string;
  /** Gives each copy a duplicate. */
  readonly duplicate?: string;
  readonly log?: string;
  /** A copy's name, and perhaps its duplicate's, for these DD names. */
  readonly byDdName?: Readonly<Record<string, readonly string[]>>;
  readonly jobName?: string;
}

/** How a job treats the programs that run beside it. A restart takes these too. */
export interface Conduct {
  /** The share of its time that building the shadow spends idle, from 0 to 100. */
  readonly throttlePercent?: number;
  /** The longest that writers are held at a time while Apply drains. 250 by default. */
  readonly maxHoldMs?: number;
  /** What to do when writers outrun Apply. By default, throttle them. */
  readonly whenBehind?: "throttle" | "give-up";
  /** Starts once updates are being captured. Takeover waits for it to finish. */
  readonly meanwhile?: () => Promise<unknown>;
  /** @internal Takeover waits until the job is told to take over. */
  readonly awaitsReply?: boolean;
  /** Cancels the job, unless it has taken over. */
  readonly signal?: AbortSignal;
  readonly onProgress?: OnProgress;
}

export interface ReorganizeOptions extends Conduct {
  /** Partitions of a HALDB. By default, the whole database. */
  readonly partition?: string | readonly string[];
  /** That many partitions in key order, from the one named. */
  readonly partitionCount?: number;
  /** `no` rehearses and keeps nothing. `delay` stops the database, and leaves takeover to a restart. */
  readonly takeover?: "yes" | "no" | "delay";
  readonly window?: TakeoverWindow;
  /** Marks the database read only in place of reorg intent. Only updaters that have begun go on. */
  readonly readOnly?: boolean;
  /** Allows a database that is stopped, and starts it at takeover. */
  readonly start?: boolean;
  /** Keeps the old data sets as files among the copies, under their names and `.S`. */
  readonly keepOld?: boolean;
  /** Of a HALDB: also reorganizes its PSINDEXes, and leaves none of their pointers stale. */
  readonly rebuildIndexes?: boolean;
  readonly names?: Names;
  /** With a new DBD: false leaves the database stopped after takeover, as some changes require. */
  readonly onlineChange?: boolean;
}

/** Options may come as JSON, which no compiler has checked. */
export function requireChoice(name: string, value: string | undefined, choices: readonly string[]) {
  if (value === undefined || choices.includes(value)) return;
  throw refusal("USAGE", `${name} cannot be "${value}"; use one of ${choices.join(", ")}`);
}

export function requirePercentage(percent: number): void {
  if (Number.isInteger(percent) && percent >= 0 && percent <= 100) return;
  throw refusal("USAGE", `a throttle is a whole percentage from 0 to 100, not ${percent}`);
}

export function requireConduct({ throttlePercent = 0, maxHoldMs, whenBehind }: Conduct): void {
  requirePercentage(throttlePercent);
  requireChoice("whenBehind", whenBehind, ["throttle", "give-up"]);
  if (maxHoldMs === undefined || maxHoldMs > 0) return;
  throw refusal("USAGE", `the longest hold is a number of milliseconds above 0, not ${maxHoldMs}`);
}
