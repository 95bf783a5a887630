import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import { damage, invariant, refusal } from "../../events/errors.js";
import { asPosition, type Micros, type Position, toHex } from "../../events/values.js";
import { broken, headOf, ORIGIN, overtaken, sameHash } from "./chain.js";
import type { Commit, EventLog, Head } from "./event-log.js";

const SCHEMA = `CREATE TABLE IF NOT EXISTS commits (
  last INTEGER PRIMARY KEY,
  count INTEGER NOT NULL,
  time INTEGER NOT NULL,
  actor TEXT NOT NULL,
  job TEXT NOT NULL,
  previous BLOB NOT NULL,
  hash BLOB NOT NULL,
  events BLOB NOT NULL
) STRICT`;

const HEADER = "last - count + 1 AS position, count, time, actor, job, previous, hash";
/** Both hashes come as one blob, since making a buffer is most of what a small commit costs to read. */
const RANGE = `SELECT last - count + 1, count, time, actor, job, length(previous),
  CAST(previous || hash AS BLOB), events FROM commits WHERE last > ? AND last <= ? ORDER BY last`;
const BATCH_BYTES = 2 ** 20;
const BATCH_COMMITS = 2048;
/** SQLite cannot signal another process, so a subscription looks this often. */
const POLL_MS = 20;

type Row = [Position, number, Micros, string, string, number, Buffer, Buffer];

const isCorruption = (error: unknown): error is Error =>
  error instanceof Database.SqliteError && /^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(error.code);

/** The embedded log: one row per commit, in one file. */
export class SqliteLog implements EventLog {
  private readonly db: Database.Database;
  private readonly headerAt: Database.Statement<[number], Omit<Commit, "events">>;
  private readonly range: Database.Statement<[number, number], Row>;
  private readonly insertAll: (expected: Position, commits: readonly Commit[]) => void;

  constructor(
    private readonly path: string,
    { create = false } = {},
  ) {
    try {
      this.db = new Database(path, { fileMustExist: !create });
      if (create) {
        this.db.pragma("page_size = 16384");
        this.db.pragma("journal_mode = WAL");
        this.db.exec(SCHEMA);
      }
      this.db.pragma("synchronous = FULL");
      // In KB. A log is read once from front to back, so a larger cache would only take memory.
      this.db.pragma("cache_size = -2048");
      this.headerAt = this.db.prepare(
        `SELECT ${HEADER} FROM commits WHERE last <= ? ORDER BY last DESC LIMIT 1`,
      );
      this.range = this.db.prepare<[number, number], Row>(RANGE).raw();
      this.insertAll = this.prepareInsert();
    } catch (error) {
      throw this.explain(error);
    }
  }

  async head(): Promise<Head> {
    return this.guard(() => {
      const head = this.endAt(Number.MAX_SAFE_INTEGER);
      if (sameHash(this.endAt(head.position).hash, head.hash)) return head;
      throw this.damaged("its last commit is out of order");
    });
  }

  async headAt(bound: { position: Position } | { time: Micros }): Promise<Head> {
    return this.guard(() =>
      "position" in bound ? this.endAt(bound.position) : this.endAtTime(bound.time),
    );
  }

  async append(expected: Position, commits: readonly Commit[]): Promise<void> {
    this.guard(() => this.insertAll(expected, commits));
  }

  async *read(after: Position, through: Position): AsyncIterable<readonly Commit[]> {
    const end = this.guard(() => this.endAt(through).position);
    for (let from = after; from < end; ) {
      const batch = this.batch(from, end);
      const last = batch.at(-1);
      // A damaged key ends SQLite's scan early, and without an error.
      if (!last) throw broken(from + 1, "the commit there cannot be found");
      // A damaged count must not send the reader back over the same rows.
      from = asPosition(Math.max(from + 1, headOf(last).position));
      yield batch;
    }
  }

  async *subscribe(after: Position, signal: AbortSignal): AsyncIterable<readonly Commit[]> {
    for (let from = after; !signal.aborted; ) {
      const { position } = await this.head();
      if (position <= from) {
        await sleep(POLL_MS);
        continue;
      }
      for await (const batch of this.read(from, position)) {
        if (signal.aborted) return;
        yield batch;
      }
      from = position;
    }
  }

  async close(): Promise<void> {
    this.db.close();
  }

  private prepareInsert(): SqliteLog["insertAll"] {
    const insert = this.db.prepare("INSERT INTO commits VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
    // In hex, since each blob that is read leaves a native buffer for the collector to free.
    const tip = this.db
      .prepare<[], [number, string]>(
        "SELECT last, lower(hex(hash)) FROM commits ORDER BY last DESC LIMIT 1",
      )
      .raw();
    return this.db.transaction((expected: Position, commits: readonly Commit[]) => {
      let [end, endHash] = tip.get() ?? [0, toHex(ORIGIN.hash)];
      if (end !== expected) throw overtaken(asPosition(end), expected);
      for (const commit of commits) {
        invariant(toHex(commit.previous) === endHash, "a commit follows from the head");
        [end, endHash] = [headOf(commit).position, toHex(commit.hash)];
        const { count, time, actor, job, previous, hash, events } = commit;
        insert.run(end, count, time, actor, job, previous, hash, events);
      }
    }).immediate;
  }

  private endAt(position: number): Head {
    const header = this.headerAt.get(position);
    if (!header) return ORIGIN;
    const head = headOf(header);
    const { hash, time, position: last } = head;
    if (hash instanceof Uint8Array && Number.isFinite(time) && last > 0 && last <= position) {
      return head;
    }
    throw this.damaged(`the commit at or before @${position} cannot be read`);
  }

  /** Times rise with positions, so the primary key serves as the index of both. */
  private endAtTime(time: Micros): Head {
    let [low, high] = [0, this.endAt(Number.MAX_SAFE_INTEGER).position as number];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.endAt(middle).time <= time) low = middle;
      else high = middle - 1;
    }
    return this.endAt(low);
  }

  private batch(after: Position, through: Position): Commit[] {
    const batch: Commit[] = [];
    let bytes = 0;
    try {
      for (const row of this.range.iterate(after, through)) {
        const [position, count, time, actor, job, split, hashes, events] = row;
        // STRICT holds for what is written, and not for what a damaged page gives back.
        if (!(hashes instanceof Uint8Array && events instanceof Uint8Array)) break;
        const [previous, hash] = [hashes.subarray(0, split), hashes.subarray(split)];
        batch.push({ position, count, time, actor, job, previous, hash, events });
        bytes += events.length;
        if (bytes >= BATCH_BYTES || batch.length >= BATCH_COMMITS) break;
      }
    } catch (error) {
      if (!isCorruption(error)) throw this.explain(error);
      // Otherwise the next batch starts at the damage, and so locates it.
      if (batch.length === 0) throw broken(after + 1, `${this.path}: ${error.message}`);
    }
    return batch;
  }

  private guard<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.explain(error);
    }
  }

  private explain(error: unknown): unknown {
    if (isCorruption(error)) return this.damaged(error.message);
    if (!(error instanceof Database.SqliteError)) return error;
    const remedy = "check the file, its permissions and the free space";
    return refusal("LOG_UNAVAILABLE", `${this.path}: ${error.message}; ${remedy}`);
  }

  private damaged(cause: string) {
    return damage("LOG_DAMAGED", `${this.path}: ${cause}; restore the log from a backup`);
  }
}
