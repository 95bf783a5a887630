import { expect, it } from "vitest";
import { FAULTS } from "./machine/faults.js";
import { OPERATIONS } from "./operations.js";
import { simulate } from "./simulation.js";

const SEEDS = Number(process.env.RECONLOG_SEEDS ?? 36);
const FIRST = Number(process.env.RECONLOG_FIRST_SEED ?? 0);
/** The default run goes on, for at most this many, until it has met every operation and fault. */
const MOST = process.env.RECONLOG_SEEDS ? SEEDS : 150;

function count(tally, keys) {
  for (const key of keys) tally[key] = (tally[key] ?? 0) + 1;
}

it(`keeps every guarantee through ${SEEDS} seeds`, {
  timeout: 120_000 + 1000 * SEEDS,
}, async () => {
  const [faults, outcomes, failures] = [{}, {}, []];
  const unmet = () => [
    ...Object.keys(FAULTS).filter((kind) => !faults[kind]),
    ...Object.keys(OPERATIONS).filter((name) => !outcomes[`${name}: done`]),
  ];
  const goesOn = (done) => done < SEEDS || (done < MOST && unmet().length > 0);
  for (let seed = FIRST; goesOn(seed - FIRST); seed++) {
    try {
      const world = await simulate(seed);
      count(
        faults,
        world.faults.map(({ kind }) => kind),
      );
      count(outcomes, world.outcomes);
    } catch (error) {
      if (SEEDS === 1) throw error;
      failures.push(error.message.split("\n")[0]);
    }
  }
  if (process.env.RECONLOG_SEEDS) {
    console.log(faults, Object.fromEntries(Object.entries(outcomes).sort()));
  }
  expect(failures).toEqual([]);
  if (MOST >= 150) expect(unmet()).toEqual([]);
});
