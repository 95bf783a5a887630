/** A table of keywords checks a control statement, and gives its values their types. */
import { suggestion } from "../text/nearest.js";
import { refusalAt } from "../text/place.js";
import type { ControlStatement, Operand } from "./statements.js";

/** `C` is whatever else is needed to read a value, such as the zone of a time. */
export interface Parameter<T, C = unknown> {
  /** The keywords that give it, of which a statement may have one. By default, its own name. */
  readonly keywords?: readonly string[];
  readonly required?: true;
  readonly read: (operand: Operand, context: C) => T;
}

export type Parameters<C> = Readonly<Record<string, Parameter<unknown, C>>>;

export type Values<P> = {
  readonly [K in keyof P]: P[K] extends Parameter<infer T, never>
    ? P[K] extends { required: true }
      ? T
      : T | undefined
    : never;
};

export interface Grammar<P> {
  readonly name: string;
  readonly parameters: P;
  /** Keywords that mean something only on z/OS, separated by blanks. */
  readonly accepted?: string;
  /** Keywords that would change the result and are not modelled, each with what to do instead. */
  readonly refused?: Readonly<Record<string, string>>;
}

type AnyGrammar = Grammar<Parameters<never>>;

export const required = <T, C>(parameter: Parameter<T, C>) =>
  ({ ...parameter, required: true }) as const;

/** The keywords of a statement at each level of support. */
export const keywordsOf = ({ parameters, accepted = "", refused = {} }: AnyGrammar) => ({
  implemented: Object.entries(parameters).flatMap(([name, { keywords }]) => keywords ?? name),
  accepted: accepted.split(" ").filter(Boolean),
  refused: Object.keys(refused),
});

export function bind<C, P extends Parameters<C>>(
  grammar: Grammar<P>,
  statement: ControlStatement,
  context: C,
): Values<P> {
  const values: Record<string, unknown> = {};
  for (const [name, given] of operandsFor(grammar, statement)) {
    values[name] = given && grammar.parameters[name]?.read(given, context);
  }
  return values as Values<P>;
}

/** All that can be checked without reading a value, which may take a home. */
export const checkStatement = (grammar: AnyGrammar, statement: ControlStatement): void =>
  void [...operandsFor(grammar, statement)];

function* operandsFor(
  grammar: AnyGrammar,
  statement: ControlStatement,
): Generator<[string, Operand | undefined]> {
  if (statement.fault) throw statement.fault;
  checkKeywords(grammar, statement);
  for (const [name, parameter] of Object.entries(grammar.parameters)) {
    const { keywords = [name] } = parameter;
    const [given, rival] = statement.operands.filter(({ keyword }) => keywords.includes(keyword));
    if (given && rival) {
      const cause = `${given.keyword} and ${rival.keyword} exclude each other; remove one`;
      throw refusalAt(rival.place, "CONFLICTING_KEYWORDS", cause);
    }
    if (!given && parameter.required) {
      const cause = `${grammar.name} needs ${keywords.join(" or ")}; add it`;
      throw refusalAt(statement.place, "MISSING_KEYWORD", cause);
    }
    yield [name, given];
  }
}

function checkKeywords(grammar: AnyGrammar, { operands }: ControlStatement): void {
  const { implemented, accepted, refused } = keywordsOf(grammar);
  const seen = new Set<string>();
  for (const { keyword, place } of operands) {
    if (refused.includes(keyword)) {
      const cause = `${keyword} is not supported; ${grammar.refused?.[keyword]}`;
      throw refusalAt(place, "UNSUPPORTED_KEYWORD", cause);
    }
    if (!implemented.includes(keyword) && !accepted.includes(keyword)) {
      const remedy = suggestion(keyword, [...implemented, ...accepted]);
      const cause = `${grammar.name} has no keyword ${keyword}; ${remedy}`;
      throw refusalAt(place, "UNKNOWN_KEYWORD", cause);
    }
    if (seen.has(keyword)) {
      throw refusalAt(place, "DUPLICATE_KEYWORD", `${keyword} is given twice; remove one`);
    }
    seen.add(keyword);
  }
}
