/** The one planner of ANALYZEPART, CONVERT and MAINTAIN, so that what is predicted is what is made. */
import { type Dbd, isPartitioned } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { indexNamed, totalBytes } from "../../../projections/catalog/relations.js";
import { Schema } from "../../../projections/image/schema.js";
import { findDbd, storedDbd } from "../../catalog/lookup.js";
import { sourcesIn } from "../../catalog/sources.js";
import type { SegmentSource } from "../../formats/segments/source.js";
import { decided } from "../../home/decision.js";
import type { View } from "../../home/view.js";
import { Census } from "./census.js";
import { checkOptions, spelled } from "./check-options.js";
import { commandsFor } from "./commands.js";
import { type Converted, convertDbds } from "./convert-dbd.js";
import { requireUnrelated } from "./convertible.js";
import {
  countEntries,
  countNewPairs,
  countStores,
  countUnload,
  lastingKeyBytes,
} from "./measure.js";
import type { PartitionOptions } from "./options.js";
import { type Planning, planDatabase } from "./plan-database.js";
import type { DatabasePlan, PartitionPlan } from "./result.js";
import { type Subject, toConvert, toRepartition } from "./subject.js";

export type { PartitionOptions } from "./options.js";
export type { Contents, DatabasePlan, PartitionPlan, PlannedPartition } from "./result.js";

/** What only a dry run may ask for. It leaves logical relatives out, where others are refused. */
export interface Forecast {
  /** Without commands, and without the refusals that concern only them. */
  readonly sizesOnly: boolean;
  /** Unload files to count in place of the database, whose indexes are then left out. */
  readonly unloads?: AsyncIterable<SegmentSource>;
}

/** The database and its indexes, and with `related` all of the logical group. */
export async function conversionOf(view: View, db: string, options: PartitionOptions) {
  decided(findDbd(view.state, db));
  const all = convertDbds(view.state.catalog, db, await sourcesIn(view), options);
  return all.filter(({ dbd }) => options.related || (dbd.indexed ?? dbd.name) === db);
}

function requireConvertingOptions({ name, access }: Dbd, options: PartitionOptions): void {
  if (!options.partitions?.length && !options.addEmpty) return;
  const cause = `${name} is a ${access} database and has no partitions`;
  throw refusal("UNKNOWN_PARTITION", `${cause}; convert it without naming or adding one`);
}

async function planSubject(view: View, planning: Planning, subject: Subject, forecast?: Forecast) {
  const { dbd, converted, existing, selected, options } = subject;
  const { catalog } = view.state;
  const image = view.images.of(storedDbd(view.state, dbd.name).name);
  const schema = new Schema(dbd, image.schema.routines);
  const index = converted && indexNamed(catalog, dbd.name);
  const rootKeyBytes = catalog.databases[dbd.indexed ?? ""]?.segments[0]?.key?.bytes;
  if (index && options.indexLikePrimary && totalBytes(index.search) !== rootKeyBytes) {
    const cause = `the key of ${dbd.name} is not the root key of ${dbd.indexed}`;
    throw refusal("CONFLICTING_KEYWORDS", `${cause}; remove ${spelled("indexLikePrimary")}`);
  }
  const keyBytes = index ? lastingKeyBytes(index) : schema.root.keyBytes;
  const census = new Census(view.images.pool.storage.scratch(), keyBytes, schema.types);
  try {
    if (forecast?.unloads) {
      for await (const unload of forecast.unloads) await countUnload(census, schema, unload);
    } else if (index) {
      countEntries(census, schema, index, view);
    } else {
      const stores =
        selected.length === existing.length
          ? image.stores
          : selected.flatMap(({ name }) => image.named(name) ?? []);
      countStores(census, schema, stores);
      if (converted) countNewPairs(census, schema, view);
    }
    const plan = planDatabase(planning, subject, schema, () => census.weights());
    return { ...plan, bySegment: census.bySegment };
  } finally {
    census.close();
  }
}

/** Changes nothing. The view needs the images of `familyOf(catalog, db)`. */
export async function planPartitions(
  view: View,
  db: string,
  options: PartitionOptions,
  forecast?: Forecast,
): Promise<PartitionPlan> {
  checkOptions(options);
  const { state } = view;
  const dbd = decided(findDbd(state, db));
  let converted: Converted[] = [];
  if (!isPartitioned(dbd)) {
    converted = await conversionOf(view, db, options);
    requireConvertingOptions(dbd, options);
    if (!forecast && !options.related) requireUnrelated(state.catalog, db);
  }
  const subjects = isPartitioned(dbd)
    ? [toRepartition(state, dbd, options)]
    : converted
        .slice(0, forecast?.unloads ? 1 : undefined)
        .map((each) => toConvert(each, db, options));
  const planning = {
    state,
    taken: new Set([
      ...Object.keys(state.recon.databases),
      ...Object.keys(state.catalog.databases),
    ]),
    warnings: converted.flatMap(({ warnings }) => warnings),
    sizesOnly: forecast?.sizesOnly ?? false,
  };
  const databases: DatabasePlan[] = [];
  const commands: string[] = [];
  for (const subject of subjects) {
    const plan = await planSubject(view, planning, subject, forecast);
    databases.push(plan);
    if (!planning.sizesOnly) commands.push(...commandsFor(state, subject, plan));
  }
  const dropped = converted.flatMap((each) => each.dropped ?? []);
  return { databases, dropped, commands, warnings: planning.warnings };
}
