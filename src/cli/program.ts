import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { ReconlogError } from "../../events/errors.js";
import { COMMANDS } from "./command-table.js";
import { Context } from "./context.js";
import { Output } from "./output.js";

const FOOTER = `
"reconlog COMMAND --help" shows what a command takes.

A moment (WHEN) is @123 (after the event at that position), an ISO 8601 time,
an IMS time stamp, before:JOB or after:JOB. "-" as a file is standard input.

Exit codes: 0 done, 4 done with warnings, 8 refused and nothing changed,
12 a check failed or damage was found, 16 internal error.`;

function version(): string {
  return JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"))
    .version;
}

/** Runs one command line, and gives its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  const output = new Output(args.includes("--json"));
  const program = new Command("reconlog")
    .description("Replay the history of IMS databases, audit reorganizations, rehearse recovery.")
    .version(version())
    .option("--home <DIR>", "the home (default: $RECONLOG_HOME, or else ./.reconlog)")
    .option("--json", "print JSON for programs")
    .addHelpText("after", FOOTER)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => {} })
    .exitOverride();
  const context = new Context(output, () => program.opts().home);
  for (const [group, commands] of Object.entries(COMMANDS)) {
    program.commandsGroup(group);
    for (const [name, { summary, load }] of Object.entries(commands)) {
      const command = program.command(name).summary(summary);
      program.hook("preSubcommand", async (_, named) => {
        if (named === command) (await load())(command, context);
      });
    }
  }
  program.helpCommand(false);

  try {
    await program.parseAsync(args, { from: "user" });
    if (!output.lost) return output.exitCode;
    const { explainFileError } = await import("../ports/node-file-system.js");
    return Math.max(
      output.exitCode,
      report(explainFileError("standard output", output.lost), output),
    );
  } catch (error) {
    return report(error, output);
  } finally {
    output.endProgress();
  }
}

/** The parser quotes what it could not place, and that may be a URL with a password. */
const withoutUrls = (text: string) => text.replace(/:\/\/\S+/g, "://...");

function report(error: unknown, output: Output): number {
  if (error instanceof ReconlogError) {
    output.failure(error.code, error.message, error.details);
    return error.exitCode;
  }
  if (error instanceof CommanderError) {
    if (error.exitCode === 0) return 0;
    const cause = error.code === "commander.help" ? "name a command" : withoutUrls(error.message);
    output.failure("USAGE", `${cause.replace(/^error: /, "").replace("\n", " ")}; see --help`);
    return 8;
  }
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  output.failure("INTERNAL_ERROR", `this is a fault in reconlog; please report it.\n${detail}`);
  return 16;
}
