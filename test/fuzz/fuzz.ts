import { ReconlogError } from "../../events/errors.js";
import { seededRandom } from "../../src/ports/random.js";
import { mutate } from "./mutate.js";

/** A mutant that is accepted may change the home, so a round starts afresh and replays as a whole. */
const INPUTS_PER_ROUND = 20;

const shown = (input) =>
  JSON.stringify(input.toString("latin1").replace(/(.{1,21}?)\1{20,}/gs, "$1…"));

/**
 * Gives each input that ended in neither a result nor a clear error. `open` gives a parser's
 * `samples`, a `read` of one input, and perhaps a `close`, which has to succeed.
 */
export async function fuzzRound(name, open, seed, starting = (_what) => {}) {
  const { samples, read, close, weight = 1 } = await open();
  const pool = samples.map((sample) => Buffer.from(sample));
  const random = seededRandom(seed);
  const failures = [];
  const replay = `RECONLOG_FUZZ_SEED=${seed} npx vitest run test/fuzz/parsers -t "${name}"`;
  const failed = (error, input) => failures.push(`${replay}\n${error?.stack}\n${input}`);
  for (let left = INPUTS_PER_ROUND * weight; left > 0; left--) {
    const input = mutate(pool[random(pool.length)], pool, random);
    starting(replay);
    try {
      await read(input);
    } catch (error) {
      if (!(error instanceof ReconlogError)) failed(error, shown(input));
    }
  }
  await close?.().catch((error) => failed(error, "after the round"));
  starting(undefined);
  return failures;
}
