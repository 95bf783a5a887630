import { type Dbd, isPartitioned } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { indexesOf } from "../../../projections/catalog/relations.js";
import type { State } from "../../../projections/state.js";
import { storedDbd } from "../../catalog/lookup.js";

export function haldbNamed(state: State, db: string): Dbd {
  const dbd = storedDbd(state, db);
  if (isPartitioned(dbd)) return dbd;
  const remedy = "name a PHDAM, PHIDAM or PSINDEX database, or convert this one";
  throw refusal("NOT_HALDB", `${db} is a ${dbd.access} database; ${remedy}`);
}

/** The PSINDEX itself, or all those of a primary database. */
export function indexesNamed(state: State, db: string): string[] {
  if (haldbNamed(state, db).indexed) return [db];
  const indexes = indexesOf(state.catalog, db).map((index) => index.db);
  if (indexes.length > 0) return indexes;
  const remedy = "an XDFLD and the index's own DBD make one";
  throw refusal("NO_INDEXES", `${db} has no secondary index; ${remedy}`);
}
