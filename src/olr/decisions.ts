/** Whether an OLREORG command may act on a partition. Refusals give IMS's completion code. */
import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { isIndex } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import type { OlrRecord, PartitionDbRecord } from "../../projections/recon/records.js";
import type { State } from "../../projections/state.js";
import { requireCurrent, storedDbd } from "../catalog/lookup.js";
import { decideAuthorization } from "../dbrc/authorization.js";
import { SSID } from "../dbrc/logging.js";
import { type Unit, unitsOf } from "../dbrc/units.js";
import { nearest } from "../formats/text/nearest.js";
import { decided } from "../home/decision.js";
import type { Site } from "../home/site.js";

/** A home is one IMS. Those that share a log are told apart by where they are. */
export function imsId({ sharedLog, paths }: Site): string {
  if (!sharedLog) return SSID;
  const hash = createHash("sha256").update(`${hostname()}:${paths.home}`).digest("hex");
  return `RL${hash.slice(0, 6).toUpperCase()}`;
}

export const allPartitions = ({ recon }: State): PartitionDbRecord[] =>
  Object.values(recon.databases).filter((record): record is PartitionDbRecord =>
    Boolean(record.partition),
  );

export function holdsIndex({ catalog }: State, { partition }: PartitionDbRecord): boolean {
  const dbd = catalog.databases[partition.master];
  return dbd !== undefined && isIndex(dbd);
}

export function partitionNamed(state: State, name: string): PartitionDbRecord {
  const record = state.recon.databases[name];
  const partitions = allPartitions(state);
  if (!record) {
    const similar = nearest(
      name,
      partitions.map((each) => each.name),
    );
    const remedy = similar ? `did you mean ${similar}?` : '"/DISPLAY DB ALL" lists those it has';
    throw refusal("UNKNOWN_PARTITION", `RECON has no partition ${name} (CC=10); ${remedy}`);
  }
  const found = partitions.find((each) => each === record);
  if (!found) {
    const own = partitions.filter(({ partition }) => partition.master === name).slice(0, 8);
    const remedy = own.length
      ? `name its partitions, such as ${own.map((each) => each.name).join(", ")}`
      : `use "reconlog reorg ${name}"`;
    throw refusal("UNKNOWN_PARTITION", `${name} is not a partition (CC=14); ${remedy}`);
  }
  if (!holdsIndex(state, found)) return found;
  const cause = `${name} is a partition of a secondary index (CC=1C)`;
  throw refusal("OLR_NOT_CAPABLE", `${cause}; use "reconlog reorg ${found.partition.master}"`);
}

/** An online reorganization is an updater to DBRC, and is asked about again for each unit. */
export function authorize(state: State, { name, partition }: PartitionDbRecord): Unit {
  const { master } = partition;
  if (state.recon.databases[master]?.olrIncapable) {
    const remedy = `CHANGE.DB DBD(${master}) OLRCAP allows it`;
    throw refusal("OLR_NOT_CAPABLE", `RECON has ${master} as OLRNOCAP; ${remedy}`);
  }
  const [unit] = decided(unitsOf(state, storedDbd(state, master), name)) as [Unit];
  requireCurrent(state.catalog, master);
  if (unit.reorganizing || unit.records.some(({ flags }) => flags.reorgIntent)) {
    const cause = `${name} has reorg intent`;
    throw refusal("REORG_INTENT", `${cause}; "reconlog jobs" shows whether a job is at work on it`);
  }
  return decided(decideAuthorization(master, unit, "update"));
}

export function requireResumable({ name, partition: { olr } }: PartitionDbRecord, ims: string) {
  if (olr?.owner && olr.owner !== ims && !olr.release) throw ownedElsewhere(name, olr);
}

export function requireOwned({ name, partition }: PartitionDbRecord, ims: string): OlrRecord {
  const { olr } = partition;
  if (!olr?.owner) {
    const remedy = `INITIATE OLREORG NAME(${name}) ${olr ? "resumes it" : "starts one"}`;
    const cause = `no online reorganization of ${name} is in progress (CC=24)`;
    throw refusal("OLR_NOT_RUNNING", `${cause}; ${remedy}`);
  }
  if (olr.owner !== ims) throw ownedElsewhere(name, olr);
  return olr;
}

const ownedElsewhere = (name: string, { owner }: OlrRecord) =>
  refusal(
    "OLR_OWNED",
    `${owner} owns the online reorganization of ${name}; give the command there, or if that ` +
      `home is gone, CHANGE.DB DBD(${name}) OLRRGOFF`,
  );
