import type { DiffOptions } from "../../history/diff.js";
import { type Declare, examples } from "../context.js";
import { describeDifference, printChanges } from "../reports/changes.js";

export const diff: Declare = (command, context) =>
  command
    .description(
      "Lists each segment that was inserted, deleted or changed, with the actor and job that last " +
        "changed it. A reorganization is no difference, nor is a change that was changed back.",
    )
    .argument("<DB>")
    .requiredOption("--from <WHEN>", "the earlier moment")
    .option("--to <WHEN>", "the later moment (default: now)")
    .option("--encoding <NAME>", "the code page of text fields, in place of the DBD's")
    .addHelpText(
      "after",
      examples("diff ORDERDB --from before:apply-7 --to after:apply-7", "diff ORDERDB --from @120"),
    )
    .action((db: string, options: DiffOptions) =>
      context.withHome((home) =>
        printChanges(context.output, home.diff(db, options), describeDifference, "No differences."),
      ),
    );
