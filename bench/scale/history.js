// Opening a home and reading the past, after some history and after ten times as much.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../../dist/src/ports/random.js";
import { root } from "../database.js";
import { homeIn, keyOf, load, replace, withHome } from "./roots.js";
import { median, timed } from "./stopwatch.js";

const MOMENTS = 40;
const OPENINGS = 21;
/** As docs/architecture.md states it. */
const SNAPSHOT_BYTES_PER_LOG_BYTE = 8;

const factsIn = (directory) => join(directory, "facts.json");

function megabytesIn(directory, ...names) {
  const sizeOf = (path) =>
    statSync(path).isDirectory()
      ? readdirSync(path).reduce((sum, name) => sum + sizeOf(join(path, name)), 0)
      : statSync(path).size;
  return names.reduce((sum, name) => sum + sizeOf(join(homeIn(directory), name)), 0) / 2 ** 20;
}

/** Commits 100 replaces at a time, and notes what one record held after each commit. */
async function write({ directory, segments, jobs, commitsPerJob }) {
  const [random, facts] = [seededRandom(1), []];
  const loadedMb = megabytesIn(directory, "datasets", "snapshots");
  const loadLogMb = megabytesIn(directory, "log.sqlite");
  for (let job = 0; job < jobs; job++) {
    await withHome(directory, async (home) => {
      for (let commit = 0; commit < commitsPerJob; commit++) {
        const pairs = Array.from({ length: 100 }, () => [random(segments), random(256)]);
        const changes = pairs.map((pair) => replace(...pair));
        facts.push([(await home.update("BENCH", changes)).position, ...pairs.at(-1)]);
      }
    });
  }
  const chosen = Array.from({ length: MOMENTS }, () => facts[random(facts.length)]);
  writeFileSync(factsIn(directory), JSON.stringify(chosen));
  return {
    events: facts.at(-1)[0],
    snapshotsMb: megabytesIn(directory, "datasets", "snapshots"),
    // The load's own copy of the data, the newest snapshot's, and what the log has earned since.
    boundMb:
      2 * loadedMb +
      SNAPSHOT_BYTES_PER_LOG_BYTE * (megabytesIn(directory, "log.sqlite") - loadLogMb),
  };
}

async function medianMs(work) {
  const times = [];
  for (let round = 0; round < OPENINGS; round++) times.push((await timed(work)).seconds);
  return 1000 * median(times);
}

/** Opening is lazy, so each is timed up to its first answer, and with its closing. */
async function open({ directory }) {
  const toReadMs = await medianMs(() =>
    withHome(directory, async (home) => {
      assert.equal((await home.record("BENCH", keyOf(0))).length, 1);
    }),
  );
  let last = 0;
  const toWriteMs = await medianMs(() =>
    withHome(directory, async (home) => {
      const { position } = await home.update("BENCH", [replace(0, 1)]);
      assert.ok(position > last);
      last = position;
    }),
  );
  return { toReadMs, toWriteMs };
}

const past = ({ directory }) =>
  withHome(directory, async (home) => {
    const facts = JSON.parse(readFileSync(factsIn(directory), "utf8"));
    const { seconds } = await timed(async () => {
      for (const [position, number, fill] of facts) {
        const [segment] = await home.record("BENCH", keyOf(number), { at: `@${position}` });
        assert.deepEqual(Buffer.from(segment.data), root(number, fill));
      }
    });
    return { meanMs: (1000 * seconds) / facts.length };
  });

/** What a command pays: from the start of the process to the close after one commit. */
async function command({ directory }) {
  const { position } = await withHome(directory, (home) => home.update("BENCH", [replace(0, 2)]));
  assert.ok(position > 0);
  return { commandMs: performance.now() };
}

export const steps = { load, write, open, past, command };

export function measure(size, inScratch) {
  const segments = size / 10;
  const histories = {
    updates: (times) => ({ jobs: 1, commitsPerJob: (times * size) / 500 }),
    jobs: (times) => ({ jobs: (times * size) / 5000, commitsPerJob: 1 }),
  };
  return Object.entries(histories).flatMap(([kind, historyOf]) => {
    const [short, long] = [1, 10].map((times) =>
      inScratch(`${kind} x${times}`, (run) => {
        run("load", { segments });
        return {
          ...run("write", { segments, ...historyOf(times) }),
          ...run("past"),
          ...run("open"),
          ...run("command"),
        };
      }),
    );
    const ratio = (name, figure) => ({
      name: `10 times the ${kind}, ${name}`,
      value: long[figure] / short[figure],
      atMost: 1.5,
    });
    return [
      ratio("open and read", "toReadMs"),
      ratio("open and write", "toWriteMs"),
      ratio("write from a new process", "commandMs"),
      ratio("a record in the past", "meanMs"),
      {
        name: `10 times the ${kind}, snapshots' MB`,
        value: long.snapshotsMb,
        atMost: long.boundMb,
      },
    ];
  });
}
