import { type Declare, examples } from "../context.js";
import { paragraphs, table } from "../text.js";

export const index: Declare = (command, context) =>
  command
    .description(
      "Builds one secondary index again from its database, or all of a database's, and takes an " +
        "image copy of each. Every pointer in them is then current, and user data in them is lost.",
    )
    .argument("<DB>", "an index, or the database that has them")
    .option("--no-copy", "take no image copy, so that updates are refused until one is taken")
    .addHelpText("after", examples("index ORDERDB"))
    .action((db: string, { copy }: { copy: boolean }) =>
      context.withHome(async (home) => {
        const { output } = context;
        const result = await home.rebuildIndexes(db, { copy, onProgress: output.progress });
        output.result(result, () =>
          paragraphs(
            table(["Index", "Entries"], Object.entries(result.indexes)),
            `Built at @${result.position} (job ${result.job}).`,
          ),
        );
      }),
    );
