import { refusal } from "../../../events/errors.js";
import { NO_BYTES } from "../../../events/values.js";
import { keyOf } from "../../../projections/image/schema.js";
import { unitsOf } from "../../dbrc/units.js";
import type { SegmentSource } from "../../formats/segments/source.js";
import { decided } from "../../home/decision.js";
import type { Writer } from "../../home/writer.js";
import { holdsRecords, namedPartitions } from "../part.js";
import { Partitioning } from "../partitioning.js";
import type { Condition, ReloadOptions } from "./options.js";
import { type Stages, sorted } from "./stage.js";

/** Reads a HALDB's input ahead, to replace just the partitions that get records or are to be emptied. */
export async function scopedByContent(
  { state, view }: Writer,
  source: SegmentSource,
  stages: Stages,
  options: ReloadOptions,
  warn: (code: Condition, message: string) => void,
): Promise<SegmentSource> {
  const { dbd } = stages.schema;
  const image = view.images.of(dbd.name);
  const partitioning = new Partitioning(state, image);
  const { names } = partitioning;
  const listed = namedPartitions(state, dbd, options);
  const { scope } = source;
  const unloaded =
    scope?.kind === "partitions" ? scope.names : partitioning.coveredBy(scope, dbd.name);
  const expected = listed ?? unloaded;
  // A file for migration has only a share of the records, so it replaces no more than it is told to.
  const mayReplace = listed ?? (scope?.kind === "migration" ? [] : unloaded);
  const route = partitioning.within(names);
  const filled = new Set<string>();
  const whole = await sorted(source, stages, 0, (type, { data }) => {
    const name = type.parent ? undefined : route(keyOf(type, data));
    if (!name || filled.has(name)) return NO_BYTES;
    if (!mayReplace.includes(name) && holdsRecords(image.named(name))) {
      const cause = `this root belongs in ${name}, which the input does not stand for and which holds records`;
      throw refusal("PARTITION_NOT_EMPTY", `${cause}; to replace them, list ${name}`);
    }
    if (!expected.includes(name)) {
      warn("PARTITION_UNEXPECTED", `${name} was not expected to get records, and was loaded`);
    }
    filled.add(name);
    return NO_BYTES;
  });
  const flagged = decided(unitsOf(state, dbd))
    .filter(({ partition }) => partition?.flags.partitionInitNeeded)
    .map(({ name }) => name);
  const emptied = {
    none: [] as readonly string[],
    flagged: flagged.filter((name) => expected.includes(name)),
    unloaded: unloaded.filter((name) => expected.includes(name)),
    listed: expected,
    all: names,
  }[options.initialize ?? "unloaded"];
  const replaced = names.filter((name) => filled.has(name) || emptied.includes(name));
  for (const name of expected.filter((each) => image.named(each) && !replaced.includes(each))) {
    const kept = holdsRecords(image.named(name)) ? "keeps those that it had" : undefined;
    const left = flagged.includes(name) ? "still needs initializing" : kept;
    if (left) warn("PARTITION_LEFT", `${name} got no records, and ${left}`);
  }
  return { ...whole, scope: { kind: "partitions", names: replaced } };
}
