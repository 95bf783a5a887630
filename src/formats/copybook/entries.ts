import { nearest } from "../text/nearest.js";
import { fault, type Word } from "./words.js";

export type Usage = "display" | "binary" | "packed" | "national" | "word" | "doubleword";

/** One data description, with the entries that are subordinate to it. */
export interface Entry {
  readonly at: Word;
  readonly level: number;
  /** Absent on FILLER. */
  name?: string;
  picture?: Word;
  usage?: Usage;
  sign?: { readonly leading: boolean; readonly separate: boolean };
  occurs?: { readonly min: number; readonly max: number; readonly dependingOn?: Word[] };
  redefines?: Word;
  synchronized?: boolean;
  justified?: boolean;
  blankWhenZero?: boolean;
  readonly members: Entry[];
}

const USAGES = new Map(
  Object.entries({
    display: "DISPLAY",
    binary: "BINARY COMP COMP-4 COMP-5",
    packed: "PACKED-DECIMAL COMP-3",
    national: "NATIONAL DISPLAY-1",
    word: "COMP-1 INDEX POINTER FUNCTION-POINTER",
    doubleword: "COMP-2 PROCEDURE-POINTER",
  }).flatMap(([usage, words]) => words.split(" ").map((word) => [word, usage as Usage])),
);

const usageOf = (word: string) => USAGES.get(word.replace("COMPUTATIONAL", "COMP"));

class Clauses {
  constructor(
    private readonly words: Word[],
    private last: Word,
  ) {}

  get next(): string | undefined {
    return this.words[0]?.text;
  }

  take(what: string): Word {
    const word = this.words.shift();
    if (!word) throw fault(this.last, `the entry ends after ${this.last.text}; add ${what}`);
    this.last = word;
    return word;
  }

  skip(...optional: string[]): boolean {
    const found = optional.includes(this.next ?? "");
    if (found) this.take("");
    return found;
  }

  number(): number {
    const word = this.take("a number");
    if (/^\d{1,9}$/.test(word.text)) return Number(word.text);
    throw fault(word, `${word.text} is not a count; write a whole number`);
  }

  /** Names, up to the next clause. */
  skipNames(): void {
    this.skip("KEY", "BY");
    this.skip("IS");
    while (this.next && !startsClause(this.next) && !/^\d+$/.test(this.next)) this.take("");
  }
}

type Clause = (entry: Entry, words: Clauses, keyword: Word) => void;

const CLAUSES = new Map(
  Object.entries<Clause>({
    "PIC PICTURE"(entry, words) {
      words.skip("IS");
      entry.picture = words.take("a picture, such as X(8)");
    },
    USAGE(entry, words) {
      words.skip("IS");
      const word = words.take("a usage, such as COMP-3");
      entry.usage = usageOf(word.text);
      if (!entry.usage) throw unknown(word);
    },
    REDEFINES(entry, words) {
      entry.redefines = words.take("the name of the item before");
    },
    "SIGN LEADING TRAILING"(entry, words, keyword) {
      words.skip("IS");
      const side = keyword.text === "SIGN" ? words.take("LEADING or TRAILING") : keyword;
      if (side.text !== "LEADING" && side.text !== "TRAILING") throw unknown(side);
      entry.sign = { leading: side.text === "LEADING", separate: words.skip("SEPARATE") };
      words.skip("CHARACTER");
    },
    OCCURS(entry, words, keyword) {
      const first = words.number();
      const ranged = words.skip("TO");
      const max = ranged ? words.number() : first;
      if (max < Math.max(1, first))
        throw fault(keyword, `a table cannot hold at most ${max}; correct the count`);
      words.skip("TIMES");
      entry.occurs = { min: ranged ? first : 1, max };
    },
    DEPENDING(entry, words, keyword) {
      if (!entry.occurs) throw fault(keyword, "DEPENDING has no OCCURS before it; add one");
      words.skip("ON");
      const dependingOn = [words.take("the name of the counter")];
      while (words.skip("OF", "IN")) dependingOn.push(words.take("the name of a group"));
      entry.occurs = { ...entry.occurs, dependingOn };
    },
    "ASCENDING DESCENDING INDEXED": (_, words) => words.skipNames(),
    "VALUE VALUES"(_, words) {
      words.skip("IS", "ARE");
      words.skip("ALL");
      words.take("a literal");
    },
    "SYNC SYNCHRONIZED"(entry, words) {
      words.skip("LEFT", "RIGHT");
      entry.synchronized = true;
    },
    "JUST JUSTIFIED"(entry, words) {
      words.skip("RIGHT");
      entry.justified = true;
    },
    BLANK(entry, words) {
      words.skip("WHEN");
      words.take("ZERO");
      entry.blankWhenZero = true;
    },
    "IS GLOBAL EXTERNAL VOLATILE NATIVE"() {},
  }).flatMap(([keywords, clause]) => keywords.split(" ").map((word) => [word, clause])),
);

const startsClause = (word: string): boolean => CLAUSES.has(word) || usageOf(word) !== undefined;

function unknown(word: Word) {
  if (/^\d{1,2}$/.test(word.text)) return noFullStop(word);
  const similar = nearest(word.text, [...CLAUSES.keys(), ...USAGES.keys()]);
  const remedy = similar ? `did you mean ${similar}?` : "correct or remove it";
  return fault(word, `${word.text} is not a clause that reconlog knows; ${remedy}`);
}

const noFullStop = (word: Word) =>
  fault(
    word,
    "the entry before this one has no full stop; add one, no further right than column 72",
  );

function parseEntry([at, ...rest]: Word[]): Entry | undefined {
  if (!at) return undefined;
  if (at.text === "COPY")
    throw fault(at, "COPY is not followed; put the member's text in its place");
  const level = /^\d{1,2}$/.test(at.text) ? Number(at.text) : 0;
  if (level === 66 || level === 88) {
    // With its full stop missing, a condition would swallow the item after it.
    const clause = rest.findIndex(({ text }) => startsClause(text) && !/^(VALUES?|IS)$/.test(text));
    if (clause >= 0) throw noFullStop(rest[Math.max(0, clause - 2)] as Word);
    return undefined;
  }
  if (level < 1 || (level > 49 && level !== 77)) {
    const cause = `an entry starts with ${at.text.slice(0, 30)}, not with a level number`;
    throw fault(at, `${cause}; supply only data descriptions, with * in column 7 on comments`);
  }
  const words = new Clauses(rest, at);
  const entry: Entry = { at, level: level === 77 ? 1 : level, members: [] };
  if (words.next && !words.skip("FILLER") && !startsClause(words.next)) {
    const name = words.take("");
    // Colons mark a prefix that COPY REPLACING fills in.
    if (!/^[\w:#@$-]+$/.test(name.text)) {
      throw fault(name, `${name.text} is not a data name; use letters, digits and hyphens`);
    }
    entry.name = name.text;
  }
  while (words.next) {
    const keyword = words.take("");
    const clause = CLAUSES.get(keyword.text);
    if (clause) clause(entry, words, keyword);
    else if (usageOf(keyword.text)) entry.usage = usageOf(keyword.text);
    else throw unknown(keyword);
  }
  return entry;
}

/** The outermost entries. Conditions and RENAMES take no bytes, and are left out. */
export function parseEntries(sentences: readonly Word[][]): Entry[] {
  const top: Entry[] = [];
  const open: Entry[] = [];
  for (const sentence of sentences) {
    const entry = parseEntry(sentence);
    if (!entry) continue;
    while ((open.at(-1)?.level ?? 0) >= entry.level) open.pop();
    const group = open.at(-1);
    if (group?.picture) {
      const name = group.name ?? "FILLER";
      throw fault(entry.at, `${name} has a picture, so nothing can be under it; correct the level`);
    }
    (group?.members ?? top).push(entry);
    open.push(entry);
  }
  return top;
}
