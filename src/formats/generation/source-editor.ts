/** Changes statements in DBD source, and leaves every other card as it was written. */
import { readMacroCalls } from "../assembler/macro-calls.js";
import type { Value } from "../assembler/operands.js";
import { type Operands, spell, writeCall } from "../assembler/write-call.js";
import { readCards } from "../text/cards.js";
import { SYNONYMS } from "./keywords.js";
import { OPERATIONS } from "./statement.js";

/** The words of a value, in capitals and however deeply they are nested. */
export const wordsIn = (value: Value | undefined): string[] =>
  typeof value === "string" ? [value.toUpperCase()] : (value?.flatMap(wordsIn) ?? []);

export class EditableStatement {
  /** Statements to put before this one and the comments that lead up to it. */
  readonly before = new Set<string>();
  private cards: string | undefined;

  constructor(
    readonly operation: string,
    /** The name of the SEGM that it is, or follows. */
    readonly segment: string | undefined,
    private readonly operands: Record<string, Value | undefined>,
    private readonly written: { label?: string; comments: string; cards: string },
  ) {
    this.cards = written.cards;
  }

  get(keyword: string): Value | undefined {
    return this.operands[this.spellingOf(keyword)];
  }

  get name(): string | undefined {
    return wordsIn(this.get("NAME"))[0];
  }

  /** A keyword without a value is taken out. */
  set(changes: Operands): void {
    for (const [keyword, value] of Object.entries(changes)) {
      if (spell(value ?? "") === spell(this.get(keyword) ?? "")) continue;
      this.operands[this.spellingOf(keyword)] = value;
      this.cards = undefined;
    }
  }

  remove(): void {
    this.cards = "";
  }

  get text(): string {
    const { label, comments } = this.written;
    const cards = this.cards ?? writeCall(this.operation, this.operands, label);
    return [...this.before].join("") + comments + cards;
  }

  private spellingOf(keyword: string): string {
    return Object.keys(this.operands).find((each) => SYNONYMS.get(each) === keyword) ?? keyword;
  }
}

export class SourceEditor {
  private readonly statements: EditableStatement[] = [];
  private readonly rest: string;

  constructor(source: string, file: string) {
    const cards = readCards(source, file);
    const lines = (from: number, to?: number) =>
      cards
        .slice(from, to)
        .map(({ text }) => `${text}\n`)
        .join("");
    let done = 0;
    let segment: string | undefined;
    for (const { label, operation, place, lastLine, ...call } of readMacroCalls(
      cards,
      OPERATIONS,
    )) {
      const operands = Object.fromEntries(call.operands.map((each) => [each.keyword, each.value]));
      if (operation === "SEGM") [segment] = wordsIn(operands.NAME);
      const [comments, own] = [lines(done, place.line - 1), lines(place.line - 1, lastLine)];
      const written = { label, comments, cards: own };
      this.statements.push(new EditableStatement(operation, segment, operands, written));
      done = lastLine;
    }
    this.rest = lines(done);
  }

  /** In the whole source, or under one segment. */
  all(operation: string, segment?: string): EditableStatement[] {
    return this.statements.filter(
      (each) => each.operation === operation && (segment === undefined || each.segment === segment),
    );
  }

  /** Adds a statement after the last that belongs to a segment, unless it has been added already. */
  append(segment: string, operation: string, operands: Operands): void {
    const start = this.statements.findIndex((each) => each.segment === segment);
    const ends = ({ operation }: EditableStatement) => /^(SEGM|DATASET|DBDGEN)$/.test(operation);
    const next = this.statements.slice(start + 1).find(ends);
    next?.before.add(writeCall(operation, operands));
  }

  get text(): string {
    return this.statements.map(({ text }) => text).join("") + this.rest;
  }
}
