import type { Definition } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { readMacroCalls } from "../assembler/macro-calls.js";
import { type Card, readDecks } from "../text/cards.js";
import { wrongKind } from "../text/file-kind.js";
import { type Place, refusalAt } from "../text/place.js";
import { decodeText } from "../text/text.js";
import { DbdBuilder } from "./dbd.js";
import { PsbBuilder } from "./psb.js";
import { OPERATIONS, Statement } from "./statement.js";

export interface ParsedDefinition {
  definition: Definition;
  /** The cards of this definition alone, without any JCL around them. */
  source: string;
  warnings: string[];
}

interface Open {
  readonly first: Statement;
  readonly builder: DbdBuilder | PsbBuilder;
  readonly warnings: string[];
}

const OPENING_CARD = /^(?:[^*\s]\S*)?\s+(?:DBD|PCB|PSBGEN)\s|^(?:DBD|PCB|PSBGEN)\s/i;

export function parseDefinitions(
  bytes: Uint8Array,
  file: string,
  encoding?: string,
): ParsedDefinition[] {
  const decks = readDecks(decodeText(bytes, file, encoding), file);
  const cards = decks.flat().map(({ text }) => text);
  const mistaken = !cards.some((card) => OPENING_CARD.test(card)) && wrongKind(cards.join("\n"));
  if (mistaken) throw refusal("NO_DEFINITION", `${file}:1:1: ${mistaken}`);
  // A job has in-stream data for its other steps too.
  const wanted = (deck: Card[]) =>
    decks.length === 1 || deck.some(({ text }) => OPENING_CARD.test(text));
  const parsed = decks.filter(wanted).flatMap(parseDeck);
  if (parsed.length > 0) return parsed;
  throw refusal(
    "NO_DEFINITION",
    `${file}:1:1: the file holds no DBD or PSB; supply DBDGEN or PSBGEN source, alone or in a job after DD *`,
  );
}

function parseDeck(cards: readonly Card[]): ParsedDefinition[] {
  const closed: { definition: Definition; warnings: string[]; lastLine: number }[] = [];
  let open: Open | undefined;
  for (const call of readMacroCalls(cards, OPERATIONS)) {
    const statement = new Statement(call);
    const { name, kind } = statement.row;
    if (!kind) {
      if (name !== "END" && name !== "FINISH") continue;
      if (open) throw unfinished(open, statement.place, `${name} comes`);
      const latest = closed.at(-1);
      if (latest) latest.lastLine = call.lastLine;
      continue;
    }
    if (open && (name === "DBD" || kind !== open.first.row.kind)) {
      throw unfinished(open, statement.place, `${name} comes`);
    }
    open ??= begin(statement);
    const definition = name === "DBD" ? undefined : open.builder.add(statement);
    open.warnings.push(...statement.warnings);
    if (definition) {
      closed.push({ definition, warnings: open.warnings, lastLine: call.lastLine });
      open = undefined;
    }
  }
  if (open) {
    const { line } = cards.at(-1) as Card;
    throw unfinished(open, { ...open.first.place, line, column: 1 }, "the source ends");
  }

  const firstLine = cards[0]?.line ?? 1;
  let start = 0;
  return closed.map(({ definition, warnings, lastLine }, index) => {
    const own = cards.slice(
      start,
      index + 1 < closed.length ? lastLine - firstLine + 1 : undefined,
    );
    start += own.length;
    return {
      // Without its undefined properties, a definition equals the one that its event gives back.
      definition: JSON.parse(JSON.stringify(definition)) as Definition,
      source: own.map(({ text }) => `${text}\n`).join(""),
      warnings,
    };
  });
}

function begin(first: Statement): Open {
  if (first.row.kind === "psb") return { first, builder: new PsbBuilder(), warnings: [] };
  if (first.name === "DBD") return { first, builder: new DbdBuilder(first), warnings: [] };
  throw first.fault(`${first.name} is outside a DBD; put it between DBD and DBDGEN`);
}

function unfinished({ first }: Open, place: Place, what: string) {
  const kind = first.row.kind === "dbd" ? "DBD" : "PSB";
  return refusalAt(
    place,
    "DEFINITION_INCOMPLETE",
    `${what} before the ${kind}GEN of the ${kind} that starts on line ${first.place.line}; add ${kind}GEN, or fetch the file again if it was cut short`,
  );
}
