import type { Declare } from "../context.js";
import { paragraphs, plural, table } from "../text.js";

export const accumulate: Declare = (command, context) =>
  command
    .description(
      "Condenses the logs since the last image copy into the latest bytes of each changed block, so " +
        "that a recovery no longer needs those logs. A database in no group gets one of its own.",
    )
    .argument("<NAME>", "a database or a change accumulation group")
    .action(async (name: string) => {
      const { output } = context;
      const result = await context.withHome((home) =>
        home.accumulate(name, { onProgress: output.progress }),
      );
      output.result(result, () =>
        paragraphs(
          `Accumulated ${plural(result.logs.length, "log")} into ${result.dsn} at @${result.position} (job ${result.job}).`,
          table(
            ["DD name", "Changed blocks"],
            result.dataSets.map(({ ddn, changedBlocks }) => [ddn, changedBlocks]),
          ),
        ),
      );
    });
