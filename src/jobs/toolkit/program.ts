/** IHCHALDB, the program of the HALDB Toolkit. */
import { ReconlogError } from "../../../events/errors.js";
import { bind, keywordsOf } from "../../formats/control/grammar.js";
import { name } from "../../formats/control/parameters.js";
import type { ControlStatement } from "../../formats/control/statements.js";
import { suggestion } from "../../formats/text/nearest.js";
import { refusalAt } from "../../formats/text/place.js";
import { Messages, STATEMENT_IDS } from "../messages.js";
import { type Program, program } from "../program.js";
import { soleStatement, statementsIn } from "../sole-statement.js";
import type { StepContext } from "../step-context.js";
import type { ToolkitCommand } from "./command.js";
import { LOADING } from "./loading.js";
import { PLANNING } from "./planning.js";
import { RESTRUCTURING } from "./restructuring.js";
import { SELECTION } from "./selection.js";
import { UPKEEP } from "./upkeep.js";

const TOOLKIT_COMMANDS: readonly ToolkitCommand[] = [
  ...PLANNING,
  ...RESTRUCTURING,
  ...UPKEEP,
  ...LOADING,
  ...SELECTION,
];

const VERBS = [...new Set(TOOLKIT_COMMANDS.map((command) => command.name.split(" ")[0] as string))];

/** They locate the IMS catalog. */
const ALWAYS_ACCEPTED = "DFSDF IMSID";

function commandOf(statement: ControlStatement): [ToolkitCommand, ControlStatement] {
  const { verb, operands, place } = statement;
  const pgm = verb === "RUN" ? operands.find(({ keyword }) => keyword === "PGM") : undefined;
  if (verb === "RUN" && !pgm) throw refusalAt(place, "MISSING_KEYWORD", "RUN needs PGM; add it");
  const wanted = pgm ? `RUN ${name().read(pgm, undefined)}` : verb;
  const command = TOOLKIT_COMMANDS.find((each) => each.name === wanted);
  if (command)
    return [command, { ...statement, operands: operands.filter((each) => each !== pgm) }];
  const remedy = suggestion(
    wanted,
    TOOLKIT_COMMANDS.map((each) => each.name),
  );
  throw refusalAt(place, "UNKNOWN_COMMAND", `the toolkit has no ${wanted}; ${remedy}`);
}

function identified(error: unknown, ids: ToolkitCommand["ids"] = {}): unknown {
  if (!(error instanceof ReconlogError) || "messageId" in error.details) return error;
  const { code, message, exitCode, details } = error;
  const messageId = `IHC0${ids[code] ?? STATEMENT_IDS[code] ?? "1000E"}`;
  return new ReconlogError(code, `${message} (${messageId})`, exitCode, { ...details, messageId });
}

async function check(step: StepContext) {
  const whole = soleStatement(await step.cards("IHCSYSIN"), step, "IHCSYSIN", VERBS);
  const [command, statement] = commandOf(whole);
  const grammar = { ...command, accepted: `${command.accepted ?? ""} ${ALWAYS_ACCEPTED}` };
  try {
    const stated = bind(grammar, statement, undefined);
    const { accepted } = keywordsOf(grammar);
    for (const { keyword } of statement.operands) {
      if (accepted.includes(keyword)) step.run.inert.add(keyword);
    }
    return { command, text: whole.text, plan: await command.check(stated, step, statement) };
  } catch (error) {
    throw identified(error, command.ids);
  }
}

const IHCHALDB = program({
  name: "IHCHALDB",
  deck: {
    dd: "IHCSYSIN",
    recognizes: (cards) => VERBS.includes(statementsIn(cards)[0]?.verb ?? ""),
  },
  check,
  explain: (error) => identified(error) as ReconlogError,
  async run({ command, text, plan }, step, home) {
    const messages = new Messages(step, "IHC");
    messages.say("1001I", text);
    try {
      return await command.run(plan, { step, home, messages });
    } catch (error) {
      throw identified(error, command.ids);
    }
  },
});

/** The manual's jobs run the same commands under three names. */
export const TOOLKIT: readonly Program[] = [
  IHCHALDB,
  ...["IHCWHALD", "IHCYUTIL"].map((alias) => ({ ...IHCHALDB, name: alias, deck: undefined })),
];
