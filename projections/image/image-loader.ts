import { isPartitioned } from "../../events/definitions.js";
import { invariant, refusal } from "../../events/errors.js";
import type { SpaceStatistics } from "../../events/layout.js";
import { ILK_BYTES } from "../../events/prefix.js";
import type { RoutineVersion } from "../../events/routine-events.js";
import { copyBytes, NO_BYTES, type Rba } from "../../events/values.js";
import { inspect, requireSound, sumStatistics, takeStock } from "./check/inspect.js";
import { Cursor } from "./cursor.js";
import type { DatabaseImage } from "./database-image.js";
import { type Loaded, Loader, orphan } from "./loader.js";
import { routineFault } from "./routines.js";
import { checkLength, type SegmentType } from "./schema.js";
import { sameSelection, selectionIn } from "./selection.js";
import { NOTHING_CARRIED, type Store } from "./store.js";

/** Fills an empty image, sending each record to its partition. Loads and reloads both use it. */
export class ImageLoader {
  private readonly loaders: Map<Store, Loader>;
  private readonly rootKey: Uint8Array;
  private current: Loader | undefined;

  constructor(private readonly image: DatabaseImage) {
    this.loaders = new Map(image.stores.map((store) => [store, new Loader(store)]));
    this.rootKey = new Uint8Array(image.schema.root.keyBytes);
  }

  add(type: SegmentType, data: Uint8Array, carried: Loaded = NOTHING_CARRIED): void {
    if (!type.parent) {
      checkLength(type, data);
      copyBytes(data, type.keyOffset, this.rootKey, 0, type.keyBytes);
      const store = this.image.storeFor(this.rootKey);
      if (store !== this.current?.store) this.current = this.loaders.get(store);
    }
    if (!this.current) throw orphan(type);
    this.current.add(type, data, carried);
  }

  /** Adds every segment of a store, each with its ILK, link and marks. `progress` hears how many so far. */
  addAllOf(source: Store, progress?: (segments: number) => void): void {
    const take = this.takerFrom(source, progress);
    for (const cursor = Cursor.overAll(source); cursor.next(); ) take(cursor.type, cursor.rba);
  }

  /** The same, in one pass that also checks the store's pointers, but not its digest. */
  checkAndAddAllOf(source: Store, progress?: (segments: number) => void): SpaceStatistics {
    const onSegment = this.takerFrom(source, progress);
    return requireSound(inspect(source, { onSegment, digest: false })).statistics;
  }

  private takerFrom(source: Store, progress?: (segments: number) => void) {
    // The data is handed over as a view of the source's frame, which loading must not evict.
    invariant(source.pool !== this.image.stores[0]?.pool, "a reload has a pool of its own");
    this.allowMovesFrom(source);
    // Outside a HALDB an ILK's first four bytes must be unique, and those of partitions are not.
    // PDF and HALDB number their partitions apart, so the ILKs of one could clash in the other.
    const keepsIlks =
      !source.layout.partition ||
      [source, this.image].every(({ schema }) => isPartitioned(schema.dbd));
    const ilk = new Uint8Array(ILK_BYTES);
    const { segments } = source;
    let added = 0;
    return (stored: SegmentType, rba: Rba): void => {
      const type = this.image.schema.byCode(stored.code) as SegmentType;
      if (++added % 16_384 === 0) progress?.(added);
      if (type.virtual) return;
      const carried = {
        ilk: keepsIlks ? segments.readIlk(stored, rba, ilk) : NO_BYTES,
        link: type.prefix.link === 0 ? undefined : segments.link(stored, rba),
        marks: segments.marks(stored, rba),
      };
      const { view, start, length } = segments.data(stored, rba);
      this.add(type, new Uint8Array(view.buffer, view.byteOffset + start, length), carried);
    };
  }

  /** Checks what was built, and reads its digest and counts from its own blocks. */
  finish(): SpaceStatistics {
    return sumStatistics(this.image.stores.map((store) => takeBuiltStock(store).statistics));
  }

  /** Under another selection any record may move, so every partition has to be there to take it. */
  private allowMovesFrom({ layout, name, schema: old }: Store): void {
    const { stores, schema } = this.image;
    const target = (this.image.named(name) ?? stores[0])?.layout ?? layout;
    const selection = selectionIn(target) ?? selectionIn(layout);
    const sameString = layout.partition?.highKey === target.partition?.highKey;
    if (!selection || (sameSelection(layout, target) && sameString)) return;
    if (target.partition && !old.dbd.parts && stores.length < selection.partitions) {
      throw refusal(
        "SELECTION_CHANGED",
        `the partition selection of ${schema.dbd.name} has changed since ${name} was filled, so ` +
          "records may move between partitions; reorganize the whole database",
      );
    }
    for (const loader of this.loaders.values()) loader.takesAnyOrder = true;
  }
}

/** Blocks that were just written are sound, unless a routine now answers otherwise than it did. */
function takeBuiltStock(store: Store) {
  const { randomizer, selection, compression = {} } = store.layout.routines ?? {};
  const compressors = Object.values(compression);
  const culprits: Record<string, RoutineVersion | undefined> = {
    WRONG_ANCHOR: randomizer,
    WRONG_PARTITION: selection,
    BAD_COMPRESSION:
      new Set(compressors.map(({ hash }) => hash)).size === 1 ? compressors[0] : undefined,
  };
  const inspection = inspect(store);
  const culprit = culprits[inspection.findings[0]?.code ?? ""];
  if (!culprit) return takeStock(store, inspection);
  throw routineFault(
    culprit,
    `is not deterministic: it answered otherwise when ${store.name} was checked than when it was filled`,
  );
}
