// The same data in one partition and in four: how many cores do check and reorganization use?
import assert from "node:assert/strict";
import { check, load, withHome } from "./roots.js";
import { timed } from "./stopwatch.js";

const reorganize = ({ directory }) =>
  withHome(directory, async (home) => {
    const { result, ...figures } = await timed(() => home.reorganize("BENCH"));
    const [before, after] = [
      await home.check("BENCH", { at: `before:${result.job}` }),
      await home.check("BENCH"),
    ];
    assert.deepEqual([after.ok, after.digest], [true, before.digest]);
    assert.notEqual(after.imageDigest, before.imageDigest);
    return figures;
  });

export const steps = { load, check, reorganize };

export function measure(inEach, inScratch) {
  const segments = 4 * inEach;
  const [one, four] = [1, 4].map((partitions) =>
    inScratch(partitions, (run) =>
      Object.fromEntries(
        Object.keys(steps).map((step) => [step, run(step, { segments, partitions })]),
      ),
    ),
  );
  // Busy cores alone could be waste, so the time must fall too.
  return ["check", "reorganize"].flatMap((step) => [
    { name: `${step} of 4, CPU over wall time`, value: four[step].cores, atLeast: 1.5 },
    {
      name: `${step}, time of 4 against 1`,
      value: four[step].seconds / one[step].seconds,
      atMost: 1,
    },
  ]);
}
