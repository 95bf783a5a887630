/** Work on many partitions, shared among cores. */
import { type Store, segmentCount } from "../../projections/image/store.js";

/** Other threads that can each take a share. Orders and results are plain data. */
export interface Helpers<Order, Result> {
  readonly count: number;
  /** A share smaller than this is not worth handing over. */
  readonly leastSegments: number;
  run(order: Order): Promise<Result>;
}

/** The stores' names, in shares of about equal size. The first is the caller's own. */
export function sharesOf(
  stores: readonly Pick<Store, "name" | "counts">[],
  { count = 0, leastSegments = 1 }: Partial<Helpers<never, unknown>> = {},
): string[][] {
  const largestFirst = stores.toSorted((a, b) => segmentCount(b) - segmentCount(a));
  for (let length = Math.min(count + 1, stores.length); length > 1; length--) {
    const shares = Array.from({ length }, () => ({ names: [] as string[], segments: 0 }));
    for (const store of largestFirst) {
      const least = shares.reduce((a, b) => (b.segments < a.segments ? b : a));
      least.names.push(store.name);
      least.segments += segmentCount(store);
    }
    if (shares.every(({ segments }) => segments >= leastSegments)) {
      return shares.map(({ names }) => names);
    }
  }
  return [stores.map(({ name }) => name)];
}

/** Does the first order here and the others elsewhere. Nothing is still running when it fails. */
export async function shareOut<Order, Result>(
  [own, ...others]: readonly Order[],
  here: (order: Order) => Result,
  helpers: Helpers<Order, Result> | undefined,
): Promise<Result[]> {
  const elsewhere = others.map((order) => (helpers as Helpers<Order, Result>).run(order));
  const all = [(async () => here(own as Order))(), ...elsewhere];
  await Promise.allSettled(all);
  return Promise.all(all);
}
