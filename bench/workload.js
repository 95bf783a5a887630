// The work that both sides of a comparison are given.
import { seededRandom } from "../dist/src/ports/random.js";
import { settle } from "./timing.js";

export const EVENTS = 200_000;
export const PER_COMMIT = 100;
export const EVENT_BYTES = 200;
export const ROOT_BYTES = 100;
export const KEY_BYTES = 8;
/** A root is its key and then one byte repeated, which is this one until it is updated. */
export const LOADED_FILL = 1;

const WARM_UP_MS = 1000;
const BEFORE_MS = 2000;
const TAIL_MS = 1000;

/**
 * Runs `job` while one client commits single random updates. Gives the figures, and the fill that
 * each root must have afterwards.
 */
export async function underOneClient(segments, update, job) {
  const [random, fills] = [seededRandom(1), Buffer.alloc(segments, LOADED_FILL)];
  let acknowledged;

  async function commitWhile(going) {
    const started = acknowledged;
    let [commits, slowestMs] = [0, 0];
    do {
      const number = random(segments);
      fills[number] = random(256);
      await update(number, fills[number]);
      // From one acknowledgement to the next, so a job that blocks the client's thread counts too.
      const now = performance.now();
      slowestMs = Math.max(slowestMs, now - acknowledged);
      acknowledged = now;
      commits++;
    } while (going(acknowledged - started));
    return { perSecond: (1000 * commits) / (acknowledged - started), slowestMs };
  }

  settle();
  acknowledged = performance.now();
  await commitWhile((ms) => ms < WARM_UP_MS);
  const before = await commitWhile((ms) => ms < BEFORE_MS);

  const started = performance.now();
  let seconds;
  const [, during] = await Promise.all([
    job().finally(() => {
      seconds = (performance.now() - started) / 1000;
    }),
    commitWhile(() => seconds === undefined),
  ]);
  // Work that the job put off until after its end still holds the client up.
  const tail = await commitWhile((ms) => ms < TAIL_MS);

  const figures = {
    seconds,
    slowestCommitMs: Math.max(during.slowestMs, tail.slowestMs),
    slowestBeforeMs: before.slowestMs,
    commitsPerSecondBefore: before.perSecond,
    commitsPerSecondDuring: during.perSecond,
    rateShare: during.perSecond / before.perSecond,
  };
  return { figures, fills };
}
