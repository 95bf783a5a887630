import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { rate } from "../timing.js";
import { EVENT_BYTES, EVENTS, PER_COMMIT, ROOT_BYTES } from "../workload.js";

const STREAM = "database-BENCH";
const PER_READ = 1000;
const SYNCHRONOUS_FULL = 2;
const CACHE_KB = 64 * 1024;

const emmett = () => import("@event-driven-io/emmett-sqlite");

export const peer = {
  name: "Emmett",
  install: "npm ci --prefix bench --legacy-peer-deps",
  async version() {
    try {
      await emmett();
    } catch (error) {
      if (error.code === "ERR_MODULE_NOT_FOUND") return undefined;
      throw new Error(`Emmett does not load; run ${peer.install}\n${error.message}`);
    }
    const main = import.meta.resolve("@event-driven-io/emmett-sqlite");
    return JSON.parse(readFileSync(new URL("../package.json", main), "utf8")).version;
  },
};

/** On one shared connection: by default the store opens one for each call, which is far slower. */
async function openStore(directory) {
  const { getSQLiteEventStore, SQLiteConnectionPool, sqliteConnection } = await emmett();
  const fileName = join(directory, "emmett.sqlite");
  const connection = sqliteConnection({ fileName });
  await connection.batchCommand(["PRAGMA synchronous = FULL", `PRAGMA cache_size = -${CACHE_KB}`]);
  const connectionOptions = { singleton: true, connection };
  const pool = SQLiteConnectionPool({ fileName, connectionOptions });
  const store = getSQLiteEventStore({ fileName, pool });
  await store.schema.migrate();
  return { store, connection };
}

/** Its data is `bytes` long as JSON. */
function event(index, bytes) {
  const data = { key: String(index).padStart(8, "0"), data: "" };
  data.data = "x".repeat(bytes - JSON.stringify(data).length);
  return { type: "SegmentReplaced", data };
}

async function appendEvents(directory, bytes) {
  const { store, connection } = await openStore(directory);
  const events = Array.from({ length: PER_COMMIT }, (_, index) => event(index, bytes));
  const figures = await rate(EVENTS, async () => {
    for (let done = 0; done < EVENTS; done += PER_COMMIT) {
      await store.appendToStream(STREAM, events, { expectedStreamVersion: BigInt(done) });
    }
  });
  const found = await connection.querySingle(
    `SELECT journal_mode, synchronous, (SELECT count(*) FROM emt_messages) AS events
     FROM pragma_journal_mode, pragma_synchronous`,
  );
  assert.deepEqual(found, { journal_mode: "wal", synchronous: SYNCHRONOUS_FULL, events: EVENTS });
  connection.close();
  return figures;
}

export const append = ({ directory }) => appendEvents(directory, EVENT_BYTES);

/** Events no larger than the roots that replay is given. */
export const prepareRead = ({ directory }) => appendEvents(directory, ROOT_BYTES);

/** Reads the events in pages, and applies them to nothing. */
export async function read({ prepared }) {
  const { store, connection } = await openStore(prepared);
  let [count, last] = [0, undefined];
  const figures = await rate(EVENTS, async () => {
    for (let done = 0; done < EVENTS; done += PER_READ) {
      const page = { from: BigInt(done + 1), to: BigInt(done + PER_READ) };
      const { events } = await store.readStream(STREAM, page);
      count += events.length;
      last = events.at(-1);
    }
  });
  assert.equal(count, EVENTS, "events read");
  assert.deepEqual(last.data, event(PER_COMMIT - 1, ROOT_BYTES).data);
  connection.close();
  return figures;
}
