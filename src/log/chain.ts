import { createHash, hash } from "node:crypto";
import { decodeEvents, encodeEvents } from "../../events/codec.js";
import { damage, invariant, refusal } from "../../events/errors.js";
import type { Event, Recorded } from "../../events/event.js";
import { asMicros, asPosition, type Micros, type Position, toHex } from "../../events/values.js";
import type { Commit, EventLog, Head } from "./event-log.js";

/** The head of an empty log. */
export const ORIGIN: Head = { position: asPosition(0), time: asMicros(0), hash: Buffer.alloc(32) };

export const sameHash = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;

export const headOf = ({ position, time, count, hash }: Omit<Commit, "events">): Head => ({
  position: asPosition(position + count - 1),
  time: asMicros(time + count - 1),
  hash,
});

/** Times strictly increase, even when the clock stands still or is set back. */
export const timeAfter = (head: Head, now: Micros): Micros =>
  asMicros(Math.max(now, head.time + 1));

/** A small commit is hashed in one call, which leaves no native object for the collector to free. */
const joined = Buffer.allocUnsafe(2 ** 16);

function hashOf(commit: Omit<Commit, "hash">): Uint8Array {
  const { position, count, time, actor, job } = commit;
  const { previous, events } = commit;
  const envelope = JSON.stringify([position, count, time, actor, job]);
  if (previous.length + 3 * envelope.length + events.length > joined.length) {
    return createHash("sha256").update(previous).update(envelope).update(events).digest();
  }
  joined.set(previous);
  const end = previous.length + joined.write(envelope, previous.length);
  joined.set(events, end);
  return Buffer.from(hash("sha256", joined.subarray(0, end + events.length), "hex"), "hex");
}

/** The commit that puts `events` after `head`. */
export function chain(
  head: Head,
  events: readonly Event[],
  { now, actor, job }: { now: Micros; actor: string; job: string },
): Commit {
  invariant(events.length > 0, "a commit holds an event");
  const commit = {
    position: asPosition(head.position + 1),
    time: timeAfter(head, now),
    actor,
    job,
    count: events.length,
    events: encodeEvents(events),
    previous: head.hash,
    hash: ORIGIN.hash,
  };
  commit.hash = hashOf(commit);
  return commit;
}

export const overtaken = (end: Position, expected: Position) =>
  refusal(
    "WRONG_EXPECTED_POSITION",
    `the log ends at position ${end}, and has changed since ${expected}: another writer got there ` +
      "first. What was acknowledged stands; send the rest again",
  );

export const broken = (position: number, cause: string) =>
  damage(
    "LOG_DAMAGED",
    `the log is damaged at position ${position}: ${cause}. ` +
      `History up to @${position - 1} is sound; restore the log from a backup`,
  );

function requireUnaltered(commit: Commit, position: number): void {
  if (sameHash(hashOf(commit), commit.hash)) return;
  throw broken(position, "the commit there does not match its hash");
}

/** Checks that a commit is unaltered and belongs straight after `head`. */
export function verify(head: Head, commit: Commit): void {
  const expected = head.position + 1;
  if (commit.position !== expected) {
    throw broken(expected, `the next commit starts at ${commit.position}, so events are missing`);
  }
  requireUnaltered(commit, expected);
  if (!sameHash(commit.previous, head.hash)) {
    throw broken(expected, "the commit there does not follow from the one before");
  }
}

/** Reads commits in order, verifying each against the one before, so damage is never served. */
export class ChainReader {
  constructor(public head: Head) {}

  pass(commit: Commit): void {
    verify(this.head, commit);
    this.head = headOf(commit);
  }

  eventsOf(commit: Commit): Recorded[] {
    this.pass(commit);
    return decodeEvents(commit.events, commit);
  }
}

/**
 * The verified events of each commit that ends after `after` and not after `through`. Commits whose
 * bytes are not `wanted` are verified and left out.
 */
export async function* readCommits(
  log: EventLog,
  after: Position,
  through: Position,
  wanted: (events: Uint8Array) => boolean = () => true,
): AsyncGenerator<Iterable<Recorded[]>> {
  const reader = new ChainReader(await log.headAt({ position: after }));
  for await (const batch of log.read(after, through)) {
    yield (function* () {
      for (const commit of batch) {
        if (wanted(commit.events)) yield reader.eventsOf(commit);
        else reader.pass(commit);
      }
    })();
  }
}

/** The first commit that ends after a position. It has not been verified. */
export async function commitAfter(log: EventLog, after: number): Promise<Commit | undefined> {
  const { position } = await log.head();
  for await (const [first] of log.read(asPosition(after), position)) return first;
  return undefined;
}

/** A search trusts the positions and times that it passes, so the commits on both sides are verified. */
export async function verifiedHeadAt(
  log: EventLog,
  bound: Parameters<EventLog["headAt"]>[0],
): Promise<Head> {
  const head = await log.headAt(bound);
  const { position } = head;
  if (position > 0) {
    for await (const batch of log.read(asPosition(position - 1), position)) {
      for (const commit of batch) requireUnaltered(commit, commit.position);
    }
  }
  if ("position" in bound && bound.position === position) return head;
  const next = await commitAfter(log, position);
  if (next) verify(head, next);
  return head;
}

/** Verifies the whole chain and gives its head. `earlier` is a head hash, in hex, that it must pass. */
export async function verifyLog(log: EventLog, earlier?: string): Promise<Head> {
  if (earlier !== undefined && !/^[0-9a-f]{64}$/i.test(earlier)) {
    throw refusal("USAGE", 'a head hash has 64 hex digits; give it as "log --verify" printed it');
  }
  const wanted = earlier === undefined ? ORIGIN.hash : Buffer.from(earlier, "hex");
  const end = await log.head();
  let head = ORIGIN;
  let passed = sameHash(head.hash, wanted);
  for await (const batch of log.read(ORIGIN.position, end.position)) {
    for (const commit of batch) {
      verify(head, commit);
      head = headOf(commit);
      passed ||= sameHash(head.hash, wanted);
    }
  }
  if (passed) return head;
  throw damage(
    "LOG_DAMAGED",
    `the chain is whole up to @${head.position}, but no commit has the hash ${toHex(wanted)}: the ` +
      "log has been cut off or replaced. Check that the hash is this log's, and restore the log from a backup",
  );
}
