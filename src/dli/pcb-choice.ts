import type { Pcb, Psb } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import type { Catalog } from "../../projections/catalog/catalog.js";
import { nearest } from "../formats/text/nearest.js";

export function psbNamed({ programs, databases }: Catalog, name: string): Psb {
  const psb = programs[name];
  if (psb) return psb;
  const similar = nearest(name, Object.keys(programs));
  const users = Object.values(programs)
    .filter(({ pcbs }) => databases[name] && pcbs.some(({ dbd }) => dbd === name))
    .map((each) => each.name);
  const remedy =
    users.length > 0
      ? `it is a database; name a PSB that has a PCB for it: ${users.join(", ")}`
      : similar
        ? `did you mean ${similar}?`
        : 'give its source to "reconlog define"';
  throw refusal("UNKNOWN_PSB", `no PSB ${name} is defined; ${remedy}`);
}

export const databasePcbs = (psb: Psb): Pcb[] => psb.pcbs.filter(({ type }) => type !== "TP");

export function unknownPcb(psb: Psb, wanted: string | number) {
  const known = databasePcbs(psb).map(({ name, dbd }) => name ?? dbd);
  const remedy = known.length > 0 ? `choose from ${known.join(", ")}` : "it has no database PCB";
  return refusal("UNKNOWN_PCB", `${psb.name} has no PCB ${wanted}; ${remedy}`);
}

/** By PCB name, by DBD name, or by place among the database PCBs from 1. */
export function choosePcb(psb: Psb, which: string | number): Pcb {
  const pcbs = databasePcbs(psb);
  const wanted = String(which).toUpperCase();
  const pcb =
    typeof which === "number"
      ? pcbs[which - 1]
      : (pcbs.find(({ name }) => name === wanted) ?? pcbs.find(({ dbd }) => dbd === wanted));
  if (pcb) return pcb;
  throw unknownPcb(psb, which);
}
