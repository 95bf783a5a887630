/** The sort keys that put records, or twins, in the order that the loader wants. */
import { RandomizedRoots } from "../../../projections/image/hd/randomized-roots.js";
import { keyOf } from "../../../projections/image/schema.js";
import type { SegmentSource } from "../../formats/segments/source.js";
import type { Loading } from "../loading.js";
import { type Stages, sorted } from "./stage.js";

const PLACE_BYTES = 2;
const ANCHOR_BYTES = 4;
const SERIAL_BYTES = 6;

/** By partition, anchor point and root key. Dependents get their root's key, and so follow it. */
export function inPhysicalOrder(source: SegmentSource, stages: Stages, into: Loading) {
  const places = new Map(into.image.stores.map((store, place) => [store, place]));
  const key = Buffer.alloc(PLACE_BYTES + ANCHOR_BYTES + stages.schema.root.keyBytes);
  return sorted(source, stages, key.length, (type, { data }) => {
    if (type.parent) return key;
    const rootKey = keyOf(type, data);
    const store = into.storeFor(rootKey);
    const anchor = store.roots instanceof RandomizedRoots ? store.roots.anchorFor(rootKey) : 0;
    key.writeUInt16BE(places.get(store) as number);
    key.writeUInt32BE(anchor, PLACE_BYTES);
    key.set(rootKey, PLACE_BYTES + ANCHOR_BYTES);
    return key;
  });
}

/** Leaves the records in their order, and moves each dependent with its own to its key's place. */
export function withTwinsInOrder(source: SegmentSource, stages: Stages) {
  const { types } = stages.schema;
  const keyBytes = Math.max(0, ...types.map((type) => (type.parent ? type.keyBytes : 0)));
  const levelBytes = 1 + keyBytes + SERIAL_BYTES;
  const key = Buffer.alloc(levelBytes * Math.max(...types.map(({ level }) => level)));
  let serial = 0;
  return sorted(source, stages, key.length, (type, { data }) => {
    const at = levelBytes * (type.level - 1);
    key.fill(0, at);
    key[at] = type.code;
    if (type.parent) key.set(keyOf(type, data), at + 1);
    key.writeUIntBE(++serial, at + 1 + keyBytes, SERIAL_BYTES);
    return key;
  });
}
