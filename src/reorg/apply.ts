import { setImmediate as nextTurn } from "node:timers/promises";
import { damage, ReconlogError } from "../../events/errors.js";
import type { Update } from "../../events/event.js";
import type { Position } from "../../events/values.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { isRoutineRefusal } from "../../projections/image/routines.js";
import type { OnProgress } from "../home/progress.js";
import type { EventLog } from "../log/event-log.js";
import { Capture, type Sides } from "./capture.js";

/** Writers that stay ahead for this many rounds are outrunning Apply. */
const MAX_ROUNDS = 20;
const FEW_COMMITS = 32;
/** How much is decoded between looks at the clock. */
const EVENTS_AT_A_TIME = 100;
const UPDATES_A_TURN = 16;
/** A data set with more blocks than this takes a noticeable time to open. */
const MANY_BLOCKS = 1024;

/** Replays captured updates onto a shadow. The live job and replay both use it. */
export class Apply {
  private sharesThread = false;
  /** Captured and not yet applied, the next one last. */
  private pending: Update[] = [];

  private constructor(
    private readonly log: EventLog,
    private readonly capture: Capture,
    private readonly shadow: DatabaseImage,
  ) {}

  /** Runs `work` with an Apply whose shadow has every update up to `position` already. */
  static async from<T>(
    log: EventLog,
    position: Position,
    sides: Sides,
    work: (apply: Apply) => Promise<T>,
  ): Promise<T> {
    const capture = await Capture.after(log, position, sides);
    try {
      return await work(new Apply(log, capture, sides.shadow));
    } finally {
      await capture.close();
    }
  }

  /** The shadow has every update up to here, unless `through` ran out of time. */
  get position(): Position {
    return this.capture.position;
  }

  /** From now on it runs on the writer's thread, and lets commits pass between its steps. */
  async shareThread(): Promise<void> {
    this.sharesThread = true;
    for (const dataSet of this.shadow.stores.flatMap(({ dataSets }) => [...dataSets.values()])) {
      if (dataSet.blocks <= MANY_BLOCKS) continue;
      await nextTurn();
      dataSet.read(0);
      await nextTurn();
    }
  }

  /** In events. At 0 the shadow has every update up to `end`. */
  lagBehind(end: Position): number {
    return end - this.position + this.pending.length;
  }

  /** `end` is the end of a commit that is in the log. Time may run out in the middle of one. */
  async through(end: Position, outOfTime?: () => boolean): Promise<void> {
    while (this.lagBehind(end) > 0) {
      if (this.pending.length === 0) {
        this.pending = (await this.capture.next(end, outOfTime && EVENTS_AT_A_TIME)).reverse();
      }
      for (let update = this.pending.pop(); update; update = this.pending.pop()) {
        this.applyOne(update);
        if (outOfTime?.()) return;
      }
      if (outOfTime?.()) return;
    }
  }

  /** Lets writers commit between small pieces, and applies several times what they bring meanwhile. */
  private async throughInTurns(end: Position): Promise<void> {
    for (let [seen, allowed] = [end, UPDATES_A_TURN]; ; ) {
      await this.through(end, () => --allowed <= 0);
      if (this.lagBehind(end) === 0) return;
      await nextTurn();
      const { position } = await this.log.head();
      [seen, allowed] = [position, UPDATES_A_TURN + 8 * (position - seen)];
    }
  }

  private applyOne(update: Update): void {
    try {
      this.shadow.apply(update);
    } catch (error) {
      if (!(error instanceof ReconlogError) || error.code === "IO_ERROR") throw error;
      if (isRoutineRefusal(error)) throw error;
      throw damage("APPLY_FAILED", `a captured update does not fit the shadow: ${error.message}`);
    }
  }

  /** Applies round after round until one has at most `lag` events to go through. False if none has. */
  async catchUp(lag: number, onProgress?: OnProgress): Promise<boolean> {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const { position } = await this.log.head();
      const commitsBefore = this.capture.commits;
      const behind = position - this.position;
      await (this.sharesThread ? this.throughInTurns(position) : this.through(position));
      onProgress?.({ phase: "Apply", done: this.shadow.updates, unit: "updates" });
      if (behind <= lag) return true;
      // Few commits, however large, mean writers that Apply keeps pace with.
      if (round > 0 && this.capture.commits - commitsBefore <= FEW_COMMITS) return true;
      await nextTurn();
    }
    return false;
  }
}
