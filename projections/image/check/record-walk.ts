import { NO_RBA, type Rba } from "../../../events/values.js";
import { SEPARATED, SEPARATED_DATA } from "../hd/segments.js";
import type { SegmentType } from "../schema.js";
import type { Store } from "../store.js";
import type { BlockScan } from "./block-scan.js";
import { formatRba } from "./findings.js";
import type { Profiler } from "./profile.js";

/** Follows pointers, trusting none until the block scan vouches for it. */
export class RecordWalk {
  readonly counts: number[];
  splitSegments = 0;
  recordBlocks = 0;
  private record = 0;
  /** For each group and block, the last record that was seen to use it. */
  private readonly usedBy: Uint32Array[];

  constructor(
    private readonly store: Store,
    private readonly scans: readonly BlockScan[],
    private readonly profiler?: Profiler,
    private readonly onSegment?: (type: SegmentType, rba: Rba) => void,
  ) {
    this.counts = store.schema.types.map(() => 0);
    this.usedBy = scans.map(({ space }) => new Uint32Array(space.dataSet.blocks));
  }

  /**
   * Whether a pointer leads to a whole segment of this type that nothing else has led to. `from`
   * and `pointer` say where it lies and what it is called.
   */
  reach(type: SegmentType, rba: Rba, from: Place, pointer: string): boolean {
    const scan = this.scanOf(type);
    const header = scan.claim(rba);
    if (header === undefined || header >>> 8 !== type.code || (header & 0xff) === SEPARATED_DATA) {
      const cause = `no ${type.name} starts there that another pointer has not reached`;
      from.scan.report("BAD_POINTER", from.rba, `${pointer} is ${formatRba(rba)}, but ${cause}`);
      return false;
    }
    if ((header & SEPARATED) === 0) return true;
    const dataRba = this.store.segments.separatedData(type, rba);
    if (scan.claim(dataRba) === ((type.code << 8) | SEPARATED_DATA)) return true;
    const cause = `the data pointer is ${formatRba(dataRba)}, but no ${type.name} data starts there`;
    scan.report("BAD_POINTER", rba, cause);
    return false;
  }

  /** Checks the record of a root that has been reached. Reading it starts at `entry`. */
  walkRecord(root: Rba, entry: number): void {
    const { root: type } = this.store.schema;
    this.record++;
    this.use(type, entry);
    this.visit(type, root);
  }

  /** Follows a twin chain in key order, and gives its last sound segment. */
  walkChain(type: SegmentType, first: Rba, anchor: Place, name: string, each: (rba: Rba) => void) {
    const { segments } = this.store;
    const scan = this.scanOf(type);
    let previous = NO_RBA;
    for (let rba = first; rba !== NO_RBA; rba = segments.nextTwin(type, rba)) {
      const reached =
        previous === NO_RBA
          ? this.reach(type, rba, anchor, name)
          : this.reach(type, rba, { scan, rba: previous }, "the twin forward pointer");
      if (!reached) break;
      this.expect(type, rba, type.prefix.twinBackward, previous, "twin backward");
      const order = previous === NO_RBA ? -1 : segments.compareKeys(type, previous, rba);
      if (order > 0 || (order === 0 && type.unique)) {
        scan.report("KEY_ORDER", rba, `this ${type.name} does not follow its twin in key order`);
      }
      each(rba);
      previous = rba;
    }
    return previous;
  }

  /** Compares a pointer, where the type has it, with what the walk shows that it should be. */
  expect(type: SegmentType, rba: Rba, offset: number, expected: Rba, name: string): void {
    const actual = this.store.segments.pointer(type, rba, offset);
    if (offset === 0 || actual === expected) return;
    const cause = `the ${name} pointer is ${formatRba(actual)}; it should be ${formatRba(expected)}`;
    this.scanOf(type).report("BAD_POINTER", rba, cause);
  }

  scanOf(type: SegmentType): BlockScan {
    return this.scans[type.group] as BlockScan;
  }

  private visit(type: SegmentType, rba: Rba): void {
    const { segments } = this.store;
    this.counts[type.code - 1] = (this.counts[type.code - 1] as number) + 1;
    this.use(type, rba);
    const dataRba = segments.separatedData(type, rba);
    this.profiler?.add(type, rba, dataRba);
    this.onSegment?.(type, rba);
    if (dataRba !== NO_RBA) {
      this.splitSegments++;
      this.use(type, dataRba);
    }
    for (const child of type.children) {
      const first = segments.pointer(type, rba, child.firstInParent);
      const here = { scan: this.scanOf(type), rba };
      const last = this.walkChain(child, first, here, "the first child pointer", (twin) => {
        this.expect(child, twin, child.prefix.parent, rba, "parent");
        this.visit(child, twin);
      });
      this.expect(type, rba, child.lastInParent, last, "last child");
    }
  }

  private use(type: SegmentType, address: number): void {
    const usedBy = this.usedBy[type.group] as Uint32Array;
    const block = this.scanOf(type).space.geometry.blockOf(address);
    if (usedBy[block] !== this.record) this.recordBlocks++;
    usedBy[block] = this.record;
  }
}

/** Where a pointer lies. */
export interface Place {
  readonly scan: Pick<BlockScan, "report">;
  readonly rba: number;
}
