/** Routes keys among partitions that need have no data sets. */
import { isPartitioned } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import type { Layout } from "../../../events/layout.js";
import type { RoutineVersion } from "../../../events/routine-events.js";
import type { DatabaseImage } from "../../../projections/image/database-image.js";
import type { Schema } from "../../../projections/image/schema.js";
import { byHighKeys, byRoutine, type Selector } from "../../../projections/image/selection.js";
import type { State } from "../../../projections/state.js";
import { layoutFor } from "../../catalog/layout.js";
import { unitsOf } from "../../dbrc/units.js";
import { codePage } from "../../formats/text/code-page.js";
import { decided } from "../../home/decision.js";
import { decideRoutines } from "../../routines/in-force.js";

export interface Candidate {
  readonly name: string;
  readonly id: number;
  /** KEYSTRNG, in hex. */
  readonly highKey: string;
}

export interface Routing {
  /** In selection order. */
  readonly partitions: readonly Candidate[];
  readonly selector: Selector;
  /** The selection routine, unless high keys select. */
  readonly exit?: string;
}

export function selectorAmong(
  schema: Schema,
  partitions: readonly Candidate[],
  exit: RoutineVersion | undefined,
): Selector {
  const strings = partitions.map(({ highKey }) => highKey);
  if (!exit) return byHighKeys(schema, strings);
  const [layout, page] = [decided(layoutFor(schema.dbd)), codePage(schema.dbd.encoding)];
  const layouts = partitions.map((partition): Layout => {
    const text = page.decode(Buffer.from(partition.highKey, "hex"));
    return { ...layout, partition: { ...partition, text, reorgNumber: 0 } };
  });
  return byRoutine(schema, { ...exit, partitions: partitions.length }, layouts);
}

/** As DL/I routes keys. Where RECON's partitions are yet to be filled, as their load will. */
export function routingOf(state: State, image: DatabaseImage): Routing {
  const { schema, stores } = image;
  const { dbd } = schema;
  if (!isPartitioned(dbd)) {
    const remedy = '"reconlog haldb try-exit" shows how an exit would divide it';
    throw refusal("NOT_HALDB", `${dbd.name} is a ${dbd.access} database; ${remedy}`);
  }
  const partitions = decided(unitsOf(state, dbd)).flatMap(({ name, partition: record }) =>
    record ? { name, id: record.partition.id, highKey: record.partition.highKey } : [],
  );
  const isFilled =
    stores.length === partitions.length &&
    stores.every(({ name, layout }, at) => {
      const recorded = partitions[at];
      return name === recorded?.name && layout.partition?.highKey === recorded.highKey;
    });
  const exit = isFilled ? image.selection : decided(decideRoutines(state.catalog, dbd))?.selection;
  return { partitions, selector: selectorAmong(schema, partitions, exit), exit: exit?.name };
}
