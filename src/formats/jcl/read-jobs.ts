/** Turns JCL statements into jobs: it follows SET, IF and procedure calls, and applies overrides. */
import { LIMITS } from "../../../events/limits.js";
import type { Card } from "../text/cards.js";
import { suggestion } from "../text/nearest.js";
import { type Place, refusalAt } from "../text/place.js";
import { readCond, readCondition, type StepFinder } from "./conditions.js";
import { type Dd, overridden, readDd } from "./dd.js";
import { type Job, resolveReferences, type Step, stepsNamed } from "./job.js";
import { inertKeywords, type Operands, readOperands, substitute, unquote } from "./operands.js";
import {
  overrideExec,
  parmOf,
  type StandardProcedure,
  standardStep,
  symbolsOf,
} from "./procedures.js";
import { type JclStatement, readJcl } from "./statements.js";

const INERT = ["JCLLIB", "OUTPUT", "EXPORT", "SCHEDULE"];
const OPERATIONS = ["JOB", "EXEC", "DD", "SET", "PROC", "PEND", "IF", "ELSE", "ENDIF", ...INERT];

type Standard = Readonly<Record<string, StandardProcedure>>;

/** The job itself, or one call of a procedure. */
interface Scope {
  readonly caller: string;
  readonly depth: number;
  readonly symbols: Map<string, string>;
  readonly guards: Step["guards"];
}

/** Where the DD statements after an EXEC go. */
interface Target {
  readonly steps: readonly Step[];
  readonly caller?: string;
  step?: Step;
  last?: { readonly parts: Dd[]; index: number };
}

const bad = (place: Place, cause: string) => refusalAt(place, "BAD_JCL", cause);

/** A value may use the symbols that the same statement has set before it. */
function assign(
  symbols: Map<string, string>,
  values: Iterable<[string, string]>,
  place: Place,
): void {
  for (const [symbol, value] of values)
    symbols.set(symbol, unquote(substitute(value, symbols, place)));
}

/** `inert` names what the jobs hold that means something only to z/OS. */
export function readJobs(cards: readonly Card[], standard: Standard) {
  const groups: JclStatement[][] = [[]];
  for (const statement of readJcl(cards)) {
    const { fault, name, operation } = statement;
    if (fault) throw fault;
    if (operation === "JOB" || !(name || operation)) groups.push([]);
    if (name || operation) groups.at(-1)?.push(statement);
  }
  const inert = new Set<string>();
  const jobs = groups
    .filter((statements) => statements.length > 0)
    .map((statements, index) => {
      const [{ operation, place }] = statements as [JclStatement];
      if (index === 0 || operation === "JOB")
        return new Expansion(standard, inert).read(statements);
      throw bad(place, "a card with only // ended the job before this; remove one or the other");
    });
  return { jobs, inert };
}

class Expansion {
  private readonly steps: Step[] = [];
  private readonly procedures = new Map<string, JclStatement[]>();

  constructor(
    private readonly standard: Standard,
    private readonly inert: Set<string>,
  ) {}

  read(statements: readonly JclStatement[]): Job {
    const [first] = statements as [JclStatement];
    const { place } = first;
    const card = first.operation === "JOB" ? first : undefined;
    const symbols = new Map([["SYSUID", "USER"]]);
    const keywords = card ? readOperands(card, symbols).keywords : new Map<string, string>();
    this.note(inertKeywords("JOB", keywords.keys(), place));
    this.expand(statements.slice(card ? 1 : 0), { caller: "", depth: 0, symbols, guards: [] });
    const { steps } = this;
    if (steps.length === 0) throw bad(place, "the job has no step; add an EXEC statement");

    const job: Job = { name: card?.name ?? "", steps };
    const [cond, restart, typrun] = ["COND", "RESTART", "TYPRUN"].map((keyword) =>
      keywords.get(keyword)?.toUpperCase(),
    );
    if (cond) job.cond = readCond(cond, place, this.finder(""));
    if (restart && restart !== "*") {
      const [from] = stepsNamed(steps, restart.replace(/^\((.*)\)$/, "$1"), place);
      job.omitted = { steps: steps.indexOf(from as Step), keyword: `RESTART=${restart}` };
    }
    if (typrun) job.omitted = { steps: steps.length, keyword: `TYPRUN=${typrun}` };
    resolveReferences(job);
    return job;
  }

  private expand(statements: readonly JclStatement[], scope: Scope): void {
    const open: (Step["guards"][number] & { place: Place })[] = [];
    let target: Target = { steps: [] };
    for (let at = 0; at < statements.length; at++) {
      const statement = statements[at] as JclStatement;
      const { name, operation, place } = statement;
      if (operation === "EXEC") {
        target = this.exec(statement, { ...scope, guards: [...scope.guards, ...open] });
      } else if (operation === "DD") {
        this.dd(statement, scope, target);
      } else if (operation === "SET") {
        assign(scope.symbols, readOperands(statement, new Map()).keywords, place);
      } else if (operation === "PROC") {
        const end = statements.findIndex((each, index) => index > at && each.operation === "PEND");
        if (end < 0) throw bad(place, `procedure ${name} never ends; add a PEND statement`);
        this.procedures.set(name, statements.slice(at, end));
        at = end;
      } else if (operation === "IF") {
        if (scope.guards.length + open.length >= LIMITS.jclDepth) {
          throw bad(place, `IF statements nest over ${LIMITS.jclDepth} deep; is an ENDIF missing?`);
        }
        const text = substitute(statement.operands, scope.symbols, place);
        const condition = readCondition(text, place, this.finder(scope.caller));
        open.push({ condition, branch: true, place });
      } else if (operation === "ELSE" || operation === "ENDIF") {
        const guard = open.pop();
        if (!guard || (operation === "ELSE" && !guard.branch)) {
          throw bad(place, `${operation} belongs to no IF; remove it`);
        }
        if (operation === "ELSE") open.push({ ...guard, branch: false });
      } else if (INERT.includes(operation)) {
        this.inert.add(operation);
      } else {
        throw unusable(statement);
      }
    }
    if (open[0]) throw bad(open[0].place, "this IF never ends; add an ENDIF statement");
  }

  private exec(statement: JclStatement, scope: Scope): Target {
    const { place } = statement;
    if (this.steps.length >= LIMITS.stepsPerJob)
      throw bad(place, `a job has at most ${LIMITS.stepsPerJob} steps; split it`);
    const operands = readOperands(statement, scope.symbols);
    const { positional, keywords } = operands;
    const own = statement.name || `#${this.steps.length + 1}`;
    const name = scope.caller ? `${scope.caller}.${own}` : own;
    const program = keywords.get("PGM")?.toUpperCase();
    const procedure = (keywords.get("PROC") ?? positional[0])?.toUpperCase();
    if (!program === !procedure || positional.length > 1) {
      throw bad(
        place,
        "EXEC names one program or one procedure; write PGM=NAME, or the procedure's name",
      );
    }
    if (!program)
      return this.call(procedure as string, operands, place, { ...scope, caller: name });
    this.note(inertKeywords("EXEC", keywords.keys(), place));
    const parm = parmOf(keywords.get("PARM") ?? "", place);
    const cond = readCond(keywords.get("COND") ?? "", place, this.finder(scope.caller));
    const step = { name, place, program, parm, cond, guards: scope.guards, dds: new Map() };
    this.steps.push(step);
    return { steps: [step], step };
  }

  private call(name: string, { keywords }: Operands, place: Place, scope: Scope): Target {
    const { caller, guards } = scope;
    const [header, ...body] = this.procedures.get(name) ?? [];
    const standard = this.standard[name];
    const first = this.steps.length;
    if (header) {
      if (scope.depth >= LIMITS.jclDepth) {
        throw bad(place, `procedures nest over ${LIMITS.jclDepth} deep; does ${name} call itself?`);
      }
      const defaults = readOperands(header, new Map()).keywords;
      const text = body.flatMap(({ operands, data = [] }) => [
        operands,
        ...data.map((card) => card.text),
      ]);
      const used =
        text
          .join(" ")
          .toUpperCase()
          .match(/(?<=&)[A-Z0-9@#$]+/g) ?? [];
      const given = symbolsOf(name, keywords, [...defaults.keys(), ...used], place);
      const symbols = new Map([...scope.symbols, ...given]);
      assign(
        symbols,
        [...defaults].filter(([symbol]) => !given.has(symbol)),
        place,
      );
      this.expand(body, { ...scope, symbols, depth: scope.depth + 1 });
      // Otherwise calls could multiply without ever reaching the limit on steps.
      if (this.steps.length === first)
        throw bad(place, `procedure ${name} has no step; add an EXEC statement`);
    } else if (standard) {
      const given = symbolsOf(name, keywords, standard.symbols, place);
      this.note([...given.keys()].filter((symbol) => !standard.parm.includes(`&${symbol}`)));
      this.steps.push({ ...standardStep(standard, given, place), name: caller, place, guards });
    } else {
      const known = [...this.procedures.keys(), ...Object.keys(this.standard)];
      const cause = `there is no procedure ${name}, in the job or among IMS's own`;
      throw refusalAt(place, "UNKNOWN_PROCEDURE", `${cause}; ${suggestion(name, known)}`);
    }
    const steps = this.steps.slice(first);
    this.note(overrideExec(steps, keywords, { caller, place, find: this.finder(caller) }));
    return { steps, caller, step: steps[0] };
  }

  private dd(statement: JclStatement, { symbols }: Scope, target: Target): void {
    const { place } = statement;
    const operands = readOperands(statement, symbols);
    this.note(inertKeywords("DD", operands.keywords.keys(), place));
    const dd = readDd(statement, operands, symbols);
    const [name = "", procStep] = statement.name.split(".").reverse();
    if (procStep && !target.caller) {
      throw bad(
        place,
        `${statement.name} overrides a procedure, and none was called; write ${name}`,
      );
    }
    if (procStep) [target.step] = stepsNamed(target.steps, procStep, place, target.caller);
    if (name) {
      if (!target.step && name !== "JOBLIB" && name !== "JOBCAT") throw stray(statement);
      if (!target.step) this.inert.add(name);
      const earlier = target.step?.dds.get(name);
      const repeats = statement.implied ? earlier?.[0]?.source?.kind === "data" : false;
      if (earlier && (!target.caller || repeats)) throw stray(statement);
      target.last = { parts: earlier ?? [], index: 0 };
      target.step?.dds.set(name, target.last.parts);
    }
    const { last } = target;
    if (!last)
      throw bad(place, "this DD has no name, and follows none that it could extend; name it");
    last.parts[last.index] = overridden(last.parts[last.index], dd);
    last.index++;
  }

  private finder(caller: string): StepFinder {
    return (name, place) => stepsNamed(this.steps, name, place, caller).map((step) => step.name);
  }

  private note(keywords: readonly string[]): void {
    for (const keyword of keywords) this.inert.add(`${keyword}=`);
  }
}

export const strayData = (place: Place) =>
  bad(
    place,
    "this card is neither JCL nor data for a DD; start it with //, or see whether a /* or // in column 1 ended the data early",
  );

const stray = ({ implied, name, place }: JclStatement) =>
  implied
    ? strayData(place)
    : bad(place, `DD ${name} is repeated, or comes before any EXEC; remove or move it`);

function unusable({ name, operation, place }: JclStatement) {
  if (operation === "INCLUDE") {
    return refusalAt(
      place,
      "UNSUPPORTED_KEYWORD",
      "INCLUDE reads a library; put the member's cards in its place",
    );
  }
  if (operation === "PEND") return bad(place, "PEND ends no procedure; remove it");
  if (!operation || operation.includes("=") || OPERATIONS.includes(name)) {
    return bad(
      place,
      "this card has no operation; put a blank after //, or a comma after the operands that it continues",
    );
  }
  return bad(place, `${operation} is no JCL statement; ${suggestion(operation, OPERATIONS)}`);
}
