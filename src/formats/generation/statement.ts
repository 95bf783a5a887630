import { invariant, type ReconlogError } from "../../../events/errors.js";
import type { MacroCall, Operations } from "../assembler/macro-calls.js";
import type { Operand } from "../assembler/operands.js";
import { isCodePage } from "../text/code-page.js";
import { nearest, suggestion } from "../text/nearest.js";
import { type Place, refusalAt } from "../text/place.js";
import { Argument } from "./argument.js";
import { STATEMENTS, type StatementRow, SYNONYMS } from "./keywords.js";

export const OPERATIONS: Operations = {
  isKnown: (operation) => STATEMENTS.has(operation),
  takesOperands: (operation) => STATEMENTS.get(operation)?.keywords !== undefined,
};

/** A macro call that has been checked against the keyword table. */
export class Statement {
  readonly row: StatementRow;
  readonly label: string | undefined;
  readonly place: Place;
  readonly hasOperands: boolean;
  readonly warnings: string[] = [];
  private readonly operands = new Map<string, Operand>();

  constructor(call: MacroCall) {
    this.row = rowOf(call);
    this.label = call.label;
    this.place = call.place;
    this.hasOperands = call.operands.length > 0;
    for (const operand of call.operands) this.add(operand);
  }

  get name(): string {
    return this.row.name;
  }

  /** Undefined where the keyword is absent or has an empty value. */
  get(keyword: string): Argument | undefined {
    invariant(this.row.keywords?.has(keyword), `${this.name} has ${keyword} in the keyword table`);
    const operand = this.operands.get(keyword);
    return operand && Argument.of(keyword, operand.value, operand.place);
  }

  need(keyword: string): Argument {
    const argument = this.get(keyword);
    if (argument) return argument;
    throw refusalAt(
      this.place,
      "MISSING_KEYWORD",
      `${this.name} has no ${keyword}; add ${keyword}=`,
    );
  }

  encoding(): string | undefined {
    const argument = this.get("ENCODING");
    const name = argument?.text().replace(/^'(.*)'$/, "$1");
    if (name !== undefined && !isCodePage(name)) {
      this.warn(`the code page ${name} is not known; text in it is shown as hex`, argument);
    }
    return name;
  }

  fault(reason: string): ReconlogError {
    return refusalAt(this.place, "BAD_DEFINITION", reason);
  }

  warn(reason: string, { place }: { place: Place } = this): void {
    this.warnings.push(`${place.file}:${place.line}: ${reason}`);
  }

  private add(operand: Operand): void {
    const { keyword, value, place } = operand;
    if (keyword === undefined) {
      const word = typeof value === "string" ? value : "this list";
      if (this.name === "DATASET" && word.toUpperCase() === "LOGICAL") return;
      throw refusalAt(place, "BAD_OPERAND", `${word} has no keyword; write it as KEYWORD=value`);
    }
    if (!this.row.keywords?.has(keyword)) {
      const remedy = suggestion(keyword, [...(this.row.keywords?.keys() ?? [])]);
      throw refusalAt(
        place,
        "UNKNOWN_KEYWORD",
        `${this.name} has no keyword ${keyword}; ${remedy}`,
      );
    }
    const standard = SYNONYMS.get(keyword) ?? keyword;
    if (this.operands.has(standard)) {
      throw refusalAt(place, "BAD_OPERAND", `${standard} is given twice; remove one`);
    }
    this.operands.set(standard, operand);
  }
}

function rowOf({ operation, place }: MacroCall): StatementRow {
  const row = STATEMENTS.get(operation);
  if (!row) {
    const usable = [...STATEMENTS.values()].filter(({ support }) => support !== "refused");
    const match = nearest(
      operation,
      usable.map(({ name }) => name),
    );
    const remedy = match ? `did you mean ${match}?` : "a comment needs * in column 1";
    throw refusalAt(
      place,
      "UNKNOWN_STATEMENT",
      `${operation} is not a DBD or PSB statement; ${remedy}`,
    );
  }
  if (row.support === "refused") {
    throw refusalAt(place, "UNSUPPORTED_STATEMENT", `${operation} is not supported; ${row.remedy}`);
  }
  return row;
}
