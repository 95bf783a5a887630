import { readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { filesIn, flip } from "./sample.js";

const PAGE_BYTES = 16384;
const COLUMNS = ["last", "count", "time", "actor", "job", "previous", "hash", "events"];

const pick = (random, items) => items[random(items.length)];
const sizeOf = (path) => statSync(path).size;
const log = (home) => join(home, "log.sqlite");

const flipping = (where) => (path, random) => {
  const [offset, mask] = [where(path, random), 1 << random(8)];
  flip(path, offset, mask);
  return `${path}: ${offset} ^ ${mask}`;
};

const ANY_FILE = {
  flipped: flipping((path, random) => random(sizeOf(path))),
  truncated(path, random) {
    truncateSync(path, random(sizeOf(path)));
    return `${path}: ${sizeOf(path)} bytes`;
  },
  removed(path) {
    rmSync(path);
    return path;
  },
};

function withLog(path, work) {
  const db = new Database(path);
  try {
    return work(db);
  } finally {
    db.close();
  }
}

function changeRow(path, random) {
  return withLog(path, (db) => {
    const rows = db.prepare("SELECT * FROM commits").all();
    const [row, column] = [pick(random, rows), pick(random, COLUMNS)];
    let value = row[column];
    if (typeof value === "number") value = Number(BigInt(value) ^ (1n << BigInt(random(30))));
    else if (typeof value === "string") value += "x";
    else value[random(value.length)] ^= 1 << random(8);
    db.prepare(`UPDATE OR REPLACE commits SET ${column} = ? WHERE last = ?`).run(value, row.last);
    return `${column} of the commit that ends at @${row.last}`;
  });
}

const deleting = (comparison) => (path, random) =>
  withLog(path, (db) => {
    const last = pick(random, db.prepare("SELECT last FROM commits").pluck().all());
    db.prepare(`DELETE FROM commits WHERE last ${comparison} ?`).run(last);
    return `last ${comparison} ${last}`;
  });

/** SQLite's own bytes before a row: its length, its key and the types of its columns. */
function inRowHeader(path, random) {
  const bytes = readFileSync(path);
  const starts = [...bytes.toString("latin1").matchAll(/(define|load|workload|reorg|update)-\d/g)];
  return pick(random, starts).index - 12 - random(20);
}

const kind = (name, files, harms) =>
  Object.entries(harms).map(([how, harm]) => ({
    kind: name,
    name: `${name}, ${how}`,
    strike: (home, random) => harm(pick(random, files(home)), random),
  }));

const copies = (mark) => (home) => filesIn(home, "copies").filter((path) => path.includes(mark));

/** The layers of the newest snapshot, which are the ones that most reads meet. */
function layers(home) {
  const header = readFileSync(filesIn(home, "snapshots").at(-1), "utf8").split("\n")[1];
  return JSON.parse(header).layers.map((name) => join(home, "datasets", name));
}

/** Each spoils one file of a home, and says how. */
export const HARMS = [
  ...kind("layer", layers, {
    ...ANY_FILE,
    "flipped in its directory": flipping((path, random) => sizeOf(path) - 1 - random(16)),
  }),
  ...kind("layer", (home) => filesIn(home, "datasets"), { "of any age": ANY_FILE.flipped }),
  ...kind("snapshot", (home) => filesIn(home, "snapshots"), {
    ...ANY_FILE,
    "flipped in its header": flipping((_, random) => 65 + random(250)),
  }),
  ...kind("image copy", copies(".IC."), ANY_FILE),
  ...kind("accumulation", copies(".CA."), ANY_FILE),
  ...kind("settings", (home) => [join(home, "settings.json")], ANY_FILE),
  ...kind("log", (home) => [log(home)], {
    ...ANY_FILE,
    "changed in a row": changeRow,
    "without a row": deleting("="),
    "without its tail": deleting(">="),
    "flipped in a row's header": flipping(inRowHeader),
    "flipped in a page's header": flipping(
      (path, random) => random(sizeOf(path) / PAGE_BYTES) * PAGE_BYTES + random(110),
    ),
  }),
];
