import assert from "node:assert/strict";
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import pg from "pg";
import { KEY_BYTES, LOADED_FILL, ROOT_BYTES, underOneClient } from "../workload.js";

const DEBIAN = "/usr/lib/postgresql";
const DATA_BYTES = ROOT_BYTES - KEY_BYTES;
const START_LIMIT_MS = 30_000;

/** Spelled as SHOW gives them back. */
const SETTINGS = {
  fsync: "on",
  synchronous_commit: "on",
  full_page_writes: "on",
  shared_buffers: "1GB",
  maintenance_work_mem: "512MB",
  work_mem: "256MB",
  // No checkpoint falls within the job, and the set-up's WAL files are there to be used again.
  min_wal_size: "2GB",
  max_wal_size: "8GB",
  autovacuum: "off",
  listen_addresses: "",
  log_min_messages: "panic",
};

const binaries = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN) : [])
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => join(DEBIAN, version, "bin")),
  ...(process.env.PATH ?? "").split(delimiter),
].find((path) => ["initdb", "postgres", "pg_repack"].every((name) => existsSync(join(path, name))));

const run = (program, args, options) => promisify(execFile)(join(binaries, program), args, options);

export const peer = {
  name: "pg_repack",
  install: "apt-get install postgresql postgresql-15-repack (or your server's version for 15)",
  async version() {
    if (!binaries) return undefined;
    const of = async (program) => (await run(program, ["--version"])).stdout.match(/\d[\d.]*/)[0];
    return `${await of("pg_repack")} on PostgreSQL ${await of("postgres")}`;
  },
};

/** PostgreSQL refuses to run as root. */
function owner() {
  if (process.getuid() !== 0) return {};
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  return { uid: id("-u"), gid: id("-g") };
}

/** A cluster of its own, reached only by a socket in a directory that nobody else may enter. */
async function startCluster(directory) {
  const options = { cwd: directory, ...owner() };
  if (options.uid) chownSync(directory, options.uid, options.gid);
  await run("initdb", ["-D", "data", "-U", "bench", "-A", "trust", "--no-locale", "-N"], options);
  const settings = Object.entries(SETTINGS).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  // Not through pg_ctl, which would take the server out of the process group that Ctrl-C stops.
  return spawn(join(binaries, "postgres"), ["-D", "data", "-k", directory, ...settings], {
    ...options,
    stdio: ["ignore", "ignore", "inherit"],
  });
}

async function connect(server, host) {
  for (const started = performance.now(); ; await sleep(50)) {
    const client = new pg.Client({ host, user: "bench", database: "postgres" });
    try {
      await client.connect();
      return client;
    } catch (error) {
      if (server.exitCode === null && performance.now() - started < START_LIMIT_MS) continue;
      throw new Error(`PostgreSQL did not start in ${host}: ${error.message}`);
    }
  }
}

async function measure(client, directory, segments) {
  const row = async (text, values) => (await client.query(text, values)).rows[0];
  const data = (fill) => Buffer.alloc(DATA_BYTES, fill);
  for (const [name, value] of Object.entries(SETTINGS)) {
    assert.deepEqual(await row(`SHOW ${name}`), { [name]: value });
  }
  await row("CREATE EXTENSION pg_repack");
  await row("CREATE TABLE roots (key bigint NOT NULL, data bytea NOT NULL)");
  await row("INSERT INTO roots SELECT key, $1 FROM generate_series(0, $2::bigint - 1) key", [
    data(LOADED_FILL),
    segments,
  ]);
  await row("ALTER TABLE roots ADD PRIMARY KEY (key)");
  await row("VACUUM (FREEZE, ANALYZE) roots");
  await row("CHECKPOINT");
  const file = () => row("SELECT pg_relation_filenode('roots')");
  const original = await file();

  const update = { name: "update", text: "UPDATE roots SET data = $2 WHERE key = $1" };
  const login = ["-h", directory, "-U", "bench", "-d", "postgres"];
  const { figures, fills } = await underOneClient(
    segments,
    (number, fill) => client.query({ ...update, values: [number, data(fill)] }),
    () => run("pg_repack", [...login, "--table=roots", "--order-by=key", "--no-analyze"]),
  );

  assert.notDeepEqual(await file(), original, "pg_repack did not rewrite the table");
  const found = await row(
    "SELECT string_agg(substr(data, 1, 1), '' ORDER BY key) fills FROM roots",
  );
  assert.ok(fills.equals(found.fills), "the rows are not as the client left them");
  return figures;
}

/** pg_repack on the same rows, under the same client. */
export async function repack({ directory, segments }) {
  const server = await startCluster(directory);
  const stopped = once(server, "exit");
  try {
    const client = await connect(server, directory);
    return await measure(client, directory, segments).finally(() => client.end());
  } finally {
    server.kill("SIGQUIT");
    await stopped;
  }
}
