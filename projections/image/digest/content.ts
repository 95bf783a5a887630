/**
 * The content digest is the sum of the values of all roots, where
 *
 *     value(segment) = hash(key) * (hash(data) + sum of step^rank(child) * value(child))
 *
 * and `step` is a constant of the child's type. Keys tie a segment to its ancestors, and ranks fix
 * the order of twins that keys do not. The sum is linear in each value, so an update adjusts it by
 * the weight of its path times the change, and never rereads the record.
 */
import { NO_RBA, type Rba } from "../../../events/values.js";
import type { Segments } from "../hd/segments.js";
import type { SegmentType } from "../schema.js";
import { hashBytes } from "./hash.js";
import { ONE, type Sum, ZERO } from "./sum.js";

export function keyWeight(segments: Segments, type: SegmentType, rba: Rba): Sum {
  const stored = segments.storedAs(type);
  const { view, start } = segments.data(stored, rba);
  return hashBytes(view, start + stored.keyOffset, type.keyBytes, type.seeds.key);
}

export function dataHash(segments: Segments, type: SegmentType, rba: Rba): Sum {
  const seed = type.seeds.data + segments.marks(type, rba);
  const { view, start, length } = segments.data(type, rba);
  return hashBytes(view, start, length, seed);
}

/** The value of a segment with all its dependents, read from the blocks. */
export function subtreeValue(segments: Segments, type: SegmentType, rba: Rba): Sum {
  let value = dataHash(segments, type, rba);
  for (const child of type.children) {
    const first = segments.pointer(type, rba, child.firstInParent);
    if (first !== NO_RBA) value = value.plus(chainValue(segments, child, first));
  }
  return value.times(keyWeight(segments, type, rba));
}

/** The sum over a twin chain from `first` to its end. */
export function chainValue(segments: Segments, type: SegmentType, first: Rba): Sum {
  let sum = ZERO;
  let rankWeight = ONE;
  for (let rba = first; rba !== NO_RBA; ) {
    sum = sum.plus(subtreeValue(segments, type, rba).times(rankWeight));
    const next = segments.nextTwin(type, rba);
    if (!type.unique && next !== NO_RBA) {
      rankWeight = segments.compareKeys(type, rba, next) === 0 ? rankWeight.times(type.step) : ONE;
    }
    rba = next;
  }
  return sum;
}
