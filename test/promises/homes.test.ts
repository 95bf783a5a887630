/**
 * A home that a release stored opens, whole, in every later one. Each folder in test/fixtures/homes is
 * such a home, with what that release read from it. They are never changed, only added to:
 *
 *     RECONLOG_KEEP_HOME=test/fixtures/homes/NAME npx vitest run test/promises/homes
 */
import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { UPCASTERS } from "../../events/versions.js";
import { HOME_FORMAT } from "../../src/home/settings.js";
import {
  collect,
  contentOf,
  deleteProjections,
  reopen,
  scratchDirectory,
} from "../support/homes.js";
import { writeEveryEvent } from "./every-event.js";

const HOMES = "test/fixtures/homes";
const STORED = ["CUSTDB", "LOANDB", "NAMEX", "PAYX", "CODEX", "NOTES", "SHOP", "LIST", "HEAP"];
const REPLACING = /^(LoadCompleted|TakeoverCommitted|DatabaseRecovered|OlrCompleted)$/;

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const typesIn = (events) => [...new Set(events.map(({ type }) => type))].sort();

/** By the names of the fields that a release gave, so that a later one may add more. */
async function readingsOf(directory) {
  const home = reopen(directory);
  const events = await collect(home.events());
  const moments = events
    .filter(({ type, data }) => REPLACING.test(type) && STORED.includes(data.db))
    .map(({ data, job }) => [data.db, `after:${job}`]);
  const databases = {};
  for (const [db, at] of [...moments, ...STORED.map((name) => [name])]) {
    const { ok, digest, imageDigest, segments } = await home.check(db, { at });
    const content = sha256(String(await contentOf(home, db, at)));
    databases[`${db} ${at ?? "now"}`] = { ok, digest, imageDigest, segments, content };
  }
  const { reorganizations } = await home.audit();
  const readings = {
    head: await home.verifyLog(),
    firstOfEachType: typesIn(events).map((type) => events.find((event) => event.type === type)),
    databases,
    recon: await home.recon(),
    audits: reorganizations.map(({ job, verdict }) => ({ job, verdict })),
  };
  await home.close();
  return JSON.parse(JSON.stringify(readings));
}

function copiesIn(directory) {
  const names = readdirSync(join(directory, "copies")).sort();
  return Object.fromEntries(
    names.map((name) => [name, sha256(readFileSync(join(directory, "copies", name)))]),
  );
}

it("has a history that writes every type of event", async () => {
  const directory = await writeEveryEvent();
  const written = typesIn(await collect(reopen(directory).events()));
  expect(Object.keys(UPCASTERS).filter((type) => !written.includes(type))).toEqual([]);
  const kept = process.env.RECONLOG_KEEP_HOME;
  if (!kept) return;
  expect(existsSync(kept), "a home that is kept is never replaced").toBe(false);
  const expected = { ...(await readingsOf(directory)), copies: copiesIn(directory) };
  cpSync(directory, kept, { recursive: true, filter: (path) => !/-(wal|shm)$|\.lock$/.test(path) });
  writeFileSync(`${kept}.json`, `${JSON.stringify(expected)}\n`);
});

const names = readdirSync(HOMES).filter((name) => !name.endsWith(".json"));
const expectedOf = (name) => JSON.parse(readFileSync(join(HOMES, `${name}.json`), "utf8"));

it("keeps a home of the present format, and one with each type of event", () => {
  const formatOf = (name) => JSON.parse(readFileSync(join(HOMES, name, "settings.json"))).format;
  expect(names.map(formatOf)).toContain(HOME_FORMAT);
  const kept = typesIn(names.flatMap((name) => expectedOf(name).firstOfEachType));
  expect(kept).toEqual(Object.keys(UPCASTERS).sort());
});

describe.each(names)("the home %s", (name) => {
  const { copies, ...expected } = expectedOf(name);
  function copied() {
    const directory = scratchDirectory();
    cpSync(join(HOMES, name), directory, { recursive: true });
    return directory;
  }

  it("reads as it did, recovers from its own copies, and takes new work", async () => {
    const directory = copied();
    expect(await readingsOf(directory)).toMatchObject(expected);
    const home = reopen(directory);
    for (const db of ["SHOP", "LIST", "NOTES"]) {
      expect(await home.simulate(db)).toMatchObject({ verified: true });
      await home.workload(db, { updates: 10, seed: 9 });
      expect(await home.check(db)).toMatchObject({ ok: true });
    }
  });

  it("comes back byte for byte from its log alone", async () => {
    const directory = copied();
    deleteProjections(directory);
    const home = reopen(directory);
    await home.rebuild();
    await home.close();
    expect(await readingsOf(directory)).toMatchObject(expected);
    expect(copiesIn(directory)).toEqual(copies);
  });
});
