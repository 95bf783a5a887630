/** Ties each call of a deck to its PCB and converts its values, before any call is made. */

import type { Pcb, Psb } from "../../../events/definitions.js";
import { ReconlogError } from "../../../events/errors.js";
import { LIMITS } from "../../../events/limits.js";
import { fault } from "../../formats/ddlt0/columns.js";
import type { DeckText } from "../../formats/ddlt0/deck-text.js";
import type {
  CallStatement,
  CommentStatement,
  DataPiece,
  PrintOptions,
  SimpleStatement,
  Statement,
  StatusStatement,
} from "../../formats/ddlt0/statements.js";
import type { Card } from "../../formats/text/cards.js";
import { type CodePage, codePage } from "../../formats/text/code-page.js";
import { isUpdate } from "../calls/dispatch.js";
import { padded } from "../padded.js";
import { choosePcb, databasePcbs, unknownPcb } from "../pcb-choice.js";
import type { Program } from "../program.js";
import { lineageOf, type Sensitivity } from "../sensitivity.js";
import type { Expectation } from "./compare.js";

/** These go to the I/O PCB, whichever PCB is selected. */
export const SYSTEM_CALLS = ["CHKP", "SYNC", "ROLB", "XRST"];

export interface PlannedCall {
  readonly type: "call";
  readonly statement: CallStatement;
  /** Absent for the I/O PCB. */
  readonly pcb: Pcb | undefined;
  readonly page: CodePage;
  readonly print: PrintOptions;
  readonly comments: readonly CommentStatement[];
  readonly ssas: readonly Uint8Array[];
  readonly area: Uint8Array | undefined;
  readonly expected: Expectation;
}

export type Step = PlannedCall | CommentStatement | StatusStatement;

const PRINT_ALL: PrintOptions = {
  comments: "always",
  call: "always",
  compare: "always",
  pcb: "always",
  segment: "always",
};

export function atCard<T>({ file, line }: Card, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ReconlogError ? error.at(`${file}:${line}`) : error;
  }
}

export function planDeck(
  program: Program,
  statements: readonly Statement[],
  text: DeckText,
): Step[] {
  const planner = new Planner(program, text);
  for (const statement of statements) {
    const { repeat, statements: group } =
      statement.type === "stack" ? statement : { repeat: 1, statements: [statement] };
    for (let round = 0; round < repeat; round++) {
      for (const each of group) atCard(each.card, () => planner.add(each));
      if (planner.size <= LIMITS.callsPerDeck) continue;
      throw fault(
        statement.card,
        5,
        `the deck asks for over ${LIMITS.callsPerDeck} calls; split it`,
      );
    }
  }
  return planner.steps;
}

class Planner {
  readonly steps: Step[] = [];
  size = 0;
  private selected: Pcb | "I/O" | undefined;
  private print = PRINT_ALL;
  private comments: CommentStatement[] = [];
  private heldCompare: Expectation["pcb"];

  constructor(
    private readonly program: Program,
    private readonly text: DeckText,
  ) {}

  add(statement: SimpleStatement): void {
    // A repeated get usually stops early, so only updates count in full.
    this.size += statement.type === "call" && isUpdate(statement.function) ? statement.repeat : 1;
    if (statement.type === "call") this.steps.push(this.plan(statement));
    else if (statement.type === "comment" && !statement.always) this.comments.push(statement);
    else this.steps.push(statement);
    if (statement.type !== "status") return;
    this.print = statement.print;
    if (statement.select) this.selected = select(this.program.psb, statement.select);
  }

  private plan(statement: CallStatement): PlannedCall {
    const { program, print, comments } = this;
    const { function: name, data, dataCompare, pcbCompare } = statement;
    const chosen = SYSTEM_CALLS.includes(name)
      ? "I/O"
      : (this.selected ?? choosePcb(program.psb, 1));
    const pcb = chosen === "I/O" ? undefined : chosen;
    const sensitivity = pcb && program.inspect(pcb, isUpdate(name));
    const page = sensitivity?.page ?? codePage();
    const encode = (value: string) => this.text.encode(value, page);
    const bytesOf = (piece: DataPiece) => layOut(piece, encode, page, longestPath(sensitivity));

    const key = pcbCompare?.key === undefined ? undefined : encode(pcbCompare.key);
    const compare = pcbCompare ? { ...pcbCompare, key } : this.heldCompare;
    this.heldCompare = compare?.hold ? compare : undefined;
    this.comments = [];
    const pieces = dataCompare?.pieces.map((piece) => ({ ...piece, bytes: bytesOf(piece) }));
    return {
      type: "call",
      statement,
      pcb,
      page,
      print,
      comments,
      ssas: statement.ssas.map(encode),
      area: data && Buffer.concat(data.map(bytesOf)),
      expected: { pcb: compare, data: dataCompare && pieces && { ...dataCompare, pieces } },
    };
  }
}

function layOut(
  { text, length, variable, fill }: DataPiece,
  encode: (text: string) => Uint8Array,
  page: CodePage,
  areaBytes: () => number,
): Uint8Array {
  const given = Buffer.concat([Buffer.alloc(variable ? 2 : 0), encode(text)]);
  const bytes = Math.max(length ?? (fill ? areaBytes() : given.length), variable ? 2 : 0);
  const filling = fill ? Buffer.alloc(bytes, encode(fill)) : Buffer.alloc(0);
  const whole = Buffer.from(
    padded(Buffer.concat([given, filling]), bytes, page).subarray(0, bytes),
  );
  if (variable) whole.writeUInt16BE(Math.min(length ?? bytes, 0xffff));
  return whole;
}

const longestPath = (sensitivity: Sensitivity | undefined) => (): number =>
  Math.max(
    0,
    ...[...(sensitivity?.segments.values() ?? [])].map((segment) =>
      lineageOf(segment).reduce((sum, { kind, view }) => sum + (view?.bytes ?? kind.maxBytes), 0),
    ),
  );

function select(psb: Psb, { by, value, procopt }: NonNullable<StatusStatement["select"]>) {
  // CMPAT=YES puts the I/O PCB at the head of the list.
  const listed = psb.compatible ? (["I/O", ...psb.pcbs] as const) : psb.pcbs;
  const fitting = psb.pcbs.filter((pcb) => procopt === "" || pcb.procopt === procopt);
  const named = value === "IOPCB" ? ("I/O" as const) : fitting.find(({ name }) => name === value);
  const onDatabase = fitting.find(({ dbd }) => dbd === value);
  const found: Pcb | "I/O" | undefined = {
    "pcb name": named,
    "dbd name": onDatabase,
    name: onDatabase ?? named,
    "database number": databasePcbs(psb)[Number(value) - 1],
    number: listed[Number(value) - 1],
  }[by];
  if (found) return found;
  throw unknownPcb(psb, procopt ? `${value} with PROCOPT=${procopt}` : value);
}
