import assert from "node:assert/strict";
import { closeSync, fdatasyncSync, openSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { chain, headOf, ORIGIN, readCommits } from "../dist/src/log/chain.js";
import { SqliteLog } from "../dist/src/log/sqlite-log.js";
import { systemClock } from "../dist/src/ports/clock.js";
import { rate } from "./timing.js";
import { EVENT_BYTES, EVENTS, KEY_BYTES, PER_COMMIT } from "./workload.js";

/** What the codec adds to a segment's data: the type, the database and the path. */
const ADDRESS_BYTES = 25;

/** The floor: the same bytes to a growing file, with one fdatasync a commit. */
export async function rawFile({ directory }) {
  const path = join(directory, "raw");
  const file = openSync(path, "w");
  const commit = Buffer.alloc(PER_COMMIT * EVENT_BYTES, 1);
  const figures = await rate(EVENTS, () => {
    for (let done = 0; done < EVENTS; done += PER_COMMIT) {
      writeSync(file, commit);
      fdatasyncSync(file);
    }
    closeSync(file);
  });
  assert.equal(statSync(path).size, EVENTS * EVENT_BYTES, "bytes in the file");
  return figures;
}

/** Encodes, hashes and durably appends, one commit at a time. */
export async function append({ directory }) {
  const path = join(directory, "append.sqlite");
  const log = new SqliteLog(path, { create: true });
  const events = Array.from({ length: PER_COMMIT }, (_, index) => ({
    type: "SegmentReplaced",
    data: {
      db: "BENCH",
      path: [{ segment: "ROOT", key: Buffer.alloc(KEY_BYTES, index), rank: 0 }],
      data: Buffer.alloc(EVENT_BYTES - ADDRESS_BYTES, index),
    },
  }));
  const figures = await rate(EVENTS, async () => {
    for (let head = ORIGIN; head.position < EVENTS; ) {
      const commit = chain(head, events, {
        now: systemClock.now(),
        actor: "bench",
        job: "bench-1",
      });
      await log.append(head.position, [commit]);
      head = headOf(commit);
    }
    await log.close();
  });
  assert.equal(await countMatching(path, events), EVENTS, "events read back");
  return figures;
}

/** Reading verifies the hash chain. */
async function countMatching(path, events) {
  const log = new SqliteLog(path);
  let count = 0;
  for await (const commits of readCommits(log, ORIGIN.position, (await log.head()).position)) {
    for (const commit of commits) {
      count += commit.filter(({ data }, i) => events[i].data.data.equals(data.data)).length;
    }
  }
  await log.close();
  return count;
}
