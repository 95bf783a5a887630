import { createHash } from "node:crypto";
import type { DataSet } from "../blocks/data-set.js";
import type { Store } from "../store.js";

/** The SHA-256 of a data set's bytes, which `also` may write somewhere as they pass. */
export function dataSetDigest(dataSet: DataSet, also?: (bytes: Uint8Array) => void): string {
  const hash = createHash("sha256");
  dataSet.scan((bytes) => {
    hash.update(bytes);
    also?.(bytes);
  });
  return hash.digest("hex");
}

/** Covers every byte of every data set. `known`, by name, spares reading those that were just hashed. */
export function imageDigest(stores: readonly Store[], known?: ReadonlyMap<string, string>): string {
  const hash = createHash("sha256");
  for (const store of stores) {
    for (const dataSet of store.dataSets.values()) {
      const { name } = dataSet.shape;
      hash.update(`${name} ${known?.get(name) ?? dataSetDigest(dataSet)}\n`);
    }
  }
  return hash.digest("hex");
}
