import type { ReconlogError } from "../../../events/errors.js";
import type { Value } from "../assembler/operands.js";
import { suggestion } from "../text/nearest.js";
import { type Place, refusalAt } from "../text/place.js";

const NAME = /^[A-Z0-9@#$]{1,8}$/;
// Field names never become file names, so they may be as loose as shops have made them.
const FIELD_NAME = /^(?:[A-Z0-9@#$_-]{1,8}|\/(?:SX|CK)[A-Z0-9@#$_-]{0,5})$/;

const isEmpty = (value: Value): boolean =>
  typeof value === "string" ? value === "" : value.every(isEmpty);

/** A keyword's value, or a part of it, that knows where it stands. It is never empty. */
export class Argument {
  private constructor(
    private readonly keyword: string,
    private readonly value: Value,
    readonly place: Place,
  ) {}

  static of(keyword: string, value: Value, place: Place): Argument | undefined {
    return isEmpty(value) ? undefined : new Argument(keyword, value, place);
  }

  fault(reason: string): ReconlogError {
    return refusalAt(this.place, "BAD_VALUE", `${this.keyword} ${reason}`);
  }

  get isList(): boolean {
    return typeof this.value !== "string";
  }

  /** A word counts as a list of one. Holes are undefined. */
  items(most = Number.POSITIVE_INFINITY): (Argument | undefined)[] {
    const values = typeof this.value === "string" ? [this.value] : this.value;
    if (!values.slice(most).every(isEmpty)) {
      throw this.fault(`has ${values.length} values; give at most ${most}`);
    }
    return values.map((value) => Argument.of(this.keyword, value, this.place));
  }

  /** The first value of a list, which may not be left out. */
  first(): Argument {
    const [first] = this.items();
    if (!first) throw this.fault("lacks its first value; put it before the comma");
    return first;
  }

  /** As written. Any single value may stand in parentheses. */
  text(): string {
    return typeof this.value === "string" ? this.value : (this.items(1)[0] as Argument).text();
  }

  word(): string {
    // Only ASCII is folded: ß would become SS and pass for a name.
    return this.text().replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  }

  name(): string {
    return this.matching(NAME, "1 to 8 of A-Z, 0-9, @, # and $");
  }

  fieldName(): string {
    return this.matching(FIELD_NAME, "1 to 8 of A-Z, 0-9, @, #, $, _ and -");
  }

  matching(pattern: RegExp, wanted: string): string {
    const word = this.word();
    if (!pattern.test(word)) throw this.fault(`cannot be ${word}; use ${wanted}`);
    return word;
  }

  number(least: number, most: number, what = "a number"): number {
    const text = this.text();
    const number = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    if (number >= least && number <= most) return number;
    throw this.fault(`cannot be ${text}; give ${what} from ${least} to ${most}`);
  }

  oneOf<const Choice extends string>(
    choices: readonly Choice[],
    abbreviations: Readonly<Record<string, NoInfer<Choice>>> = {},
  ): Choice {
    const word = this.word();
    const choice = choices.find((known) => known === word) ?? abbreviations[word];
    if (!choice) throw this.fault(`cannot be ${word}; ${suggestion(word, choices)}`);
    return choice;
  }

  isYes(): boolean {
    return this.oneOf(["YES", "NO"], { Y: "YES", N: "NO" }) === "YES";
  }
}
