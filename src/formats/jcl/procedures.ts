/** What an EXEC statement gives the procedure that it calls: symbols, and overrides of its steps. */
import { suggestion } from "../text/nearest.js";
import { type Place, refusalAt } from "../text/place.js";
import { readCond, type StepFinder } from "./conditions.js";
import { type Step, stepsNamed } from "./job.js";
import {
  inertKeywords,
  JCL_KEYWORDS,
  type Symbols,
  sublist,
  substitute,
  unquote,
} from "./operands.js";

/** A cataloged procedure, reduced to the one step that does its work. */
export interface StandardProcedure {
  readonly program: string;
  readonly parm: string;
  /** The names of its steps on z/OS, which overrides use. */
  readonly steps: readonly string[];
  readonly symbols: readonly string[];
}

type Keywords = ReadonlyMap<string, string>;

const EXEC_KEYWORDS = [...JCL_KEYWORDS.EXEC.read, ...JCL_KEYWORDS.EXEC.inert];
const isOverride = (keyword: string) => keyword.includes(".") || EXEC_KEYWORDS.includes(keyword);

export const parmOf = (value: string, place: Place): string =>
  value.startsWith("(") ? sublist(value, place).map(unquote).join(",") : unquote(value);

export function symbolsOf(
  procedure: string,
  keywords: Keywords,
  known: readonly string[],
  place: Place,
): Symbols {
  const given = [...keywords].filter(([keyword]) => !isOverride(keyword));
  const [unknown] = given.find(([symbol]) => !known.includes(symbol)) ?? [];
  if (!unknown) return new Map(given.map(([symbol, value]) => [symbol, unquote(value)]));
  const remedy = suggestion(unknown, [...new Set([...known, "PARM", "COND", "REGION"])]);
  throw refusalAt(place, "UNKNOWN_KEYWORD", `${procedure} has no symbol ${unknown}; ${remedy}`);
}

export function standardStep(
  { program, parm, steps, symbols }: StandardProcedure,
  given: Symbols,
  place: Place,
) {
  const values = new Map(symbols.map((symbol) => [symbol, given.get(symbol) ?? ""]));
  return { program, parm: substitute(parm, values, place), aliases: steps, dds: new Map() };
}

/** Applies PARM and COND, with or without a step's name, and gives the keywords without effect. */
export function overrideExec(
  steps: readonly Step[],
  keywords: Keywords,
  { caller, place, find }: { caller: string; place: Place; find: StepFinder },
): string[] {
  const overrides = [...keywords].filter(([keyword]) => isOverride(keyword));
  return overrides.flatMap(([written, value]) => {
    const [keyword = "", procStep] = written.split(".");
    const chosen = procStep ? stepsNamed(steps, procStep, place, caller) : steps;
    for (const step of chosen) {
      // A PARM without a step's name goes to the first step, and takes away those of the others.
      if (keyword === "PARM") step.parm = step === chosen[0] ? parmOf(value, place) : "";
      if (keyword === "COND") step.cond = readCond(value, place, find);
    }
    return inertKeywords("EXEC", [keyword], place);
  });
}
