/** Reads a whole DFSDDLT0 deck, so that a bad statement is found before any call is made. */
import type { Card } from "../text/cards.js";
import { CardQueue, choice, columns, fault, numberIn, word } from "./columns.js";
import { readData, readDataCompare, readPcbCompare, readSsas } from "./operands.js";
import type { CallStatement, Stack, Statement, StatusStatement } from "./statements.js";

/** Real calls that reconlog lacks. Status AD would wrongly say that IMS does not know them. */
const UNSUPPORTED =
  "APSB AUTH CHNG CMD DEQ DPSB FLD GCMD GMSG GSCD ICAL ICMD INIT INQY LOG POS PURG RCMD RLSE ROLL ROLS ROLX SETO SETS SETU SNAP STAT";

/** Statements for the console, the punch and dumps, and the delimiter of a deck cut from a job. */
const WITHOUT_EFFECT = /^(?:O|WTOR?|CTL|\/\*)(?: |$)/;

export function readDeck(cards: readonly Card[]): Statement[] {
  const reader = new DeckReader(new CardQueue(cards));
  return reader.read();
}

class DeckReader {
  private readonly statements: Statement[] = [];
  private stack: Stack | undefined;
  /** The call that data and compare statements belong to. */
  private call: CallStatement | undefined;
  private lastFunction: string | undefined;

  constructor(private readonly queue: CardQueue) {}

  read(): Statement[] {
    let type = " ";
    for (let card = this.queue.next(); card; card = this.queue.next()) {
      if (word(card, 1, 72) === "") continue;
      type = word(card, 1) || type;
      const isKnown = !/^[A-Z]{3}/.test(card.text);
      if (type === "U" || type === "T") this.add({ type: "comment", card, always: type === "U" });
      else if (type === "S" && isKnown) this.add(readStatus(card));
      else if (type === "L") this.readCallCard(card);
      else if (type === "E" && isKnown) this.readCompare(card);
      else if (!WITHOUT_EFFECT.test(card.text)) {
        const reason = `"${word(card, 1, 8)}" starts no statement that reconlog runs`;
        throw fault(card, 1, `${reason}; column 1 takes S, L, E, U, T, O, N or a period`);
      }
    }
    if (this.stack) throw fault(this.stack.card, 10, "this STAK has no END; add one");
    return this.statements;
  }

  private add(statement: Exclude<Statement, Stack>): void {
    (this.stack?.statements ?? this.statements).push(statement);
    if (statement.type !== "comment") this.call = statement.type === "call" ? statement : undefined;
  }

  private readCallCard(card: Card): void {
    const name = word(card, 10, 14) === "START" ? "START" : word(card, 10, 13);
    if (name === "DATA") {
      const call = this.callBefore(card, "DATA");
      if (call.data) throw fault(card, 10, "the call has data already; continue it in column 72");
      call.data = readData(card, this.queue, "L");
      return;
    }
    if (word(card, 2, 4) + word(card, 9) !== "" || (name !== "START" && word(card, 14, 15))) {
      throw fault(
        card,
        2,
        "the call is out of its columns; put the function in 10-13 and the SSA from 16",
      );
    }
    const repeat = numberIn(card, 5, 8, "the repeat count") ?? 1;
    if (repeat === 0) throw fault(card, 5, "the repeat count is 0; give 1 to 9999");
    if (["STAK", "END", "SKIP", "START"].includes(name)) {
      this.readControl(card, name, repeat);
      return;
    }
    if (name === "CONT")
      throw fault(card, 10, "CONT continues nothing; mark column 72 of the card before");
    if (UNSUPPORTED.split(" ").includes(name)) {
      throw fault(
        card,
        10,
        `reconlog does not make ${name} calls; put N in column 1 to ignore the card`,
      );
    }
    this.lastFunction = name || this.lastFunction;
    if (!this.lastFunction) throw fault(card, 10, "the first call names no function; give one");
    const ssas = readSsas(card, this.queue);
    this.add({ type: "call", card, function: this.lastFunction, repeat, ssas });
  }

  private readControl(card: Card, name: string, repeat: number): void {
    this.call = undefined;
    if (name === "STAK") {
      if (this.stack) throw fault(card, 10, "a STAK cannot be inside another; END the first");
      this.stack = { type: "stack", card, repeat, statements: [] };
      this.statements.push(this.stack);
    } else if (name === "END") {
      if (!this.stack) throw fault(card, 10, "this END has no STAK; remove it");
      this.stack = undefined;
    } else if (name === "SKIP") {
      const isStart = (each: Card) => /^[L ]/.test(each.text) && columns(each, 10, 14) === "START";
      let skipped = this.queue.next();
      while (skipped && !isStart(skipped)) skipped = this.queue.next();
    }
  }

  private readCompare(card: Card): void {
    const isData = word(card, 10, 13) === "DATA";
    const call = this.callBefore(card, "compare");
    if (isData ? call.dataCompare : call.pcbCompare) {
      throw fault(card, 1, `the call has a ${isData ? "data" : "PCB"} compare already; remove one`);
    }
    if (isData) call.dataCompare = readDataCompare(card, this.queue);
    else call.pcbCompare = readPcbCompare(card, this.queue);
  }

  private callBefore(card: Card, what: string): CallStatement {
    if (this.call) return this.call;
    throw fault(card, 1, `this ${what} statement follows no call; move it after one`);
  }
}

function readStatus(card: Card): StatusStatement {
  const print = (column: number) =>
    choice(card, column, "a print option", { " ": "never", 1: "always", 2: "unequal" } as const);
  const value = word(card, 16, 23);
  const by = choice(card, 15, "the way to select a PCB", {
    " ": /^\d+$/.test(value) ? "database number" : "name",
    1: "pcb name",
    2: "dbd name",
    3: "database number",
    4: "number",
    5: "name",
  } as const);
  const selects = value !== "" && value !== "$LISTALL";
  return {
    type: "status",
    card,
    print: {
      comments: print(3),
      call: print(5),
      compare: print(7),
      pcb: print(9),
      segment: print(11),
    },
    select: selects ? { by, value, procopt: word(card, 25, 28) } : undefined,
  };
}
