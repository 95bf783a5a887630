/** COND and IF, which decide from the endings of earlier steps whether a step runs. */
import { LIMITS } from "../../../events/limits.js";
import { suggestion } from "../text/nearest.js";
import { type Place, refusalAt } from "../text/place.js";
import { sublist } from "./operands.js";

export interface Ending {
  /** `STEP`, or `STEP.PROCSTEP` within a procedure. */
  readonly name: string;
  readonly returnCode: number;
  /** Such as `U0999`. A step that abends has no return code to test. */
  readonly abend?: string;
}

export type Test = (endings: readonly Ending[]) => boolean;

/** Gives the full names of the earlier steps that a name in a condition means. */
export type StepFinder = (name: string, place: Place) => readonly string[];

export interface Cond {
  readonly bypasses: Test;
  readonly afterAbend?: "EVEN" | "ONLY";
}

export interface Condition {
  readonly holds: Test;
  /** Only then do the steps under it run after an abend. */
  readonly testsAbend: boolean;
}

const COMPARISONS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  GT: (a, b) => a > b,
  GE: (a, b) => a >= b,
  EQ: (a, b) => a === b,
  NE: (a, b) => a !== b,
  LT: (a, b) => a < b,
  LE: (a, b) => a <= b,
};

const SPELLINGS: Readonly<Record<string, string>> = {
  ...{ ">": "GT", ">=": "GE", "=": "EQ", "¬=": "NE", "<": "LT", "<=": "LE" },
  ...{ "¬>": "LE", NG: "LE", "¬<": "GE", NL: "GE", "&": "AND", "|": "OR", "¬": "NOT" },
};

const among = (endings: readonly Ending[], names?: readonly string[]) =>
  endings.filter(({ name }) => !names || names.includes(name));

const codesOf = (endings: readonly Ending[]) =>
  endings.flatMap(({ returnCode, abend }) => (abend ? [] : returnCode));

export function readCond(value: string, place: Place, find: StepFinder): Cond {
  const items = sublist(value.toUpperCase(), place);
  const isMode = (item: string): item is "EVEN" | "ONLY" => item === "EVEN" || item === "ONLY";
  const stated = /^\d/.test(items[0] ?? "")
    ? [items]
    : items.filter((item) => item && !isMode(item)).map((item) => sublist(item, place));
  const tests = stated.map(([code = "", operator = "", step, more]): Test => {
    const compare = COMPARISONS[operator];
    if (!/^\d+$/.test(code) || !compare || more) {
      const form = "(code,operator) or (code,operator,step), with GT, GE, EQ, NE, LT or LE";
      throw refusalAt(place, "BAD_JCL", `COND=${value} is no test; write ${form}`);
    }
    const names = step ? find(step, place) : undefined;
    return (endings) => codesOf(among(endings, names)).some((each) => compare(Number(code), each));
  });
  return {
    bypasses: (endings) => tests.some((test) => test(endings)),
    afterAbend: items.find(isMode),
  };
}

export function readCondition(text: string, place: Place, find: StepFinder): Condition {
  // Code pages disagree on the not sign, so it arrives as any of three characters.
  const spelled = text.toUpperCase().replace(/[!^]/g, "¬");
  const tokens = (spelled.match(/[\w@#$.]+|[¬<>]=|¬[<>]|\S/g) ?? []).map((t) => SPELLINGS[t] ?? t);
  const take = (token: string) => tokens[0] === token && tokens.shift() !== undefined;
  const fault = (remedy: string) =>
    refusalAt(place, "BAD_JCL", `IF ${text.trim()} cannot be read; ${remedy}`);
  if (tokens.length > LIMITS.conditionWords) {
    const cause = `this IF has over ${LIMITS.conditionWords} words and signs`;
    throw refusalAt(place, "BAD_JCL", `${cause}; split it`);
  }
  let testsAbend = false;

  // AND and OR rank alike in JCL, and go from left to right.
  function expression(): Test {
    let test = term();
    while (tokens[0] === "AND" || tokens[0] === "OR") {
      const [left, both, right] = [test, tokens.shift() === "AND", term()];
      test = (endings) =>
        both ? left(endings) && right(endings) : left(endings) || right(endings);
    }
    return test;
  }

  function term(): Test {
    if (take("NOT")) {
      const inner = term();
      return (endings) => !inner(endings);
    }
    if (!take("(")) return relation();
    const inner = expression();
    if (take(")")) return inner;
    throw fault("add the missing )");
  }

  function relation(): Test {
    const [, step, subject = ""] = /^(?:(.*)\.)?(.*)$/.exec(tokens.shift() ?? "") ?? [];
    const subjects = ["RC", "ABEND", "ABENDCC", "RUN"];
    if (!subjects.includes(subject)) throw fault(suggestion(subject, subjects));
    const names = step ? find(step, place) : undefined;
    const [operator = "", value = ""] = COMPARISONS[tokens[0] ?? ""] ? tokens.splice(0, 2) : [];
    if (subject === "RC") {
      const compare = COMPARISONS[operator];
      if (!compare || !/^\d+$/.test(value)) throw fault("compare RC with a number");
      return (endings) => {
        const codes = codesOf(among(endings, names));
        return (!names || codes.length > 0) && compare(Math.max(0, ...codes), Number(value));
      };
    }
    const wanted =
      subject === "ABENDCC" ? /^(EQ|NE) (S\w{3}|U\d{4})$/ : /^((EQ|NE) (TRUE|FALSE)| )$/;
    if (!wanted.test(`${operator} ${value}`))
      throw fault(`${subject} cannot be ${operator} ${value}`);
    testsAbend ||= subject !== "RUN";
    const fits = ({ abend }: Ending) =>
      subject === "RUN" || (subject === "ABEND" ? abend !== undefined : abend === value);
    const expected = (operator === "NE") === (value === "FALSE");
    return (endings) => among(endings, names).some(fits) === expected;
  }

  const holds = expression();
  if (tokens.length > 0) throw fault(`put AND or OR before ${tokens[0]}`);
  return { holds, testsAbend };
}
