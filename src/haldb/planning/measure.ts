/** Counts segments as the HALDB will store them: `schema` is always that of the HALDB. */
import { ReconlogError, refusal } from "../../../events/errors.js";
import {
  relationshipsOf,
  type SecondaryIndex,
  totalBytes,
} from "../../../projections/catalog/relations.js";
import { Cursor } from "../../../projections/image/cursor.js";
import { entryFor } from "../../../projections/image/index-entries.js";
import { dataOf, occurrencesOf } from "../../../projections/image/located.js";
import {
  checkLength,
  keyOf,
  type Schema,
  type SegmentType,
} from "../../../projections/image/schema.js";
import type { Store } from "../../../projections/image/store.js";
import type { SegmentSource } from "../../formats/segments/source.js";
import type { View } from "../../home/view.js";
import type { Census } from "./census.js";

export function countStores(census: Census, schema: Schema, stores: readonly Store[]): void {
  for (const store of stores) {
    for (const cursor = Cursor.overAll(store); cursor.next(); ) {
      const { type, rba } = cursor;
      if (type.level === 1) census.turnTo(store.segments.key(type, rba));
      census.count(schema.byCode(type.code) as SegmentType, cursor.data().length);
    }
  }
}

/** The virtual logical children that become stored: one for each real one, wherever that is. */
export function countNewPairs(census: Census, schema: Schema, { state, images }: View): void {
  const db = schema.dbd.name;
  for (const { child, parent, pair } of relationshipsOf(state.catalog, db)) {
    if (parent.db !== db || !pair?.source) continue;
    const [image, type] = [images.of(child.db), schema.named(pair.name)];
    for (const real of occurrencesOf(image, image.schema.named(child.segment), { hidden: true })) {
      census.turnTo(dataOf(real).subarray(0, schema.root.keyBytes));
      census.count(type, type.maxBytes);
    }
  }
}

/** The start of an index key that a conversion leaves alone. A /SX is not known until the load. */
export function lastingKeyBytes({ search, subsequence }: SecondaryIndex): number {
  const first = subsequence.findIndex(({ from }) => from === "ilk");
  return totalBytes([...search, ...subsequence.slice(0, first < 0 ? undefined : first)]);
}

export function countEntries(census: Census, { root }: Schema, index: SecondaryIndex, view: View) {
  const image = view.images.of(index.target.db);
  const start = index.constant.length / 2;
  const end = start + lastingKeyBytes(index);
  for (const source of occurrencesOf(image, image.schema.named(index.source))) {
    const entry = entryFor(index, source);
    if (!entry) continue;
    census.turnTo(entry.data.subarray(start, end));
    census.count(root, root.maxBytes);
  }
}

export async function countUnload(census: Census, schema: Schema, source: SegmentSource) {
  let hasRoot = false;
  for await (const batch of source.batches) {
    for (const { segment, data, place } of batch) {
      try {
        const type = schema.named(segment);
        checkLength(type, data);
        if (type.level === 1) census.turnTo(keyOf(type, data));
        hasRoot ||= type.level === 1;
        if (!hasRoot) throw refusal("BAD_PATH", `${segment} comes before any root; put one first`);
        census.count(type, data.length);
      } catch (error) {
        throw error instanceof ReconlogError ? error.at(source.where(place)) : error;
      }
    }
  }
}
