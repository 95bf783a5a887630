import { ReconlogError, refusal } from "../../events/errors.js";
import { type EventData, event } from "../../events/event.js";
import { LIMITS } from "../../events/limits.js";
import type { RoutineKind } from "../../events/routine-events.js";
import type { Catalog } from "../../projections/catalog/catalog.js";
import { accept, type Decision, decided } from "../home/decision.js";
import { trustRoutines } from "../home/settings.js";
import type { Writer } from "../home/writer.js";
import { routineNamed, routinesNamedBy, wrongKind } from "./in-force.js";
import { hashOf } from "./module.js";
import { prepare } from "./trusted-routines.js";

type Registration = EventData["RoutineRegistered"];

export interface RegisteredRoutine {
  readonly name: string;
  readonly kind: RoutineKind;
  readonly hash: string;
  readonly position: number;
  /** The databases that name it. Each takes this version at its next load or reorganization. */
  readonly databases: readonly string[];
}

/** Every snapshot holds every version. */

/** Checks a module by running its top level: registering it is the user's request to do so. */
export async function readRoutine(
  name: string,
  file: string,
  bytes: Uint8Array,
): Promise<Registration> {
  if (!/^[A-Z0-9@#$]{1,8}$/.test(name)) {
    const remedy = "use 1 to 8 of A-Z, 0-9, @, # and $, as in the DBD";
    throw refusal("BAD_VALUE", `"${name}" cannot be the name of a routine; ${remedy}`);
  }
  if (bytes.length > LIMITS.routineBytes) {
    const limit = `${LIMITS.routineBytes / 1024} KB`;
    throw refusal("INPUT_TOO_LARGE", `${file}: a routine has at most ${limit}; shorten it`);
  }
  const source = Buffer.from(bytes).toString();
  if (!Buffer.from(source).equals(bytes)) {
    throw refusal("ROUTINE_INVALID", `${file}: the module is not UTF-8 text; convert it`);
  }
  const module = await prepare(source);
  if (module instanceof ReconlogError) throw module.at(file);
  return { name, kind: module.kind, hash: hashOf(source), source };
}

const namingsOf = (catalog: Catalog, name: string) =>
  Object.values(catalog.databases).flatMap((dbd) =>
    routinesNamedBy(catalog, dbd)
      .filter((naming) => naming.name === name)
      .map((naming) => ({ db: dbd.name, naming })),
  );

export const databasesNaming = (catalog: Catalog, name: string): string[] => [
  ...new Set(namingsOf(catalog, name).map(({ db }) => db)),
];

/** The version that is the newest already adds nothing. */
function decideRoutine(routine: Registration, catalog: Catalog): Decision {
  const { name, kind, hash } = routine;
  const other = namingsOf(catalog, name).find(({ naming }) => naming.kind !== kind);
  if (other) return wrongKind(other.db, other.naming, kind);
  const isNewest = routineNamed(catalog, name)?.hash === hash;
  return accept(isNewest ? [] : [event("RoutineRegistered", routine)]);
}

export async function registerRoutine(
  writer: Writer,
  routine: Registration,
): Promise<RegisteredRoutine> {
  const { name, kind, hash } = routine;
  const { catalog } = writer.state;
  const events = decided(decideRoutine(routine, catalog));
  // Trust first: after a crash in between, the owner's own routine must not be a stranger's.
  trustRoutines(writer.site.files, writer.site.paths, [hash]);
  const { position } = await writer.append(writer.newJob("routine"), events);
  return { name, kind, hash, position, databases: databasesNaming(catalog, name) };
}
