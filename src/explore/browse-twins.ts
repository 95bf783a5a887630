/** Twins by their place in a list, so that a page can start anywhere and go either way. */
import { asRba, type Rba } from "../../events/values.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { type Located, locate, locatedAt } from "../../projections/image/located.js";
import type { SegmentType } from "../../projections/image/schema.js";
import type { Store } from "../../projections/image/store.js";

export interface TwinList {
  readonly length: number;
  at(index: number): Located;
  /** The place of the first twin with this key, or of the one that would follow it. */
  placeOf(key: Uint8Array): number;
}

export function dependentList(parent: Located, type: SegmentType): TwinList {
  const { store } = parent;
  const chain = store.chains.childrenOf(parent.rba, type);
  return {
    length: chain.length,
    at(index) {
      const rba = chain.at(index);
      const key = store.segments.key(type, rba);
      return locatedAt(store, parent, type, rba, { key, rank: index - chain.runStart(key) });
    },
    placeOf: (key) => chain.runStart(key),
  };
}

/** In the database's own sequence. Only the partitions that a page touches are read. */
export function rootList(image: DatabaseImage): TwinList {
  const { stores, schema } = image;
  const rootsIn = (some: readonly Store[]) =>
    some.reduce((sum, { counts }) => sum + (counts[0] ?? 0), 0);
  return {
    length: rootsIn(stores),
    at(index) {
      let rest = index;
      for (const store of stores) {
        if (rest < rootsIn([store])) return locate(store, schema.root, rootAt(store, rest));
        rest -= rootsIn([store]);
      }
      throw new RangeError(`there is no root ${index}`);
    },
    placeOf(key) {
      const store = image.findStore(key);
      if (!store) return rootsIn(stores);
      let low = 0;
      for (let high = rootsIn([store]); low < high; ) {
        const middle = (low + high) >>> 1;
        const met = store.segments.key(schema.root, rootAt(store, middle));
        if (store.compareRoots(met, key) < 0) low = middle + 1;
        else high = middle;
      }
      return rootsIn(stores.slice(0, stores.indexOf(store))) + low;
    },
  };
}

/** A held view never changes. */
const rootRbas = new WeakMap<Store, Uint32Array>();

function rootAt(store: Store, index: number): Rba {
  const rbas = rootRbas.get(store) ?? Uint32Array.from(store.roots.all());
  rootRbas.set(store, rbas);
  return asRba(rbas[index] as number);
}
