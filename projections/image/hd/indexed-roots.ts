import { invariant } from "../../../events/errors.js";
import { NO_BYTES, NO_RBA, type Rba } from "../../../events/values.js";
import type { Entry } from "../blocks/ksds.js";
import { type Sum, ZERO } from "../digest/sum.js";
import { shortestData } from "../schema.js";
import { indexedRba, RootIndex } from "./root-index.js";
import type { Run } from "./run.js";
import { TwinChain } from "./twin-chain.js";

/**
 * HIDAM and PHIDAM: roots are found through the primary index. A last root whose key is all X'FF'
 * belongs to the database itself, so every other root has a successor.
 */
export class IndexedRoots extends RootIndex {
  readonly highKey: Uint8Array = new Uint8Array(this.type.keyBytes).fill(0xff);
  private highKeyRoot = NO_RBA;

  /** Writes the high-key root into empty data sets. */
  initialize(): void {
    const { type, segments } = this;
    const data = Buffer.alloc(shortestData(type));
    if (type.variable) data.writeUInt16BE(data.length);
    data.set(this.highKey, type.keyOffset);
    const packed = segments.pack(type, data, true);
    const rba = segments.spaceOf(type).allocate(segments.roomOf(type, packed), NO_RBA);
    segments.write(type, rba, NO_RBA, packed, NO_BYTES);
    this.link(this.highKey, rba, NO_RBA);
  }

  withKey(key: Uint8Array): Run {
    const entry = this.index.ceiling(key);
    invariant(entry, "the high-key root follows every key");
    const matches = this.index.hasKey(entry, key);
    return new IndexedRun(this, key, indexedRba(entry), matches && !this.isReserved(key));
  }

  /** Not a generator, which would double the cost of a step. */
  all(): Iterable<Rba> {
    const { index, highKey } = this;
    const walk = index.walk();
    const next = () => {
      const done = !walk.next() || index.hasKey(walk, highKey);
      return { done, value: done ? NO_RBA : indexedRba(walk) } as IteratorResult<Rba>;
    };
    return { [Symbol.iterator]: () => ({ next }) };
  }

  isEntered(): boolean {
    return true;
  }

  /** Whether the index has this very root under its key. */
  isIndexed(rba: Rba): boolean {
    const entry = this.index.ceiling(this.segments.key(this.type, rba));
    return entry !== undefined && indexedRba(entry) === rba;
  }

  isReserved(key: Uint8Array): boolean {
    for (let i = 0; i < key.length; i++) if (key[i] !== 0xff) return false;
    return true;
  }

  /** With forward and backward pointers, the root before this one in key order. */
  before(rba: Rba): Rba {
    return this.segments.pointer(this.type, rba, this.type.prefix.twinBackward);
  }

  link(key: Uint8Array, rba: Rba, successor: Rba): void {
    this.addToIndex(key, rba);
    this.chain(rba, successor);
  }

  /** Like `link`, for a key that is above every other root's. */
  append(key: Uint8Array, rba: Rba): void {
    this.highKeyRoot ||= indexedRba(this.index.ceiling(this.highKey) as Entry);
    this.index.insertBeforeLast(key, this.valueFor(rba));
    this.chain(rba, this.highKeyRoot);
  }

  private chain(rba: Rba, successor: Rba): void {
    const { type, segments } = this;
    if (type.prefix.twinBackward !== 0) {
      if (successor === NO_RBA) return;
      segments.join(type, this.before(successor), rba);
      segments.join(type, rba, successor);
    } else if (type.prefix.twinForward !== 0) {
      this.blockChain(rba).insert(0, rba);
    }
  }

  unlink(key: Uint8Array, rba: Rba): void {
    const { type, segments } = this;
    this.index.remove(key);
    if (type.prefix.twinBackward !== 0) {
      segments.join(type, this.before(rba), segments.nextTwin(type, rba));
    } else if (type.prefix.twinForward !== 0) {
      const chain = this.blockChain(rba);
      let index = 0;
      while (index < chain.length && chain.at(index) !== rba) index++;
      chain.remove(index);
    }
  }

  /** With forward pointers only, a block's roots chain from its anchor point, newest first. */
  private blockChain(rba: Rba): TwinChain {
    const space = this.segments.spaceOf(this.type);
    const first = space.geometry.anchorAddress(space.geometry.blockOf(rba), 0);
    return new TwinChain(this.segments, this.type, { space, first, last: 0 });
  }
}

/** Root keys are unique, so the run holds one root or none. */
class IndexedRun implements Run {
  length: number;

  constructor(
    private readonly roots: IndexedRoots,
    private readonly key: Uint8Array,
    /** The root with the key, or else the next one. */
    private readonly ceiling: Rba,
    found: boolean,
  ) {
    this.length = found ? 1 : 0;
  }

  at(rank: number): Rba {
    return rank < this.length ? this.ceiling : NO_RBA;
  }

  neighbour(): number {
    return this.roots.before(this.ceiling) || this.ceiling;
  }

  insert(_rank: number, rba: Rba): void {
    this.roots.link(this.key, rba, this.ceiling);
  }

  remove(): void {
    this.roots.unlink(this.key, this.ceiling);
  }

  changed(): void {}

  valueFrom(): Sum {
    return ZERO;
  }
}
