import { ReconlogError, refusal } from "../../events/errors.js";
import { LIMITS } from "../../events/limits.js";
import { compareBytes, copyBytes, NO_RBA, type Rba, toHex } from "../../events/values.js";
import { storedBytes } from "./hd/geometry.js";
import { IndexedRoots } from "./hd/indexed-roots.js";
import { LoadPlacement } from "./hd/load-placement.js";
import { isMigratedIlk } from "./hd/references.js";
import { keyLiteral } from "./key-literal.js";
import { checkLength, keyOf, type SegmentType } from "./schema.js";
import type { Carried, Store } from "./store.js";
import { checkRootKey, noTwinsAllowed } from "./updates.js";

/** The latest segment loaded at one level. */
interface Latest {
  type: SegmentType | undefined;
  rba: Rba;
  readonly key: Uint8Array;
}

export interface Loaded extends Carried {
  /** Goes to the overflow area, or where there is none, to a new block. */
  readonly apart?: boolean;
}

/**
 * Fills an empty store from segments in hierarchic order. Randomized roots may come in any order.
 * The store's digest and counts are not kept here: they are read back from the blocks afterwards.
 */
export class Loader {
  /** An unload is in key order only within the partitions that a selection routine had chosen. */
  takesAnyOrder: boolean;
  private readonly placements: LoadPlacement[];
  private readonly latest: Latest[];
  private readonly rootKey: Uint8Array;

  constructor(readonly store: Store) {
    const { rootArea, routines } = store.layout;
    this.takesAnyOrder = rootArea !== undefined || routines?.selection !== undefined;
    this.placements = store.segments.spaces.map(
      (space, group) => new LoadPlacement(space, store.layout, group),
    );
    for (const [group, bytes] of store.layout.placement?.bitmapThresholds?.entries() ?? []) {
      if (bytes > 0) store.segments.spaces[group]?.resetBitmaps(bytes);
    }
    this.rootKey = new Uint8Array(store.schema.root.keyBytes);
    const levels = Math.max(...store.schema.types.map(({ level }) => level));
    // One to spare at each end: above the root, and below the lowest segment.
    this.latest = Array.from({ length: levels + 2 }, () => ({
      type: undefined,
      rba: NO_RBA,
      key: new Uint8Array(LIMITS.keyBytes),
    }));
  }

  add(type: SegmentType, data: Uint8Array, carried: Loaded): void {
    checkLength(type, data);
    if (type.target && isMigratedIlk(carried.ilk)) this.requireUnused(type, carried.ilk);
    const latest = this.latest[type.level] as Latest;
    latest.rba = type.parent
      ? this.addDependent(type, type.parent, data, carried, latest)
      : this.addRoot(type, data, carried, latest);
    latest.type = type;
    copyBytes(data, type.keyOffset, latest.key, 0, type.keyBytes);
    for (let level = type.level + 1; level < this.latest.length; level++) {
      (this.latest[level] as Latest).type = undefined;
    }
  }

  /** Databases that were migrated apart can have had the same RBAs. */
  private requireUnused(type: SegmentType, ilk: Uint8Array): void {
    if (this.store.references.find(type, ilk) === NO_RBA) return;
    throw refusal(
      "DUPLICATE_ILK",
      `two ${type.name} segments with the migrated ILK X'${toHex(ilk).toUpperCase()}' would share ${this.store.name}; run RESETILK and reload its file first`,
    );
  }

  private addRoot(type: SegmentType, data: Uint8Array, carried: Loaded, previous: Latest): Rba {
    const { roots, layout, segments } = this.store;
    if (!this.takesAnyOrder && previous.type) checkKeyOrder(type, data, previous);
    if (!this.takesAnyOrder && roots instanceof IndexedRoots) {
      return this.appendRoot(roots, data, carried);
    }
    const key = keyOf(type, data);
    checkRootKey(this.store, key);
    const run = roots.withKey(key);
    if (type.unique && run.length > 0) throw duplicate(type, key);
    const placement = this.placements[type.group] as LoadPlacement;
    const packed = segments.pack(type, data);
    const bytes = segments.roomOf(type, packed);
    placement.endRecord();
    const rba =
      layout.rootArea && !carried.apart
        ? placement.placeRoot(bytes, run.neighbour(0), this.counted(type, bytes))
        : this.place(type, bytes, carried);
    this.store.write(type, rba, NO_RBA, packed, carried);
    run.insert(run.length, rba);
    return rba;
  }

  /** Keys rise, so there is no place to look up and no duplicate to find. */
  private appendRoot(roots: IndexedRoots, data: Uint8Array, carried: Loaded): Rba {
    const { store, rootKey } = this;
    const { type, segments } = roots;
    copyBytes(data, type.keyOffset, rootKey, 0, type.keyBytes);
    checkRootKey(store, rootKey);
    const packed = segments.pack(type, data);
    const rba = this.place(type, segments.roomOf(type, packed), carried);
    store.write(type, rba, NO_RBA, packed, carried);
    roots.append(rootKey, rba);
    return rba;
  }

  private addDependent(
    type: SegmentType,
    parentType: SegmentType,
    data: Uint8Array,
    carried: Loaded,
    previous: Latest,
  ): Rba {
    const { segments } = this.store;
    const parent = this.latest[parentType.level] as Latest;
    if (parent.type !== parentType) throw orphan(type);
    if (previous.type && previous.type.code > type.code) {
      throw typesOutOfOrder(type, previous.type);
    }
    const isTwin = previous.type === type;
    if (isTwin && type.prefix.twinForward === 0) throw noTwinsAllowed(type);
    if (isTwin) checkKeyOrder(type, data, previous);

    const packed = segments.pack(type, data);
    const rba = this.place(type, segments.roomOf(type, packed), carried);
    this.store.write(type, rba, parent.rba, packed, carried);
    if (isTwin) segments.join(type, previous.rba, rba);
    else segments.setPointer(parentType, parent.rba, type.firstInParent, rba);
    segments.setPointer(parentType, parent.rba, type.lastInParent, rba);
    return rba;
  }

  private place(type: SegmentType, bytes: number, { apart }: Loaded): Rba {
    const placement = this.placements[type.group] as LoadPlacement;
    if (!apart) return placement.place(bytes, this.counted(type, bytes));
    return placement.inSequence(bytes, !this.store.layout.rootArea);
  }

  /** What a segment of this size counts for against the byte limit. */
  private counted(type: SegmentType, bytes: number): number {
    const atMinimum = type.variable && this.store.layout.placement?.actualLengths === false;
    return atMinimum ? storedBytes(type, 0) : bytes;
  }
}

function checkKeyOrder(type: SegmentType, data: Uint8Array, previous: Latest): void {
  const order = compareBytes(data, type.keyOffset, previous.key, 0, type.keyBytes);
  if (order === 0 && type.unique) throw duplicate(type, keyOf(type, data));
  if (order >= 0) return;
  const [key, earlier] = [keyOf(type, data), previous.key.subarray(0, type.keyBytes)].map(
    keyLiteral,
  );
  throw outOfSequence(
    type.parent ? "twins" : "roots",
    `${type.name} key ${key} comes after the higher key ${earlier}`,
  );
}

const duplicate = (type: SegmentType, key: Uint8Array) =>
  refusal(
    "DUPLICATE_KEY",
    `${type.name} key ${keyLiteral(key)} occurs twice, but the DBD makes it unique; remove one`,
  );

const outOfSequence = (sequence: "roots" | "twins" | "types" | "levels", cause: string) =>
  new ReconlogError(
    "OUT_OF_SEQUENCE",
    `${cause}; a load needs hierarchic order, with keys rising as unsigned bytes`,
    8,
    { sequence },
  );

export const typesOutOfOrder = (type: SegmentType, previous: SegmentType) =>
  outOfSequence("types", `${type.name} comes after ${previous.name}, but the DBD has it first`);

export const orphan = (type: SegmentType) =>
  outOfSequence("levels", `${type.name} has no ${type.parent?.name} before it to belong to`);
