import { setTimeout as sleep } from "node:timers/promises";
import type { Home } from "../api/home.js";
import type { LogStatus } from "../api/methods/log.js";
import { type Failure, failureOf } from "./protocol.js";

/** Each round that finds commits ends in a snapshot, so it is better to let them gather. */
const ROUND_MS = 250;
const AFTER_FAILURE_MS = 2000;

/** What a round found before it caught up, and what stopped it, if anything did. */
export type Standing = Partial<LogStatus> & { readonly failure?: Failure };

/** Keeps a served home level with a shared log, through outages too. */
export class Following {
  failure: Failure | undefined;
  private readonly stopping = new AbortController();
  private readonly ended: Promise<void>;

  constructor(
    private readonly home: Home,
    private readonly report: (standing: Standing) => void = () => {},
  ) {
    this.ended = this.follow(this.stopping.signal);
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.ended;
  }

  private async follow(signal: AbortSignal): Promise<void> {
    for (let reported = ""; ; ) {
      await sleep(this.failure ? AFTER_FAILURE_MS : ROUND_MS, 0, { signal }).catch(() => {});
      if (signal.aborted) return;
      let status: LogStatus | undefined;
      try {
        status = await this.home.logStatus();
        if (status.lagEvents > 0) await this.home.catchUp();
        this.failure = undefined;
      } catch (error) {
        this.failure = failureOf(error);
      }
      const standing = { ...status, failure: this.failure };
      if (JSON.stringify(standing) !== reported) this.report(standing);
      reported = JSON.stringify(standing);
    }
  }
}
