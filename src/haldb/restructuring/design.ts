/** What a database is to become, in the words of DBDGEN and DBRC. */
import { type Dbd, isPartitioned } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { storedDbd } from "../../catalog/lookup.js";
import type { View } from "../../home/view.js";
import { planPartitions } from "../planning/plan.js";
import type { DatabasePlan } from "../planning/result.js";
import type { Request } from "./options.js";
import { designUndo } from "./undo.js";

export interface Design {
  readonly definitions: readonly { readonly dbd: Dbd; readonly source: string }[];
  /** The databases that leave RECON, if only to be registered again. */
  readonly replaced: readonly string[];
  readonly commands: readonly string[];
  /** The planner's view of each database. An undo has none. */
  readonly databases: readonly DatabasePlan[];
  readonly warnings: readonly string[];
}

export async function design(view: View, request: Request): Promise<Design> {
  const { kind, db } = request;
  const dbd = storedDbd(view.state, db);
  if (kind === "convert" && isPartitioned(dbd)) {
    const remedy = `"reconlog haldb maintain ${db}" changes its partitions`;
    throw refusal("ALREADY_HALDB", `${db} is a HALDB already; ${remedy}`);
  }
  if (kind !== "convert" && !isPartitioned(dbd)) {
    const remedy =
      kind === "undo"
        ? "it has no conversion to undo, so name a database that is converted now"
        : `"reconlog haldb convert ${db}" makes it one`;
    throw refusal("NOT_HALDB", `${db} is a ${dbd.access} database, and no HALDB; ${remedy}`);
  }
  if (kind !== "maintain" && dbd.indexed) {
    const cause = `${db} is a secondary index, which goes with its database`;
    throw refusal("NOT_ALLOWED_ON_THIS_PATH", `${cause}; name ${dbd.indexed}`);
  }
  if (kind === "undo") return designUndo(view, db);
  const { databases, dropped, commands, warnings } = await planPartitions(view, db, request);
  const definitions = databases.flatMap(({ converted }) => converted ?? []);
  const replaced = [...definitions.map(({ dbd }) => dbd.name), ...dropped];
  return { definitions, replaced, commands, databases, warnings };
}
