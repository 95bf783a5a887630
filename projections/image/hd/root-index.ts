import { asRba, NO_RBA, type Rba } from "../../../events/values.js";
import type { Entry, Ksds } from "../blocks/ksds.js";
import type { SegmentType } from "../schema.js";
import type { Pick, Roots } from "./roots.js";
import type { Run } from "./run.js";
import type { Segments } from "./segments.js";

/** An index entry holds a delete byte and the root's RBA in front of its key. */
export const INDEX_VALUE_BYTES = 5;

export const indexedRba = ({ frame, at }: Entry): Rba => asRba(frame.view.getUint32(at + 1));

/** The lowest key above this one, if there is any. */
function successor(key: Uint8Array): Uint8Array | undefined {
  const last = key.findLastIndex((byte) => byte !== 0xff);
  if (last < 0) return undefined;
  const next = Uint8Array.from(key).fill(0, last + 1);
  next[last] = (key[last] as number) + 1;
  return next;
}

/** Roots that are found in key order, through an index. */
export abstract class RootIndex implements Roots {
  private readonly entryValue = new Uint8Array(INDEX_VALUE_BYTES);
  private readonly entryView = new DataView(this.entryValue.buffer);

  constructor(
    readonly segments: Segments,
    readonly index: Ksds,
    readonly type: SegmentType,
  ) {}

  abstract withKey(key: Uint8Array): Run;
  abstract all(): Iterable<Rba>;

  /** Whether the index names this root. Only the first of several with one key is named. */
  abstract isEntered(rba: Rba): boolean;

  abstract isReserved(key: Uint8Array): boolean;

  after(key: Uint8Array): Rba {
    const from = successor(key);
    const entry = from && this.index.ceiling(from);
    return entry && !this.isReserved(this.index.keyOf(entry)) ? indexedRba(entry) : NO_RBA;
  }

  sample(pick: Pick): Rba {
    // A pick can land on an emptied index block or on the high-key root.
    for (let attempt = 0; attempt < 16; attempt++) {
      const key = this.index.sampleKey(pick);
      if (key && !this.isReserved(key)) return this.withKey(key).at(0);
    }
    for (const first of this.all()) return first;
    return NO_RBA;
  }

  addToIndex(key: Uint8Array, rba: Rba): void {
    this.index.insert(key, this.valueFor(rba));
  }

  /** Good until the next call. */
  protected valueFor(rba: Rba): Uint8Array {
    this.entryView.setUint32(1, rba);
    return this.entryValue;
  }
}
