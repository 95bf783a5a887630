import { compareBytes, copyBytes, NO_RBA, type Rba } from "../../../events/values.js";
import { chainValue, subtreeValue } from "../digest/content.js";
import { type Sum, ZERO } from "../digest/sum.js";
import { IndexedRoots } from "../hd/indexed-roots.js";
import { RandomizedRoots } from "../hd/randomized-roots.js";
import { indexedRba, type RootIndex } from "../hd/root-index.js";
import type { Store } from "../store.js";
import { type Findings, formatRba } from "./findings.js";
import type { Place, RecordWalk } from "./record-walk.js";

interface RootWalkOptions {
  readonly isSelectedFor?: (rootKey: Uint8Array) => boolean;
  readonly digest?: boolean;
}

/** Reaches every root the way its organization does, checks its record, and sums the digest. */
export class RootWalk {
  digest: Sum = ZERO;
  rootsOutsideHomeBlock = 0;
  anchors: { readonly total: number; used: number } | undefined;
  private readonly hashes: boolean;
  private readonly findingsAtStart: number;

  constructor(
    private readonly store: Store,
    private readonly walk: RecordWalk,
    private readonly findings: Findings,
    { isSelectedFor = store.isSelectedFor, digest = true }: RootWalkOptions,
  ) {
    this.hashes = digest;
    this.findingsAtStart = findings.count;
    if (store.roots instanceof RandomizedRoots) this.walkAnchors(store.roots);
    else if (store.roots instanceof IndexedRoots) this.walkIndexed(store.roots);
    else this.walkSequenced(store.roots);
    if (isSelectedFor && this.sound) this.checkSelection(isSelectedFor);
  }

  /** Hashing follows pointers unchecked, so it stops at the first fault. */
  private get sound(): boolean {
    return this.findings.count === this.findingsAtStart;
  }

  private checkSelection(isSelectedFor: (rootKey: Uint8Array) => boolean): void {
    const { segments, schema, roots } = this.store;
    const scan = this.walk.scanOf(schema.root);
    const cause = this.store.isSelectedFor
      ? "the selection routine does not send this root here"
      : "the high keys do not send this root here";
    for (const rba of roots.all()) {
      if (isSelectedFor(segments.key(schema.root, rba))) continue;
      scan.report("WRONG_PARTITION", rba, cause);
    }
  }

  private walkAnchors(roots: RandomizedRoots): void {
    const { segments, schema } = this.store;
    const type = schema.root;
    const scan = this.walk.scanOf(type);
    const { geometry } = scan.space;
    this.anchors = { total: roots.anchors, used: 0 };
    for (let anchor = 0; anchor < roots.anchors; anchor++) {
      const address = roots.addressOf(anchor);
      const first = scan.space.word(address);
      if (first === NO_RBA) continue;
      this.anchors.used++;
      this.walk.walkChain(type, first, { scan, rba: address }, "the root anchor point", (rba) => {
        if (roots.anchorFor(segments.key(type, rba)) !== anchor) {
          scan.report("WRONG_ANCHOR", rba, "this root randomizes to another anchor point");
        }
        if (geometry.blockOf(rba) !== geometry.blockOf(address)) this.rootsOutsideHomeBlock++;
        this.walk.walkRecord(rba, address);
      });
      if (this.hashes && this.sound)
        this.digest = this.digest.plus(chainValue(segments, type, first));
    }
  }

  /** Checks the index's shape and order, and gives its number of entries if it could be read. */
  private walkEntries(
    { index, type }: RootIndex,
    each: (rba: Rba, key: Uint8Array, place: Place) => void,
  ) {
    const { name, blockSizeBytes } = index.dataSet.shape;
    const scan = {
      report: (code: string, rba: number, message: string) =>
        this.findings.add(code, name, rba, message),
    };
    const broken = index.findBrokenBlock();
    if (broken !== undefined) {
      scan.report("BAD_INDEX", broken * blockSizeBytes, `index block ${broken} is out of shape`);
      return undefined;
    }
    const key = new Uint8Array(type.keyBytes);
    let entries = 0;
    const place = { scan, rba: 0 };
    for (const entry = index.walk(); entry.next(); ) {
      const { frame, at } = entry;
      place.rba = frame.block * blockSizeBytes + at;
      const keyAt = at + index.valueBytes;
      if (entries++ > 0 && compareBytes(frame.bytes, keyAt, key, 0, key.length) <= 0) {
        scan.report(
          "BAD_INDEX",
          place.rba,
          "this entry does not follow the one before in key order",
        );
      }
      copyBytes(frame.bytes, keyAt, key, 0, key.length);
      each(indexedRba(entry), key, place);
    }
    return { entries, lastKey: key, scan };
  }

  private expectKey(rba: Rba, key: Uint8Array, place: Place): void {
    if (this.store.segments.compareKey(this.store.schema.root, rba, key) === 0) return;
    place.scan.report("BAD_INDEX", place.rba, `the root at ${formatRba(rba)} has another key`);
  }

  private walkSequenced(roots: RootIndex): void {
    const { segments, type } = roots;
    this.walkEntries(roots, (first, key, place) => {
      this.walk.walkChain(type, first, place, "the index pointer", (rba) => {
        this.expectKey(rba, key, place);
        this.walk.walkRecord(rba, rba);
      });
      if (this.hashes && this.sound)
        this.digest = this.digest.plus(chainValue(segments, type, first));
    });
  }

  private walkIndexed(roots: IndexedRoots): void {
    const { segments, type } = roots;
    const keyed = type.prefix.twinBackward !== 0;
    let previous = NO_RBA;
    const walked = this.walkEntries(roots, (rba, key, place) => {
      if (!this.walk.reach(type, rba, place, "the index pointer")) return;
      this.expectKey(rba, key, place);
      if (keyed) this.expectNeighbours(previous, rba);
      previous = rba;
      if (roots.isReserved(key)) return;
      this.walk.walkRecord(rba, rba);
      if (this.hashes && this.sound)
        this.digest = this.digest.plus(subtreeValue(segments, type, rba));
    });
    if (!walked) return;
    if (!roots.isReserved(walked.lastKey)) {
      walked.scan.report("BAD_INDEX", 0, "the index does not end with the high-key root");
    }
    if (keyed) this.expectNeighbours(previous, NO_RBA);
    else if (type.prefix.twinForward !== 0) this.checkBlockChains(walked.entries);
  }

  private expectNeighbours(before: Rba, after: Rba): void {
    const { root } = this.store.schema;
    const { twinForward, twinBackward } = root.prefix;
    if (before !== NO_RBA) this.walk.expect(root, before, twinForward, after, "twin forward");
    if (after !== NO_RBA) this.walk.expect(root, after, twinBackward, before, "twin backward");
  }

  /** Each block's anchor point must chain exactly the roots in that block. */
  private checkBlockChains(indexedRoots: number): void {
    const { segments, schema, roots } = this.store;
    const type = schema.root;
    const scan = this.walk.scanOf(type);
    const { geometry, dataSet } = scan.space;
    let chained = 0;
    for (let block = 0; this.sound && block < dataSet.blocks; block++) {
      let from = geometry.anchorAddress(block, 0);
      let rba = geometry.holdsSegments(block) ? scan.space.word(from) : NO_RBA;
      for (; rba !== NO_RBA; from = rba, rba = segments.nextTwin(type, rba)) {
        const room = (block + 1) * geometry.blockSizeBytes - rba;
        const inBlock = geometry.blockOf(rba) === block && room >= type.prefix.bytes + 4;
        const indexed =
          inBlock &&
          scan.space.word(rba) >>> 24 === type.code &&
          (roots as IndexedRoots).isIndexed(rba);
        if (!indexed || ++chained > indexedRoots) {
          const cause = `the root chain goes on to ${formatRba(rba)}, not to a further root here`;
          scan.report("BAD_POINTER", from, cause);
          return;
        }
      }
    }
    if (this.sound && chained < indexedRoots) {
      const cause = `anchor points chain ${chained} of the ${indexedRoots} roots in the index`;
      this.findings.add("BAD_POINTER", geometry.name, undefined, cause);
    }
  }
}
