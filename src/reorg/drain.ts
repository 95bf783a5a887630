import { refusal } from "../../events/errors.js";
import type { Writer } from "../home/writer.js";
import type { Apply } from "./apply.js";
import type { Conduct } from "./options.js";

/** The lag, in events, that is small enough to apply while writers are held. */
export const HOLD_LAG = 50;
const DEFAULT_MAX_HOLD_MS = 250;
/** Holds in a row that leave Apply no nearer, before the job gives up. */
const MAX_FRUITLESS_HOLDS = 20;

export interface Drain extends Conduct {
  /** Throws if the job is no longer wanted. */
  check(): void;
  onThrottle(lag: number): void;
  onHeld?(longestMs: number): void;
}

/**
 * Brings the shadow level with the original, and runs `level` while writers are still held. No hold
 * lasts beyond its limit for the sake of Apply: writers go on, and the next hold tries again.
 */
export async function whenLevel<T>(
  writer: Writer,
  db: string,
  apply: Apply,
  {
    maxHoldMs = DEFAULT_MAX_HOLD_MS,
    whenBehind = "throttle",
    check,
    onThrottle,
    onHeld,
    onProgress,
  }: Drain,
  level: () => Promise<T>,
): Promise<{ result: T; pauseMs: number }> {
  const { clock } = writer.site;
  const lag = () => apply.lagBehind(writer.view.head.position);
  const caughtUp = await apply.catchUp(HOLD_LAG, onProgress);
  let [least, fruitless, longestMs] = [Infinity, 0, 0];
  for (let behind = !caughtUp; ; behind = true) {
    check();
    if (behind && (whenBehind === "give-up" || fruitless === MAX_FRUITLESS_HOLDS)) {
      throw refusal(
        "APPLY_CANNOT_CATCH_UP",
        `Apply is ${lag()} events behind and writers outrun it, so ${db} stays as it was; ` +
          "reorganize at a quieter time, or allow a longer hold",
      );
    }
    if (behind) onThrottle(lag());
    const heldAt = clock.now();
    const outcome = await writer.holding(db, async () => {
      const { position } = await writer.settled();
      await apply.through(position, () => clock.now() - heldAt >= 1000 * maxHoldMs);
      return apply.lagBehind(position) > 0 ? undefined : { result: await level() };
    });
    longestMs = Math.max(longestMs, (clock.now() - heldAt) / 1000);
    onHeld?.(longestMs);
    if (outcome) return { ...outcome, pauseMs: longestMs };
    fruitless = lag() < least ? 0 : fruitless + 1;
    least = Math.min(least, lag());
    await clock.sleep(1);
  }
}
