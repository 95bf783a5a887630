/** Where to cut. Each function gives the high keys of all partitions but the last, in hex. */
import { refusal } from "../../../events/errors.js";
import { LIMITS } from "../../../events/limits.js";
import { toHex } from "../../../events/values.js";
import { bytesIn, type Weight } from "./census.js";

/** The records in key order. */
export type Weights = () => Iterable<Weight>;

export const tooManyPartitions = (db: string) =>
  refusal(
    "TOO_MANY_PARTITIONS",
    `${db} would have more than the ${LIMITS.partitionsPerDatabase} partitions of a HALDB; ask for fewer or larger ones`,
  );

/**
 * Each partition comes as near as whole records allow to an equal share of what is left.
 * `keysOption` is how the caller's user can state the keys instead, if there is a way.
 */
export function cutByCount(
  db: string,
  weights: Weights,
  count: number,
  keysOption?: string,
): string[] {
  let [keysLeft, bytesLeft] = [0, 0];
  for (const weight of weights())
    [keysLeft, bytesLeft] = [keysLeft + 1, bytesLeft + bytesIn(weight)];
  if (count > Math.max(1, keysLeft)) {
    const keys = keysLeft === 1 ? "1 key" : `${keysLeft} different keys`;
    const cause = `${db} has ${keys} to divide, too few for ${count} partitions`;
    const remedy = `ask for at most ${Math.max(1, keysLeft)}${keysOption ? `, or give ${keysOption}` : ""}`;
    throw refusal("TOO_FEW_RECORDS", `${cause}; ${remedy}`);
  }
  const cuts: string[] = [];
  let filled = 0;
  let last: Uint8Array | undefined;
  for (const weight of weights()) {
    const [bytes, open] = [bytesIn(weight), count - cuts.length];
    if (open === 1) break;
    if (last && (keysLeft < open || filled + bytes / 2 > bytesLeft / open)) {
      cuts.push(toHex(last));
      [bytesLeft, filled] = [bytesLeft - filled, 0];
    }
    filled += bytes;
    keysLeft--;
    last = weight.key;
  }
  return cuts;
}

/** Each partition takes all the records that fit. One that is too large has a partition alone. */
export function cutBySize(db: string, weights: Weights, mostBytes: number): string[] {
  const cuts: string[] = [];
  let filled = 0;
  let last: Uint8Array | undefined;
  for (const weight of weights()) {
    if (last && filled + bytesIn(weight) > mostBytes) {
      if (cuts.push(toHex(last)) >= LIMITS.partitionsPerDatabase) throw tooManyPartitions(db);
      filled = 0;
    }
    filled += bytesIn(weight);
    last = weight.key;
  }
  return cuts;
}
