/** Reads control statements of the form `VERB KEYWORD KEYWORD(value) KEYWORD((a,b),(c,d))`. */

import type { ReconlogError } from "../../../events/errors.js";
import { LIMITS } from "../../../events/limits.js";
import { type Card, placeOn } from "../text/cards.js";
import { type Place, refusalAt } from "../text/place.js";

export interface Word {
  /** As written, without its quotes. Empty where a list leaves a place out. */
  readonly text: string;
  readonly form: "plain" | "quoted" | "hex";
}

export type Value = Word | readonly Value[];

export interface Operand {
  readonly keyword: string;
  /** Absent where the keyword has no brackets. */
  readonly values?: readonly Value[];
  readonly place: Place;
}

export interface ControlStatement {
  /** The statement on one line, without its comments. */
  readonly text: string;
  readonly place: Place;
  readonly verb: string;
  readonly operands: readonly Operand[];
  /** Why it could not be read. The statements after it are not affected. */
  readonly fault?: ReconlogError;
}

const SEQUENCE_NUMBER = /^.{72}[A-Z@#$]{0,5}\d{3,8}$/i;

export const isList = (value: Value): value is readonly Value[] => Array.isArray(value);

/** The characters of one statement, each with the place that it came from. */
interface Joined {
  text: string;
  readonly places: Place[];
  unfinished?: Place;
}

export const readStatements = (cards: readonly Card[]): ControlStatement[] =>
  [...joinCards(cards)].map((joined) => new Parser(joined).statement());

/**
 * A final hyphen continues a statement, and separates unless it is within quotes. A final plus
 * continues it at the next card's first character that is not a separator.
 */
function* joinCards(cards: readonly Card[]): Generator<Joined> {
  let joined: Joined = { text: "", places: [] };
  let [quoted, commented, tight] = [false, false, false];
  for (const card of cards) {
    const trimmed = card.text.replace(/\t/g, " ").trimEnd();
    const numbered = trimmed.length === 80 && SEQUENCE_NUMBER.test(trimmed);
    const line = numbered ? trimmed.slice(0, 72).trimEnd() : trimmed;
    const start = joined.text.length;
    const add = (character: string, at: number) => {
      joined.text += character;
      joined.places.push(placeOn(card, at + 1));
    };
    for (let at = tight ? line.search(/[^ ,]|$/) : 0; at < line.length; at++) {
      if (!quoted && line.startsWith(commented ? "*/" : "/*", at)) {
        commented = !commented;
        add(" ", at++);
      } else if (!commented) {
        if (line[at] === "'") quoted = !quoted;
        add(line[at] as string, at);
      }
    }
    const added = joined.text.slice(start).trimEnd();
    const mark = /[-+]$/.exec(added)?.[0];
    commented &&= /[-+]$/.test(line);
    if (mark) {
      const end = start + added.length - 1;
      joined.unfinished = joined.places[end];
      joined.text = joined.text.slice(0, end);
      joined.places.length = end;
      if (mark === "-" && !quoted) add(" ", line.length);
      tight = mark === "+";
      continue;
    }
    if (added.trim()) joined.unfinished = undefined;
    if (joined.text.trim() && !joined.unfinished && !commented) {
      yield joined;
      joined = { text: "", places: [] };
      [quoted, tight] = [false, false];
    }
  }
  if (joined.text.trim()) yield joined;
}

class Parser {
  private at = 0;
  private readonly text: string;

  constructor(private readonly joined: Joined) {
    this.text = joined.text;
  }

  statement(): ControlStatement {
    this.take(/[ ,]*/y);
    const { place } = this;
    const text = this.text.replace(/('[^']*')| +/g, (_, quote) => quote ?? " ").trim();
    const verb = this.take(/[^ ,()']*/y).toUpperCase();
    const operands: Operand[] = [];
    try {
      const { unfinished } = this.joined;
      if (unfinished) {
        const cause = "the statement is continued, but no card follows; complete it";
        throw refusalAt(unfinished, "BAD_CONTINUATION", cause);
      }
      for (this.take(/[ ,]*/y); this.at < this.text.length; this.take(/[ ,]*/y)) {
        operands.push(this.operand());
      }
      return { text, place, verb, operands };
    } catch (fault) {
      return { text, place, verb, operands, fault: fault as ReconlogError };
    }
  }

  private operand(): Operand {
    const { place } = this;
    const keyword = this.take(/[^ ,()']*/y).toUpperCase();
    if (!keyword) {
      throw this.fault(`${this.text[this.at]} stands where a keyword belongs; check the brackets`);
    }
    return { keyword, place, values: this.take(/( *\()?/y) ? this.list(1) : undefined };
  }

  private list(depth: number): Value[] {
    const open = this.at - 1;
    if (depth > LIMITS.controlListDepth)
      throw this.fault("the brackets are nested too deeply", open);
    const values: Value[] = [];
    for (let awaited = true; ; ) {
      this.take(/ */y);
      const next = this.text[this.at];
      if (next === undefined) throw this.fault("this bracket is never closed; add )", open);
      if (next === ")" || next === ",") this.at++;
      if (next === ")") return values;
      if (next !== ",") values.push(this.take(/\(?/y) ? this.list(depth + 1) : this.word());
      else if (awaited) values.push({ text: "", form: "plain" });
      awaited = next === ",";
    }
  }

  private word(): Word {
    const start = this.at;
    const opening = this.take(/([XC]?')?/iy);
    if (!opening) return { text: this.take(/[^ ,()']*/y), form: "plain" };
    const text = this.take(/(?:[^']|'')*/y).replaceAll("''", "'");
    if (!this.take(/'?/y)) throw this.fault("this quote is never closed; add '", start);
    return { text, form: /x/i.test(opening) ? "hex" : "quoted" };
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const taken = pattern.exec(this.text)?.[0] ?? "";
    this.at += taken.length;
    return taken;
  }

  private get place(): Place {
    return (this.joined.places[this.at] ?? this.joined.places.at(-1)) as Place;
  }

  private fault(reason: string, at = this.at): ReconlogError {
    this.at = at;
    return refusalAt(this.place, "BAD_SYNTAX", reason);
  }
}
