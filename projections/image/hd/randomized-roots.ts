import { NO_RBA, type Rba } from "../../../events/values.js";
import { hashKey } from "../digest/hash.js";
import { describeAnswer, type RootArea, type Routine } from "../routines.js";
import type { SegmentType } from "../schema.js";
import type { ChainCache } from "./chain-cache.js";
import type { Pick, Roots } from "./roots.js";
import { ChainRun, type Run } from "./run.js";
import type { Segments } from "./segments.js";
import type { Space } from "./space.js";

const RANDOMIZER_SEED = 0x48444334;

/** HDAM and PHDAM: a key randomizes to an anchor point, on which synonyms chain in key order. */
export class RandomizedRoots implements Roots {
  readonly anchors: number;
  private readonly space: Space;
  private readonly area: RootArea;

  constructor(
    private readonly segments: Segments,
    private readonly chains: ChainCache,
    private readonly type: SegmentType,
    private readonly routine?: Routine<"randomizer">,
  ) {
    this.space = segments.spaceOf(type);
    const { homeBlocks, anchorsPerBlock } = this.space.geometry;
    this.anchors = homeBlocks * anchorsPerBlock;
    this.area = Object.freeze({ anchors: this.anchors, anchorsPerBlock });
  }

  /** The randomizer: the number of a key's anchor point. */
  anchorFor(key: Uint8Array): number {
    if (this.routine) return this.ask(this.routine, key);
    return hashKey(key, RANDOMIZER_SEED).a % this.anchors;
  }

  addressOf(anchor: number): number {
    const { geometry } = this.space;
    const block = geometry.homeBlock(Math.floor(anchor / geometry.anchorsPerBlock));
    return geometry.anchorAddress(block, anchor % geometry.anchorsPerBlock);
  }

  withKey(key: Uint8Array): Run {
    const home = this.addressOf(this.anchorFor(key));
    return new ChainRun(this.synonymsAt(home), key, { home });
  }

  after(key: Uint8Array): Rba {
    let anchor = this.anchorFor(key);
    const synonyms = this.synonymsAt(this.addressOf(anchor));
    let rba = synonyms.at(synonyms.runEnd(key));
    while (rba === NO_RBA && ++anchor < this.anchors) rba = this.space.word(this.addressOf(anchor));
    return rba;
  }

  *all(): Iterable<Rba> {
    for (let anchor = 0; anchor < this.anchors; anchor++) {
      let rba = this.space.word(this.addressOf(anchor));
      for (; rba !== NO_RBA; rba = this.segments.nextTwin(this.type, rba)) yield rba;
    }
  }

  isReserved(): boolean {
    return false;
  }

  sample(pick: Pick): Rba {
    const first = pick(this.anchors);
    for (let step = 0; step < this.anchors; step++) {
      const address = this.addressOf((first + step) % this.anchors);
      if (this.space.word(address) === NO_RBA) continue;
      const chain = this.synonymsAt(address);
      return chain.at(pick(chain.length));
    }
    return NO_RBA;
  }

  private ask(routine: Routine<"randomizer">, key: Uint8Array): number {
    const { anchors, area } = this;
    const faultIn = (answer: unknown) =>
      typeof answer === "number" && Number.isInteger(answer) && answer >= 0 && answer < anchors
        ? undefined
        : `returned ${describeAnswer(answer)}, not an anchor point from 0 to ${anchors - 1}`;
    return routine.callTwice(
      key,
      ({ randomize }, copy) => randomize(copy, area),
      faultIn,
    ) as number;
  }

  private synonymsAt(address: number) {
    return this.chains.open(this.type, { space: this.space, first: address, last: 0 });
  }
}
