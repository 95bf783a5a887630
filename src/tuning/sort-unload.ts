import { isIndex, isPartitioned } from "../../events/definitions.js";
import { ReconlogError, refusal } from "../../events/errors.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { RandomizedRoots } from "../../projections/image/hd/randomized-roots.js";
import { keyLiteral } from "../../projections/image/key-literal.js";
import { keyOf, type Schema } from "../../projections/image/schema.js";
import type { State } from "../../projections/state.js";
import { type Unit, unitsOf } from "../dbrc/units.js";
import type { SegmentSource } from "../formats/segments/source.js";
import type { Scope } from "../formats/unload/scope.js";
import { HdUnloadWriter } from "../formats/unload/writer.js";
import { decided } from "../home/decision.js";
import type { View } from "../home/view.js";
import { Partitioning } from "../load/partitioning.js";
import { Sorter } from "../load/sorter.js";
import { inChunks } from "../unload/unload.js";
import { emptyStore } from "./dry-load.js";
import { HeldSegments } from "./held-segment.js";
import { layoutWith } from "./parameters.js";
import { feedFromFile } from "./segment-feed.js";
import {
  OUTPUTS,
  type SortedStore,
  type SortOverride,
  type SortPiece,
  type SortUnloadOptions,
} from "./sort-options.js";
import { inLoadOrder, QUEUE_BYTES, type Sequencing, type Target } from "./store-sequence.js";

/** Reads all of the input before it gives a piece, so bad input gives none. */
export async function* sortUnload(
  view: View,
  image: DatabaseImage,
  source: SegmentSource,
  file: string,
  options: SortUnloadOptions,
): AsyncGenerator<SortPiece> {
  const { schema } = image;
  const held = new HeldSegments(schema.root.keyBytes);
  const sorter = new Sorter(view.storage.scratch(), held.sortKeyBytes);
  const aside = new Map<string, Sorter>();
  const firstKeys = new Map<"duplicate" | "unplaced", string>();
  const note = (kind: "duplicate" | "unplaced", key: Uint8Array) =>
    firstKeys.has(kind) || firstKeys.set(kind, keyLiteral(key));
  const sequencing: Sequencing = {
    schema,
    held,
    options,
    scratch: () => view.storage.scratch(),
    setAside(output, bytes) {
      if (!aside.has(output)) aside.set(output, new Sorter(view.storage.scratch(), 0, QUEUE_BYTES));
      aside.get(output)?.add(bytes);
    },
    duplicated: (key) => note("duplicate", key),
  };
  function* unload(output: string, scope: Scope | undefined, segments: Iterable<Uint8Array>) {
    const writer = new HdUnloadWriter(schema.dbd);
    function* records() {
      yield writer.header(scope);
      for (const segment of segments) yield held.write(writer, segment);
      yield writer.trailer();
    }
    for (const bytes of inChunks(records())) yield { output, bytes };
  }

  try {
    if (isIndex(schema.dbd))
      throw refusal("IS_SECONDARY_INDEX", `${schema.dbd.name} is an index; name its database`);
    const partitioning = new Partitioning(view.state, image);
    const scope = isPartitioned(schema.dbd) ? source.scope : undefined;
    const { together, apart, warnings } = targetsOf(view.state, partitioning, scope, file, options);
    const targets = [...together, ...apart];
    const unplaced = await gather(sequencing, partitioning, targets, source, sorter, (key) =>
      note("unplaced", key),
    );

    const sorted = sorter.sorted();
    let next = sorted.next();
    function* ranked(rank: number) {
      for (; !next.done && held.rank(next.value) === rank; next = sorted.next()) yield next.value;
    }
    const stores: SortedStore[] = [];
    function* segmentsOf(some: readonly Target[]) {
      for (const target of some)
        stores.push(yield* inLoadOrder(sequencing, target, ranked(targets.indexOf(target))));
    }
    // A file that lacks some partitions has to say so, or its load would empty them.
    const only = (some: Target[]): Scope => ({
      kind: "partitions",
      names: some.map(({ name }) => name),
    });
    yield* unload(OUTPUTS.sorted, apart.length > 0 ? only(together) : scope, segmentsOf(together));
    for (const target of apart) yield* unload(target.name, only([target]), segmentsOf([target]));
    if (unplaced > 0) yield* unload(OUTPUTS.unplaced, undefined, ranked(targets.length));
    for (const [output, queue] of aside) {
      if (output === OUTPUTS.duplicates) yield* unload(output, undefined, queue.sorted());
      else for (const bytes of inChunks(queue.sorted())) yield { output, bytes };
    }

    const duplicates = stores.reduce((sum, store) => sum + store.duplicates, 0);
    const fate = options.divertDuplicates ? "were set aside" : "are still in, so a load will fail";
    if (duplicates > 0)
      warnings.push(
        `records that repeat a root key ${fate}: ${duplicates}, such as ${firstKeys.get("duplicate")}`,
      );
    if (unplaced > 0)
      warnings.push(
        `records that belong in none of the file's partitions were set aside: ${unplaced}, such as ${firstKeys.get("unplaced")}`,
      );
    yield { output: "report", report: { stores, unplaced, warnings } };
  } finally {
    for (const each of [sorter, ...aside.values()]) each.close();
    await source.close?.();
  }
}

function targetsOf(
  state: State,
  partitioning: Partitioning,
  scope: Scope | undefined,
  file: string,
  { overrides = [], split = [], classBytes = 1 }: SortUnloadOptions,
) {
  const { schema } = partitioning.image;
  const { dbd } = schema;
  if (!Number.isInteger(classBytes) || classBytes < 1)
    throw refusal("USAGE", "a class of record sizes is one byte wide or more");
  for (const override of overrides) {
    if (override.partition) decided(unitsOf(state, dbd, override.partition.toUpperCase()));
    requireAsDefined(schema, override);
  }
  const covered = partitioning.coveredBy(scope, file);
  const targetOf = (unit: Unit): Target => {
    const own = overrides.filter(({ partition }) => partition?.toUpperCase() === unit.name);
    const stated = [...overrides.filter(({ partition }) => !partition), ...own]
      .flatMap((override) => Object.entries(override))
      .filter(([, value]) => value !== undefined);
    const merged: SortOverride = Object.fromEntries(stated);
    const layout = decided(layoutWith(state.catalog, dbd, unit, merged));
    return { name: unit.name, layout, holdBack: merged.holdBack ?? true };
  };
  const targets = decided(unitsOf(state, dbd))
    .filter(({ name }) => covered.includes(name))
    .map(targetOf);
  const names = split.map((name) => name.toUpperCase());
  const apart = targets.filter(({ name, layout }) => layout.partition && names.includes(name));
  const warnings = names
    .filter((name) => !apart.some((target) => target.name === name))
    .map((name) => `${name} is none of the partitions in ${file}, so it got no unload`);
  return { together: targets.filter((target) => !apart.includes(target)), apart, warnings };
}

function requireAsDefined({ dbd, root }: Schema, override: SortOverride): void {
  const facts = [
    ["the randomizer", override.randomizer, dbd.randomizer?.name],
    ["the root key's start", override.keyStart, root.keyOffset + 1],
    ["the root key's length", override.keyBytes, root.keyBytes],
  ] as const;
  for (const [what, stated, defined = "none"] of facts) {
    if (stated === undefined || stated === defined) continue;
    const remedy = "define the changed DBD first, in a home of its own if need be";
    throw refusal("BAD_VALUE", `${what} of ${dbd.name} is ${defined}, not ${stated}; ${remedy}`);
  }
}

/** Gives the number of records without a partition. They rank after all targets. */
async function gather(
  { schema, held }: Sequencing,
  partitioning: Partitioning,
  targets: readonly Target[],
  source: SegmentSource,
  sorter: Sorter,
  onUnplaced: (key: Uint8Array) => void,
): Promise<number> {
  const route = partitioning.within(partitioning.names);
  const ranks = new Map(targets.map(({ name }, rank) => [name, rank]));
  const stores = targets.map(({ layout }) => emptyStore(schema, layout));
  function rankOf(key: Uint8Array): number {
    try {
      return ranks.get(route(key)) ?? targets.length;
    } catch (error) {
      if (error instanceof ReconlogError && error.code === "NO_PARTITION_FOR_KEY")
        return targets.length;
      throw error;
    }
  }
  let [rank, unplaced] = [0, 0];
  await feedFromFile(
    schema,
    async () => source,
  )((type, data, from) => {
    if (!type.parent) {
      const key = keyOf(type, data);
      rank = rankOf(key);
      const roots = stores[rank]?.roots;
      held.startRecord(rank, roots instanceof RandomizedRoots ? roots.anchorFor(key) : 0, key);
      if (!roots) {
        unplaced++;
        onUnplaced(key);
      }
    }
    const segments = stores[rank]?.segments;
    const room = segments?.roomOf(type, segments.pack(type, data)) ?? 0;
    sorter.add(...held.parts(type.code, room, data, from));
  });
  return unplaced;
}
