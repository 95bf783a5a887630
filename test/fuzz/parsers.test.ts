/** RECONLOG_FUZZ_RUNS rounds for each parser, from the seed RECONLOG_FUZZ_SEED on. */
import { afterAll, describe, expect, it } from "vitest";
import { fuzzRound } from "./fuzz.js";
import { PARSERS } from "./parsers.js";
import { watchdog } from "./watchdog.js";

const first = Number(process.env.RECONLOG_FUZZ_SEED ?? 1);
const seeds = Array.from(
  { length: Number(process.env.RECONLOG_FUZZ_RUNS ?? 1) },
  (_, n) => first + n,
);
const { starting, stop } = watchdog(60_000);
afterAll(stop);

describe.each(Object.entries(PARSERS))("%s", (name, open) => {
  it("accepts its samples", async () => {
    const { samples, read } = await open();
    expect(samples).not.toEqual([]);
    for (const sample of samples) await read(Buffer.from(sample));
  });

  it.each(seeds)("ends each mutant in a result or a clear error, seed %i", async (seed) => {
    expect(await fuzzRound(name, open, seed, starting)).toEqual([]);
  });
});
