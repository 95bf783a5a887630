import { NO_RBA, type Rba } from "../../../events/values.js";
import { subtreeValue } from "../digest/content.js";
import type { Sum } from "../digest/sum.js";
import type { SegmentType } from "../schema.js";
import type { Segments } from "./segments.js";
import type { Space } from "./space.js";
import { TwinList } from "./twin-list.js";

/** Where the pointers to a chain's ends lie: in the parent's prefix, or in a root anchor point. */
export interface Anchor {
  readonly space: Pick<Space, "word" | "setWord">;
  readonly first: number;
  /** 0 where nothing points to the last twin. */
  readonly last: number;
}

/**
 * The twins under one parent, or the synonyms on one anchor point, with their RBAs read into a
 * list so that they can be searched and counted. Changes go to the list and the blocks together.
 */
export class TwinChain {
  private readonly rbas: TwinList;

  constructor(
    private readonly segments: Segments,
    private readonly type: SegmentType,
    readonly anchor: Anchor,
  ) {
    const rbas: Rba[] = [];
    let rba = anchor.space.word(anchor.first);
    for (; rba !== NO_RBA; rba = segments.nextTwin(type, rba)) rbas.push(rba);
    this.rbas = new TwinList(rbas);
  }

  get length(): number {
    return this.rbas.length;
  }

  at(index: number): Rba {
    return this.rbas.at(index);
  }

  /** The twins with this key lie from `runStart` up to `runEnd`. Without keys, that is all. */
  runStart(key: Uint8Array): number {
    return this.type.keyBytes === 0 ? 0 : this.firstAbove(key, -1);
  }

  runEnd(key: Uint8Array): number {
    return this.type.keyBytes === 0 ? this.length : this.firstAbove(key, 0);
  }

  insert(index: number, rba: Rba): void {
    const [before, after] = [this.at(index - 1), this.at(index)];
    this.link(before, rba);
    this.link(rba, after);
    this.rbas.insert(index, rba);
  }

  remove(index: number): void {
    this.link(this.at(index - 1), this.at(index + 1));
    this.rbas.remove(index);
  }

  /** Notes that a twin, or something below it, has changed. */
  changed(index: number): void {
    this.rbas.changed(index);
  }

  /** The digest's share of twins with one key, as if the first of them had rank 0. */
  runValue(from: number, to: number): Sum {
    const { segments, type } = this;
    const valueAt = (rba: Rba) => subtreeValue(segments, type, rba);
    return this.rbas.valueBetween(from, to, { step: type.step, valueAt });
  }

  private link(before: Rba, after: Rba): void {
    const { space, first, last } = this.anchor;
    this.segments.join(this.type, before, after);
    if (before === NO_RBA) space.setWord(first, after);
    if (after === NO_RBA && last !== 0) space.setWord(last, before);
  }

  /** The first twin whose key, compared with `key`, gives more than `threshold`. */
  private firstAbove(key: Uint8Array, threshold: number): number {
    let low = 0;
    for (let high = this.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.segments.compareKey(this.type, this.at(middle), key) > threshold) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
