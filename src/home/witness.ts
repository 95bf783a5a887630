/**
 * A log that is cut off or replaced still has a whole chain. But a snapshot is written only once its
 * head is durable, so a sound one proves that the log had that commit.
 */
import { damage } from "../../events/errors.js";
import type { Position } from "../../events/values.js";
import { sameHash, verifyLog } from "../log/chain.js";
import type { Head } from "../log/event-log.js";
import type { Site } from "./site.js";
import { readSnapshot, snapshotPositions } from "./snapshots.js";

export async function requireInLog({ log, paths }: Site, { position, hash }: Head): Promise<void> {
  if (sameHash((await log.headAt({ position })).hash, hash)) return;
  // If the chain is broken, this says where.
  const end = await verifyLog(log);
  const cause =
    end.position < position
      ? `the log ends at @${end.position}, but this home has seen it reach @${position}: it has been cut off`
      : `the log does not have the commit that this home saw at @${position}: it has been replaced`;
  throw damage(
    "LOG_DAMAGED",
    `${cause}. Restore the whole log, or remove ${paths.snapshots} to go on with this one`,
  );
}

/** Holds the log against the newest sound snapshot. */
export async function requireWholeLog(site: Site): Promise<void> {
  for (const position of snapshotPositions(site)) {
    const snapshot = readSnapshot(site, position);
    if (snapshot) return requireInLog(site, snapshot.head);
  }
}

/** The same, but reads no snapshot unless one lies beyond the end of the log, which reaches `known`. */
export async function requireUncutLog(site: Site, known: Position): Promise<void> {
  const [newest = 0] = snapshotPositions(site);
  if (newest > known && newest > (await site.log.head()).position) await requireWholeLog(site);
}
