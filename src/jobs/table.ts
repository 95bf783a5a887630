import type { Step } from "../formats/jcl/job.js";
import { suggestion } from "../formats/text/nearest.js";
import { refusalAt } from "../formats/text/place.js";
import { RELOADING } from "./high-performance-load/programs.js";
import { HRFREORG } from "./online-reorg/program.js";
import type { Program } from "./program.js";
import { DFSBBO00 } from "./programs/backout.js";
import { DSPURX00 } from "./programs/dbrc.js";
import { DFSDDLT0, IHCWRC00 } from "./programs/dli.js";
import { GENERATORS } from "./programs/generation.js";
import { HOUSEKEEPING } from "./programs/housekeeping.js";
import { DFSUCUM0, DFSUDMP0, DFSURDB0 } from "./programs/recovery.js";
import { UNLOAD_RELOAD } from "./programs/unload-reload.js";
import { TOOLKIT } from "./toolkit/program.js";
import { TUNING } from "./tuning/programs.js";

/** A bare deck goes to the first program that recognizes it. */
export const PROGRAMS: readonly Program[] = [
  HRFREORG,
  ...TOOLKIT,
  DSPURX00,
  ...GENERATORS,
  ...UNLOAD_RELOAD,
  ...RELOADING,
  ...TUNING,
  DFSUDMP0,
  DFSUCUM0,
  DFSURDB0,
  DFSBBO00,
  DFSDDLT0,
  IHCWRC00,
  ...HOUSEKEEPING,
];

const REGION_CONTROLLER = "DFSRRC00";
const REGIONS = ["DLI", "DBB", "BMP", "ULU", "UDR", "UPB"];

/** The program that a step runs, itself or under the region controller, and that program's PARM. */
export function dispatch({ program: name, parm, place }: Step): { program: Program; parm: string } {
  const named = (wanted: string) => {
    const program = PROGRAMS.find((each) => each.name === wanted);
    if (program) return program;
    const remedy = suggestion(wanted, [...PROGRAMS.map((each) => each.name), REGION_CONTROLLER]);
    throw refusalAt(place, "UNKNOWN_PROGRAM", `reconlog has no program ${wanted}; ${remedy}`);
  };
  if (name !== REGION_CONTROLLER) return { program: named(name), parm };
  const [region = "", member, subject] = parm
    .toUpperCase()
    .split(",")
    .map((part) => part.trim());
  if (region === "UPB") return { program: named("DFSUACB0"), parm: "" };
  if (REGIONS.includes(region) && member) return { program: named(member), parm: subject || "" };
  const form = `a region (${REGIONS.join(", ")}), a program and its PSB or DBD`;
  throw refusalAt(
    place,
    "BAD_VALUE",
    `${name} has PARM='${parm}'; give ${form}, as in 'ULU,DFSURGU0,ORDERDB'`,
  );
}
