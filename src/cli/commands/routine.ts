import { refusal } from "../../../events/errors.js";
import type { Home } from "../../api/home.js";
import { type Declare, examples, inputOf } from "../context.js";
import type { Output } from "../output.js";
import { paragraphs, table } from "../text.js";

interface Flags {
  show?: string;
  trust?: string;
}

export const routine: Declare = (command, context) =>
  command
    .description(
      "Records a JavaScript module in the log as the randomizer, partition selection or " +
        "compression routine of that name. Databases take it at their next load or " +
        "reorganization. Without arguments, lists every version in the log.",
    )
    .argument("[NAME]", "as RMNAME, PSNAME, PARTSEL or COMPRTN gives it")
    .argument("[FILE]", "an ES module that imports nothing")
    .option("--show <HASH>", "print the source of a version, without running it")
    .option("--trust <HASH>", "let a version that somebody else registered run, with your rights")
    .addHelpText("after", examples("routine SQUEEZE run-length.js", "routine"))
    .action((name: string | undefined, file: string | undefined, { show, trust }: Flags) => {
      const requests = [name, show, trust].filter((each) => each !== undefined);
      if (requests.length > 1 || (name === undefined) !== (file === undefined)) {
        throw refusal("USAGE", "give NAME and FILE, or --show, or --trust, or nothing; see --help");
      }
      const { output } = context;
      return context.withHome(async (home) => {
        if (name !== undefined && file !== undefined) return register(home, output, name, file);
        if (show !== undefined) {
          const shown = await home.routine(show);
          return output.result(shown, () => visible(shown.source.trimEnd()));
        }
        if (trust === undefined) return list(home, output);
        const { source: _, ...trusted } = await home.trustRoutine(trust);
        output.result(trusted, () => `This version of ${trusted.name} may now run in this home.`);
      });
    });

/** A terminal would obey control characters, and so hide code from whoever reviews it. */
const visible = (source: string): string =>
  source
    .replaceAll("\r\n", "\n")
    .replace(
      /[^\P{C}\n\t]|[\u2028\u2029]/gu,
      (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
    );

async function register(home: Home, output: Output, given: string, file: string): Promise<void> {
  const result = await home.registerRoutine(given, inputOf(file));
  const { name, kind, hash, position, databases } = result;
  output.result(result, () =>
    paragraphs(
      `${name} is the ${kind} routine with SHA-256 ${hash}, as of @${position}.`,
      databases.length > 0 &&
        `It takes effect at the next load or reorganization of ${databases.join(", ")}.`,
    ),
  );
}

async function list(home: Home, output: Output): Promise<void> {
  const routines = (await home.routines()).map(({ source: _, ...listed }) => listed);
  output.result({ routines }, () =>
    routines.length === 0
      ? 'No routine is registered; "reconlog routine NAME FILE" registers one.'
      : table(
          ["Name", "Kind", "Version", "Trusted", "Named by", "SHA-256"],
          routines.map(({ name, kind, current, trusted, databases, hash }) => [
            name,
            kind,
            current ? "current" : "earlier",
            trusted ? "yes" : "no",
            databases.join(" "),
            hash,
          ]),
        ),
  );
}
