import { refusal } from "../../events/errors.js";
import { LIMITS } from "../../events/limits.js";
import { suggestion } from "../formats/text/nearest.js";
import { start, stop, stopUpdates, takeOffline } from "./availability.js";
import { type Answer, badCommand, type Console, type OperatorCommand } from "./command.js";
import { OLR } from "./olr.js";
import { POOLS } from "./pools.js";
import { recoveryControl } from "./recovery-control.js";
import { displayDatabases } from "./status.js";
import { SYSTEM } from "./system.js";

const DATABASE = ["DB", "DBS", "DATABASE", "DATABASES"];

const COMMANDS: readonly OperatorCommand[] = [
  { verb: "DBRECOVERY", resource: DATABASE, run: takeOffline },
  { verb: "DBDUMP", resource: DATABASE, run: stopUpdates },
  { verb: "START", resource: DATABASE, run: start },
  { verb: "STOP", resource: DATABASE, run: stop },
  { verb: "DISPLAY", resource: DATABASE, run: displayDatabases },
  ...OLR,
  ...POOLS,
  ...SYSTEM,
  ...["CHANGE", "DELETE", "GENJCL", "INIT", "LIST", "NOTIFY"].map((verb) => ({
    verb: `RM${verb}`,
    run: recoveryControl,
  })),
];

const SHORTEST_VERB = 3;
const SHORT_FORMS: Readonly<Record<string, string>> = { QRY: "QUERY" };

export interface CommandResult extends Answer {
  readonly command: string;
  /** 0, or 4 with warnings. A command that is refused rejects. */
  readonly code: number;
  readonly warnings: readonly string[];
}

function firstWord(text: string): [word: string, rest: string] {
  const [, word = "", rest = ""] = /^([^\s=]*)[\s=]*(.*)$/s.exec(text) ?? [];
  return [word.toUpperCase(), rest];
}

/** The slash and a closing period are optional. */
export async function runCommand(typed: string, console: Console): Promise<CommandResult> {
  const text = typed.trim();
  if (text.length > LIMITS.operatorCommandCharacters) {
    const cause = `the command has over ${LIMITS.operatorCommandCharacters} characters`;
    throw refusal("BAD_COMMAND", `${cause}; split it, or write names with *`);
  }
  const [word, rest] = firstWord(text.replace(/^\/|\.$/g, "").trim());
  const begun = SHORT_FORMS[word] ?? word;
  const rows = COMMANDS.filter(
    ({ verb }) => word.length >= SHORTEST_VERB && verb.startsWith(begun),
  );
  const verb = rows[0]?.verb;
  if (!verb) {
    const verbs = [...new Set(COMMANDS.map((row) => `/${row.verb}`))];
    const cause = `there is no operator command /${word}`;
    throw refusal("UNKNOWN_COMMAND", `${cause}; ${suggestion(`/${word}`, verbs)}`);
  }
  const [keyword, afterKeyword] = firstWord(rest);
  const row = rows.find(({ resource }) => resource?.includes(keyword) ?? true);
  if (!row) {
    const keywords = rows.map(({ resource }) => resource?.[0]).join(" or ");
    throw badCommand({ verb }, `${keywords} must come next, and then the names`);
  }
  const answer = await row.run(
    { text, verb, operands: row.resource ? afterKeyword : rest },
    console,
  );
  const { warnings = [] } = answer;
  return { command: text, code: warnings.length > 0 ? 4 : 0, ...answer, warnings };
}
