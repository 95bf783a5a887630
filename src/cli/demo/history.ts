/** Three months of a site's work, really done, under a clock that is set back. */
import { fileURLToPath } from "node:url";
import { asMicros, toHex } from "../../../events/values.js";
import { createHome, type Home, openHomeOn } from "../../api/home.js";
import type { Progress } from "../../index.js";
import { type Clock, systemClock } from "../../ports/clock.js";
import { Business, CUSTOMERS, FIRST_ORDERS, ORDERS, PARTS, type Posting } from "./business.js";
import { DBD_FILE, orderKey } from "./orders.js";

const MINUTE = 60e6;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const WEEKS = 13;
const [SUNDAY, WEDNESDAY, THURSDAY, SATURDAY] = [0, 3, 4, 6];

/** By day from the first Sunday. Each runs in the afternoon, beside the online system. */
const REORGANIZATIONS: Readonly<Record<number, { db: string; partition?: string }>> = {
  31: { db: ORDERS },
  53: { db: CUSTOMERS },
  79: { db: ORDERS, partition: "ORDER02" },
};
const DAY_OF_WRONG_PRICES = 9 * 7 + WEDNESDAY;
/** From here on the copy job leaves out the parts, for `health` to find. */
const LAST_COPY_OF_PARTS = 10 * 7;

const example = (name: string) =>
  fileURLToPath(new URL(`../../../../examples/${name}`, import.meta.url));

/** It runs at the real pace, so that jobs take the time they take, and skips the time between. */
class SkippingClock implements Clock {
  private behind = 0;
  readonly sleep = systemClock.sleep;

  constructor(start: number) {
    this.behind = systemClock.now() - start;
  }

  now() {
    return asMicros(systemClock.now() - this.behind);
  }

  skipTo(time: number): void {
    this.behind = Math.min(this.behind, systemClock.now() - time);
  }
}

/** A job, with the hours of the day (UTC) between which it runs. */
type Job = [from: number, until: number, actor: string, work: (home: Home) => Promise<unknown>];

class History {
  private readonly business = new Business();
  private readonly clock: SkippingClock;

  constructor(
    private readonly directory: string,
    private readonly start: number,
  ) {
    this.clock = new SkippingClock(start);
  }

  /** Runs the day's jobs that would have ended by `end`. */
  async live(day: number, end: number): Promise<void> {
    const midnight = this.start + day * DAY;
    for (const [from, until, actor, work] of this.jobsOf(day)) {
      if (midnight + until * HOUR > end) return;
      this.clock.skipTo(midnight + from * HOUR);
      const home = openHomeOn(this.directory, { actor, clock: this.clock });
      try {
        await work(home);
      } finally {
        await home.close();
      }
    }
  }

  private *jobsOf(day: number): Generator<Job> {
    const weekday = day % 7;
    if (day === 0) yield [9, 10, "DBALOAD", (home) => this.install(home)];
    else if (weekday === SUNDAY) yield [2, 3, "WKLYCOPY", (home) => this.copy(home, day)];
    if (weekday === SUNDAY || weekday === SATURDAY) return;
    if (day === DAY_OF_WRONG_PRICES + 1) {
      const to = new Date((this.start + day * DAY - 4.5 * HOUR) / 1000).toISOString();
      yield [6.5, 7, "DBARECOV", (home) => home.recover(ORDERS, { to })];
    }
    const planned = REORGANIZATIONS[day];
    yield [8, 18, "ONLINE", (home) => this.trade(home, planned ? 6 : 10, 55 * MINUTE)];
    if (planned) {
      const { db, partition } = planned;
      const work = (home: Home) =>
        home.reorganize(db, { partition, meanwhile: () => this.trade(home, 12, 4 * MINUTE) });
      yield [14, 18, "DBAREORG", work];
      yield [15, 18, "ONLINE", (home) => this.trade(home, 3, 55 * MINUTE)];
    }
    if (day === DAY_OF_WRONG_PRICES) {
      yield [20, 24, "REPRICE", (home) => this.post(home, this.business.wrongPrices(), 8 * MINUTE)];
    }
    if (weekday === THURSDAY) yield [22, 23, "CHGACCUM", (home) => this.accumulate(home)];
  }

  private async install(home: Home): Promise<void> {
    const highKeys = [1, 2].map((third) => toHex(orderKey((third * FIRST_ORDERS) / 3)));
    await home.define([DBD_FILE], { highKeys });
    await home.define(["customers.dbd", "customers-index.dbd", "parts.dbd"].map(example));
    const deck = [
      ...[1, 2, 3].map((part) => ` CHANGE.PART DBD(${ORDERS}) PART(ORDER0${part}) GENMAX(10)`),
      ` CHANGE.DBDS DBD(${CUSTOMERS}) DDN(CUSTDD) GENMAX(4)`,
      ` CHANGE.DBDS DBD(CUSTIX) DDN(CUSTIXDD) GENMAX(4)`,
      ` CHANGE.DBDS DBD(${PARTS}) DDN(PARTSDD) GENMAX(4)`,
    ];
    await home.dbrc({ name: "retention", content: deck.join("\n") });
    for (const [db, content] of this.business.openingBooks()) {
      this.skip(10 * MINUTE);
      await home.load(db, { name: "opening books", content });
    }
  }

  private async copy(home: Home, day: number): Promise<void> {
    for (const db of [ORDERS, CUSTOMERS, ...(day <= LAST_COPY_OF_PARTS ? [PARTS] : [])]) {
      await home.copy(db);
      this.skip(10 * MINUTE);
    }
  }

  private async accumulate(home: Home): Promise<void> {
    for (const db of [ORDERS, PARTS]) await home.accumulate(db);
  }

  private async trade(home: Home, rounds: number, apart: number): Promise<void> {
    const date = new Date(this.clock.now() / 1000).toISOString().slice(0, 10);
    for (let round = 0; round < rounds; round++) {
      const postings = this.business.trade(date);
      await this.post(home, postings, Math.floor(apart / postings.length));
    }
  }

  private async post(home: Home, postings: Iterable<Posting>, apart: number): Promise<void> {
    for (const { db, changes } of postings) {
      await home.update(db, changes);
      this.skip(apart);
    }
  }

  private skip(micros: number): void {
    this.clock.skipTo(this.clock.now() + micros);
  }
}

/** Makes a new home. Its history begins on the Sunday thirteen weeks before the last one. */
export async function buildHistory(
  directory: string,
  { log, onProgress }: { log?: string; onProgress?: (progress: Progress) => void } = {},
): Promise<{ readonly since: string }> {
  const end = systemClock.now();
  const total = WEEKS * 7 + new Date(end / 1000).getUTCDay();
  const start = (Math.floor(end / DAY) - total) * DAY;
  await (await createHome(directory, { log })).close();
  const history = new History(directory, start);
  for (let day = 0; day <= total; day++) {
    await history.live(day, end);
    onProgress?.({ phase: "Building the history", done: day, total, unit: "days" });
  }
  return { since: new Date(start / 1000).toISOString().slice(0, 10) };
}
