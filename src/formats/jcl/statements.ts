/** Cuts a job's cards into JCL statements, each with its in-stream data. */

import type { ReconlogError } from "../../../events/errors.js";
import { LIMITS } from "../../../events/limits.js";
import type { Card } from "../text/cards.js";
import { type Place, refusalAt } from "../text/place.js";

export interface JclStatement {
  readonly name: string;
  /** Empty for the null statement, which ends a job. */
  readonly operation: string;
  /** Joined from all its cards, without comments. Of an IF, the condition. */
  readonly operands: string;
  readonly place: Place;
  readonly data?: Card[];
  /** Data that no DD statement announced, which z/OS takes for SYSIN. */
  readonly implied?: boolean;
  /** Why it could not be read. A reader that wants only the data can go on. */
  readonly fault?: ReconlogError;
}

const LAST_COLUMN = 71;
const QUOTE_RESUMES = 16;
const SEQUENCE_NUMBER = /(?<=^.{72})[A-Z@#$]{0,5}\d{3,8}$/i;
const SLASH_MISSING = /^\/[\w@#$.]* +(JOB|EXEC|DD)\b|^[\w@#$.]* +(EXEC +PGM|DD +DSN)=/i;
const WITHOUT_OPERANDS = ["ELSE", "ENDIF", "PEND"];
const TOO_LONG = `the statement has over ${LIMITS.jclStatementCharacters} characters; shorten it`;

const lineOf = ({ text }: Card) =>
  text.replace(/\t/g, " ").trimEnd().replace(SEQUENCE_NUMBER, "").trimEnd();
const startOf = ({ file, line }: Card): Place => ({ file, line, column: 1 });
const isComment = (card?: Card) => card?.text.startsWith("//*");

export const isJob = (cards: readonly Card[]): boolean =>
  cards.find(({ text }) => text.trim())?.text.startsWith("//") ?? false;

export const readJcl = (cards: readonly Card[]): JclStatement[] => [...new Reader(cards).all()];

class Reader {
  private at = 0;

  constructor(private readonly cards: readonly Card[]) {}

  *all(): Generator<JclStatement> {
    for (let card = this.cards[0]; card; card = this.cards[this.at]) {
      if (isComment(card) || card.text.startsWith("/*") || !lineOf(card)) {
        this.at++;
      } else if (card.text.startsWith("//")) {
        yield this.withData(this.statement(card));
      } else if (SLASH_MISSING.test(card.text)) {
        throw refusalAt(startOf(card), "BAD_JCL", "this looks like a statement; begin it with //");
      } else {
        const implied = { name: "SYSIN", operation: "DD", operands: "*", implied: true };
        yield this.withData({ ...implied, place: startOf(card) });
      }
    }
  }

  private statement(card: Card): JclStatement {
    this.at++;
    const line = lineOf(card);
    const [head = "", name = "", word = ""] = /^\/\/(\S*) *([^ (]*) */.exec(line) ?? [];
    const operation = word.toUpperCase();
    const start = { name: name.toUpperCase(), operation, place: startOf(card) };
    if (!operation || WITHOUT_OPERANDS.includes(operation)) return { ...start, operands: "" };
    const read = operation === "IF" ? this.condition : this.operands;
    const { operands, cause } = read.call(this, line, head.length);
    const last = this.cards[this.at - 1] as Card;
    return {
      ...start,
      operands,
      fault: cause ? refusalAt(startOf(last), "BAD_JCL", cause) : undefined,
    };
  }

  private condition(first: string, from: number): { operands: string; cause?: string } {
    let text = first.slice(from);
    for (;;) {
      if (text.length > LIMITS.jclStatementCharacters) return { operands: "", cause: TOO_LONG };
      const then = text.search(/(?<=[ )])THEN\b/i);
      if (then >= 0) return { operands: text.slice(0, then) };
      const next = this.continuation();
      if (next === undefined) return { operands: text, cause: "this IF has no THEN; add it" };
      text += next.slice(2);
    }
  }

  private operands(first: string, start: number): { operands: string; cause?: string } {
    let [operands, line, from, quoted] = ["", first, start, false];
    for (;;) {
      let end = from;
      for (; end < line.length && (quoted || line[end] !== " "); end++) {
        if (line[end] === "'") quoted = !quoted;
      }
      // Lines that an editor let run past column 71 are taken whole, so only these are marks.
      const marked = end === LAST_COLUMN + 1 && line[LAST_COLUMN - 1] === ",";
      operands +=
        quoted || marked
          ? line.padEnd(LAST_COLUMN).slice(from, LAST_COLUMN)
          : line.slice(from, end);
      if (operands.length > LIMITS.jclStatementCharacters) return { operands: "", cause: TOO_LONG };
      if (!quoted && !operands.endsWith(",")) {
        if (end <= LAST_COLUMN) this.skipContinuedComment(line);
        const lost = /^ +,[A-Z]+=/.test(line.slice(end));
        return {
          operands,
          cause: lost ? "a blank ends the operands too soon; remove it" : undefined,
        };
      }
      const next = this.continuation();
      if (next === undefined) {
        const cause = quoted
          ? "a quote is never closed; add ', or go on in column 16 of the next card"
          : "the operands end with a comma, and no card continues them; a blank after a comma starts a comment";
        return { operands, cause };
      }
      line = next;
      from = 2 + line.slice(2).search(/\S/);
      if (quoted) from = Math.min(from, QUOTE_RESUMES - 1);
    }
  }

  private skipContinuedComment(first: string): void {
    let line: string | undefined = first;
    while (line !== undefined && this.isCommentContinued(line)) line = this.continuation();
  }

  private isCommentContinued(line: string): boolean {
    const next = this.cards[this.at]?.text ?? "";
    const isStatement = /^\/\/ +(DD|EXEC|SET|IF|ELSE|ENDIF|PEND|INCLUDE|JCLLIB|EXPORT)\b/i.test(
      next,
    );
    return line.length === LAST_COLUMN + 1 && !isStatement && !isComment(this.cards[this.at]);
  }

  private continuation(): string | undefined {
    let at = this.at;
    while (isComment(this.cards[at])) at++;
    const card = this.cards[at];
    const line = card && lineOf(card);
    if (!line || !/^\/\/ +(?! |(DD|EXEC) )/i.test(line)) return undefined;
    this.at = at + 1;
    return line;
  }

  private withData(statement: JclStatement): JclStatement {
    const kind = /^(\*|DATA)(,|$)/i.exec(statement.operands)?.[1];
    if (statement.operation !== "DD" || !kind) return statement;
    const delimiter = /,DLM='?([^']{2})/i.exec(statement.operands)?.[1] ?? "/*";
    const data: Card[] = [];
    for (let card = this.cards[this.at]; card; card = this.cards[this.at]) {
      if (kind === "*" && card.text.startsWith("//")) break;
      this.at++;
      if (card.text.startsWith(delimiter)) break;
      data.push(card);
    }
    return { ...statement, data };
  }
}
