// Load, reorganization, check and recovery of N segments, and of ten times as many.
import assert from "node:assert/strict";
import { seededRandom } from "../../dist/src/ports/random.js";
import { check, load, replace, requireFills, withHome } from "./roots.js";
import { timed } from "./stopwatch.js";

/** A hold is a few commits long, so the disk's jitter alone can double it. */
const HOLD_JITTER_MS = 10;

/** Online, while one client commits single updates. */
const reorganize = ({ directory, segments }) =>
  withHome(directory, async (home) => {
    const [random, fills] = [seededRandom(1), new Map()];
    let [done, commits, slowestCommitMs] = [false, 0, 0];
    async function commit() {
      const [number, fill] = [random(segments), random(256)];
      await home.update("BENCH", [replace(number, fill)]);
      if (commits++ % 1000 === 0 || fills.has(number)) fills.set(number, fill);
    }
    await commit();
    const running = timed(() => home.reorganize("BENCH").finally(() => (done = true)));
    while (!done) {
      const started = performance.now();
      await commit();
      slowestCommitMs = Math.max(slowestCommitMs, performance.now() - started);
    }
    const { result, ...figures } = await running;
    assert.ok(result.captured > 0);
    assert.equal(result.applied, result.captured);
    await requireFills(home, fills);
    return { ...figures, holdMs: result.pauseMs, commits, slowestCommitMs };
  });

/** One update for every hundred segments, for recovery to roll forward. */
const update = ({ directory, segments }) =>
  withHome(directory, async (home) => {
    const random = seededRandom(2);
    const { seconds } = await timed(async () => {
      for (let done = 0; done < segments / 100; done += 100) {
        const changes = Array.from({ length: 100 }, () => replace(random(segments), random(256)));
        await home.update("BENCH", changes);
      }
    });
    return { seconds };
  });

async function recover({ directory }) {
  const { result, ...figures } = await timed(() =>
    withHome(directory, (home) => home.recover("BENCH")),
  );
  assert.ok(result.dataSets.every(({ logs }) => logs.length > 0));
  const at = `before:${result.job}`;
  const before = await withHome(directory, (home) => home.check("BENCH", { at }));
  assert.equal(result.digest, before.digest);
  return figures;
}

export const steps = { load, update, recover, reorganize, check };

export function measure(size, inScratch) {
  const [small, large] = [size, 10 * size].map((segments) =>
    inScratch(segments, (run) =>
      Object.fromEntries(Object.keys(steps).map((step) => [step, run(step, { segments })])),
    ),
  );
  return [
    ...["load", "reorganize", "check", "recover"].flatMap((step) => [
      { name: `${step}, time ratio`, value: large[step].seconds / small[step].seconds, atMost: 12 },
      { name: `${step}, peak MB`, value: large[step].peakMb, atMost: 512 },
    ]),
    {
      name: "hold at takeover, ms",
      value: large.reorganize.holdMs,
      atMost: small.reorganize.holdMs + HOLD_JITTER_MS,
    },
  ];
}
