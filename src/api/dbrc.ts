import { basename } from "node:path";
import { refusal } from "../../events/errors.js";
import { event } from "../../events/event.js";
import { onlyReads } from "../dbrc/deck/command.js";
import {
  type Executed,
  requireUndisturbed,
  runChanging,
  runReading,
} from "../dbrc/deck/run-deck.js";
import { COMMANDS } from "../dbrc/deck/table.js";
import { decideImport, type ImportReport } from "../dbrc/import/import-listing.js";
import { codeOf, deckListing } from "../dbrc/listing/deck-listing.js";
import { type ControlStatement, readStatements } from "../formats/control/statements.js";
import { readDecks } from "../formats/text/cards.js";
import { decodeText } from "../formats/text/text.js";
import { withView } from "../home/view.js";
import { bytesOf, type Input, nameOf } from "./input.js";
import type { Session } from "./session.js";

export interface DeckOptions {
  /** Runs the LIST and GENJCL commands against RECON as it was at this moment. */
  readonly at?: string;
  /** The code page of the deck, where it cannot be told from the bytes. */
  readonly encoding?: string;
}

export interface DeckResult {
  readonly commands: readonly {
    readonly command: string;
    readonly line: number;
    /** 0 done, 4 done with a warning, 8 refused with nothing changed. */
    readonly code: number;
    /** The stable name of a refusal. */
    readonly refusal?: string;
    readonly reason?: string;
  }[];
  readonly highestCode: number;
  /** What real DBRC would write to SYSPRINT and to JCLOUT. */
  readonly listing: string;
  readonly jcl: string;
}

export interface ImportOptions {
  readonly encoding?: string;
  /** The offset from UTC, such as `-05:00`, of times that state none. By default, the listing's. */
  readonly zone?: string;
}

export interface ImportResult extends ImportReport {
  readonly position: number;
}

export async function runDeck(session: Session, input: Input, options: DeckOptions) {
  const file = nameOf(input);
  const text = decodeText(await bytesOf(input), file, options.encoding);
  const statements = readDecks(text, file).flatMap(readStatements);
  if (statements.length > 0) return runStatements(session, statements, options.at);
  throw refusal("EMPTY_DECK", `${file}: there is no DBRC command in it; is this the right file?`);
}

export async function runStatements(
  session: Session,
  statements: readonly ControlStatement[],
  at?: string,
): Promise<DeckResult> {
  const changes = statements.some(({ verb }) => COMMANDS.has(verb) && !onlyReads(verb));
  return report(
    await (changes && at === undefined
      ? session.writing((writer) => runChanging(writer, writer.newJob("dbrc"), statements))
      : withView(session.view(at), (view) => runReading(view, statements, at))),
  );
}

function report(executed: readonly Executed[]): DeckResult {
  const commands = executed.map((each) => ({
    command: each.statement.text,
    line: each.statement.place.line,
    code: codeOf(each),
    refusal: each.failure?.code,
    reason: each.failure?.message ?? each.warning,
  }));
  const highestCode = commands.reduce((highest, { code }) => Math.max(highest, code), 0);
  const jcl = executed.flatMap((each) => each.jcl ?? []).map((card) => `${card}\n`);
  return { commands, highestCode, listing: deckListing(executed, highestCode), jcl: jcl.join("") };
}

/** All the records that can be read go in as one commit. */
export async function importListing(
  session: Session,
  input: Input,
  { encoding, zone }: ImportOptions,
): Promise<ImportResult> {
  const file = nameOf(input);
  const text = decodeText(await bytesOf(input), file, encoding);
  return session.writing(async (writer) => {
    const { events, ...found } = decideImport(writer.state, { file, text, zone });
    requireUndisturbed(writer, events);
    const issued = event("CommandIssued", { command: `recon import ${basename(file)}` });
    const commit = events.length > 0 ? [issued, ...events] : [];
    const { position } = await writer.append(writer.newJob("import"), commit);
    return { position, ...found };
  });
}
