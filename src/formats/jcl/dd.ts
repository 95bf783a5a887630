/** DD statements: what each says of its data set, and how one overrides a procedure's. */
import { type Card, placeOn } from "../text/cards.js";
import { suggestion } from "../text/nearest.js";
import { type Place, refusalAt } from "../text/place.js";
import { type Operands, type Symbols, sublist, substitute, unquote } from "./operands.js";
import type { JclStatement } from "./statements.js";

export type Source =
  | { readonly kind: "data"; readonly cards: readonly Card[]; readonly implied?: boolean }
  | { readonly kind: "dummy" | "sysout" }
  /** DDNAME=, which leaves the definition to another DD of the step. */
  | { readonly kind: "postponed"; readonly ddName: string }
  /** `member` is a library's member or a generation. A temporary name starts with `&`. */
  | { readonly kind: "named"; readonly dsn: string; readonly member?: string };

export interface Dd {
  readonly place: Place;
  /** Absent where the statement gives only attributes: a work file, or part of an override. */
  readonly source?: Source;
  /** DISP=MOD. */
  readonly appends?: boolean;
}

const POSITIONAL = ["*", "DATA", "DUMMY", "DYNAM"];
const DISPOSITIONS = ["NEW", "OLD", "SHR", "MOD", "KEEP", "DELETE", "PASS", "CATLG", "UNCATLG"];

export function readDd(statement: JclStatement, operands: Operands, symbols: Symbols): Dd {
  const { place } = statement;
  const disp = operands.keywords.get("DISP")?.toUpperCase();
  const dispositions = disp === undefined ? [] : sublist(disp, place);
  for (const [given, known] of [
    [operands.positional, POSITIONAL],
    [dispositions, DISPOSITIONS],
  ] as const) {
    const stray = given.find((word) => word && !known.includes(word.toUpperCase()));
    if (!stray) continue;
    throw refusalAt(
      place,
      "UNKNOWN_KEYWORD",
      `DD cannot have ${stray}; ${suggestion(stray, known)}`,
    );
  }
  const appends = disp === undefined ? undefined : dispositions[0] === "MOD";
  return { place, source: sourceOf(statement, operands, symbols), appends };
}

function sourceOf(
  { data, implied }: JclStatement,
  { positional, keywords }: Operands,
  symbols: Symbols,
): Source | undefined {
  if (data) {
    const filled = (card: Card) => ({
      ...card,
      text: substitute(card.text, symbols, placeOn(card, 1)),
    });
    return { kind: "data", cards: keywords.has("SYMBOLS") ? data.map(filled) : data, implied };
  }
  const named = keywords.get("DSN") ?? keywords.get("DSNAME") ?? keywords.get("PATH") ?? "";
  const name = unquote(named).toUpperCase().replace(/^&&/, "&");
  if (positional.some(Boolean) || name === "NULLFILE") return { kind: "dummy" };
  if (keywords.has("SYSOUT")) return { kind: "sysout" };
  const ddName = keywords.get("DDNAME")?.toUpperCase();
  if (ddName) return { kind: "postponed", ddName };
  const [, dsn, member] = /^([^(]+)\((.*)\)$/.exec(name) ?? [name, name];
  return dsn ? { kind: "named", dsn, member } : undefined;
}

export const overridden = (original: Dd | undefined, override: Dd): Dd => ({
  place: override.place,
  source: override.source ?? original?.source,
  appends: override.appends ?? original?.appends,
});
