/** Which partitions a load replaces. */
import type { Dbd } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import type { Layout } from "../../events/layout.js";
import { sameSelection } from "../../projections/image/selection.js";
import type { Store } from "../../projections/image/store.js";
import type { State } from "../../projections/state.js";
import type { Scope } from "../formats/unload/scope.js";
import { selectUnits } from "../reorg/verification.js";
import type { Partitioning } from "./partitioning.js";

export interface PartitionChoice {
  /** Only these partitions of a HALDB. */
  readonly partition?: readonly string[];
  /** So many in key order, from the one that is named. */
  readonly partitionCount?: number;
}

export interface Part {
  readonly db: string;
  /** The partitions that get new data sets. */
  readonly stores: readonly string[];
  /** The one of them that a root key goes to. */
  route(key: Uint8Array): string;
}

export const holdsRecords = (store: Store | undefined): boolean => (store?.counts[0] ?? 0) > 0;

/** In key order. Nothing where none is named. */
export function namedPartitions(state: State, dbd: Dbd, choice: PartitionChoice) {
  if (!choice.partition?.length && choice.partitionCount === undefined) return undefined;
  return selectUnits(state, dbd, choice).map(({ name }) => name);
}

/** The partitions that are `named`, or else the file's own. Nothing where that is all of them. */
export function partFor(
  partitioning: Partitioning,
  named: readonly string[] | undefined,
  scope: Scope | undefined,
  file: string,
): Part | undefined {
  const { db, names, image } = partitioning;
  if (scope?.kind === "migration") partitioning.coveredBy(scope, file);
  const chosen = named ?? partitioning.coveredBy(scope, file);
  const occupied = chosen.find((name) => holdsRecords(image.named(name)));
  if (!named && scope?.kind === "migration" && occupied) {
    throw refusal(
      "PARTITION_NOT_EMPTY",
      `${file}: it has records for ${occupied}, which holds some already, and one reload must bring all of a partition; to replace them, name the partition`,
    );
  }
  if (chosen.length === names.length) return undefined;
  // A partition without data sets would leave its keys to its neighbour, so it starts empty.
  const stores = names.filter((name) => chosen.includes(name) || !image.named(name));
  requireOthersFit(partitioning, stores);
  return { db, stores, route: partitioning.within(chosen) };
}

/** The partitions that stay must still be where their records are looked for. */
function requireOthersFit(partitioning: Partitioning, replaced: readonly string[]): void {
  const { db, image, layouts, names } = partitioning;
  const keyOf = (layout?: Layout) => layout?.partition?.highKey;
  const moved = names.some((name, at) => keyOf(layouts[at]) !== keyOf(image.named(name)?.layout));
  for (const store of image.stores.filter(({ name }) => !replaced.includes(name))) {
    const defined = layouts[names.indexOf(store.name)];
    const same =
      defined && sameSelection(store.layout, defined) && keyOf(store.layout) === keyOf(defined);
    if (same && !(moved && partitioning.strayIn(store))) continue;
    throw refusal(
      "PARTITIONS_CHANGED",
      `the keys that belong in ${store.name} have changed since it was filled; load it too, or all of ${db}`,
    );
  }
}
