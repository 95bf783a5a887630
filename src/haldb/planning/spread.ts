/** Chooses the high keys, and finds what each partition will hold. */
import { refusal } from "../../../events/errors.js";
import { LIMITS } from "../../../events/limits.js";
import { toHex } from "../../../events/values.js";
import type { Selector } from "../../../projections/image/selection.js";
import { compareHighKeys } from "../../../projections/recon/queries.js";
import { cutByCount, cutBySize, type Weights } from "./boundaries.js";
import { addTo, bytesIn, nothing, type Tally } from "./census.js";
import { spelled } from "./check-options.js";
import { written } from "./keys.js";
import type { DatabasePlan } from "./result.js";
import { ceilingOf, floorOf, statedKeys } from "./stated-keys.js";
import type { Subject } from "./subject.js";

const MB = 2 ** 20;
const DEFAULT_MB = 2048;

export interface Boundaries {
  readonly method: DatabasePlan["method"];
  readonly keys: readonly string[];
  readonly warning?: string;
}

/** Only an unload file, or RECON changed since the load, can have roots outside the range. */
function rangeOf(subject: Subject, weights: Weights): string | undefined {
  const { dbd, options } = subject;
  const [floor, ceiling] = [floorOf(subject)?.partition.highKey, ceilingOf(subject)];
  let [lowest, highest]: (Uint8Array | undefined)[] = [];
  for (const { key } of weights()) [lowest, highest] = [lowest ?? key, key];
  const isLow = lowest && floor !== undefined && compareHighKeys(toHex(lowest), floor) <= 0;
  const isHigh = highest && !options.keys && compareHighKeys(toHex(highest), ceiling) > 0;
  if (!isLow && !isHigh) return highest && toHex(highest);
  const key = written(dbd, toHex((isLow ? lowest : highest) as Uint8Array));
  const cause = `the root key ${key} lies outside the chosen partitions of ${dbd.name}`;
  throw refusal("NO_PARTITION_FOR_KEY", `${cause}; choose the partitions that the data covers`);
}

function belowEmpty(subject: Subject, highest: string | undefined): string {
  const last = subject.selected[0]?.name;
  if (highest === undefined) {
    throw refusal("LAST_PARTITION_EMPTY", `the last partition, ${last}, is empty already; use it`);
  }
  if (compareHighKeys(highest, ceilingOf(subject)) < 0) return highest;
  const cause = `${last} holds a root with its own high key, so no key is left above it`;
  throw refusal("BAD_HIGH_KEY", `${cause}; split it with ${spelled("keys")}`);
}

export function boundariesOf(subject: Subject, weights: Weights): Boundaries {
  const { dbd, options, selection, converted } = subject;
  const { keys, count, sizeMb = DEFAULT_MB, addEmpty, indexLikePrimary } = options;
  const highest = selection || converted ? undefined : rangeOf(subject, weights);
  const closed = (cuts: readonly string[]) => [...cuts, ceilingOf(subject)];
  const bySize = (mb: number) => closed(cutBySize(dbd.name, weights, mb * MB));
  if (keys) {
    const method = indexLikePrimary && dbd.indexed && converted ? "primary" : "keys";
    return { method, keys: statedKeys(subject, keys) };
  }
  if (addEmpty) return { method: "empty", keys: closed([belowEmpty(subject, highest)]) };
  if (!count) return { method: "size", keys: bySize(sizeMb) };
  let total = 0;
  for (const weight of weights()) total += bytesIn(weight);
  if (selection || total / count <= LIMITS.dataSetBytes) {
    return { method: "count", keys: closed(cutByCount(dbd.name, weights, count, spelled("keys"))) };
  }
  const warning = `${count} partitions of ${dbd.name} would exceed 4 GB each, so they get ${DEFAULT_MB} MB instead`;
  return { method: "size", keys: bySize(DEFAULT_MB), warning };
}

export function contentsOf(subject: Subject, weights: Weights, count: number, select: Selector) {
  const { dbd, selection } = subject;
  const tallies = Array.from({ length: count }, nothing);
  for (const weight of weights()) {
    const tally: Tally | undefined = tallies[select(weight.key)];
    if (tally) addTo(tally, weight);
    if (tally) continue;
    const cause = selection ? `gets no partition from ${selection}` : "is above the last high key";
    const key = written(dbd, toHex(weight.key));
    throw refusal(
      "NO_PARTITION_FOR_KEY",
      `the root key ${key} of ${dbd.name} ${cause}; add a key for it`,
    );
  }
  return tallies;
}
