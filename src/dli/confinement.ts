/** Selective partition processing: the partitions to which each PCB is confined. */
import { isPartitioned, type Pcb, type Psb } from "../../events/definitions.js";
import { ReconlogError, refusal } from "../../events/errors.js";
import { NO_RBA } from "../../events/values.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { type Located, locate, rootFrom } from "../../projections/image/located.js";
import type { State } from "../../projections/state.js";
import { storedDbd } from "../catalog/lookup.js";
import { unitsOf } from "../dbrc/units.js";
import type { Restriction } from "../formats/dfshaldb.js";
import { suggestion } from "../formats/text/nearest.js";
import { decided } from "../home/decision.js";
import type { Place } from "./hierarchy/hierarchy.js";
import { choosePcb } from "./pcb-choice.js";
import { loads } from "./sensitivity.js";

/** The names of consecutive partitions of the database, or index, that a PCB enters by. */
export type Confinement = ReadonlySet<string>;

function partitionsFor(state: State, pcb: Pcb, { partition, count = 1 }: Restriction): Confinement {
  const { dbd: own = "", procseq } = pcb;
  const entered = procseq ?? state.catalog.databases[own]?.segments[0]?.source?.[0]?.dbd ?? own;
  const dbd = storedDbd(state, entered);
  if (!isPartitioned(dbd)) {
    const cause = `${entered} is a ${dbd.access} database and has no partitions`;
    throw refusal("NOT_HALDB", `${cause}; restrict only the PCBs of a HALDB`);
  }
  if (!Number.isInteger(count) || count < 1) {
    throw refusal("BAD_VALUE", `${count} is no number of partitions; give 1 or more`);
  }
  const names = decided(unitsOf(state, dbd)).map(({ name }) => name);
  const first = names.indexOf(partition.toUpperCase());
  if (first >= 0) return new Set(names.slice(first, first + count));
  const what = procseq ? `${entered}, the index that the PCB enters by,` : entered;
  const remedy = suggestion(partition, names.slice(0, 20));
  throw refusal("UNKNOWN_PARTITION", `${what} has no partition ${partition}; ${remedy}`);
}

/** The last restriction of a PCB counts. */
export function confinementsOf(state: State, psb: Psb, restrictions: readonly Restriction[]) {
  const confinements = new Map<Pcb, Confinement>();
  for (const restriction of restrictions) {
    try {
      const pcb = choosePcb(psb, restriction.pcb);
      const within = partitionsFor(state, pcb, restriction);
      // The PCBs that load one database share one load.
      const sharing = psb.pcbs.filter((each) => loads(each) && each.dbd === pcb.dbd);
      for (const each of loads(pcb) ? sharing : [pcb]) confinements.set(each, within);
    } catch (error) {
      const { origin } = restriction;
      throw origin && error instanceof ReconlogError ? error.at(origin) : error;
    }
  }
  return confinements;
}

/** As `rootFrom`, but the database seems to have only these partitions. */
export function rootWithin(
  image: DatabaseImage,
  within: Confinement | undefined,
  from: Place | undefined,
): Located | undefined {
  if (!within) return rootFrom(image, from);
  if (from) {
    const root = rootFrom(image, from);
    return root && within.has(root.store.name) ? root : undefined;
  }
  for (const store of image.stores.filter(({ name }) => within.has(name))) {
    const [rba = NO_RBA] = store.roots.all();
    if (rba !== NO_RBA) return locate(store, image.schema.root, rba);
  }
  return undefined;
}
