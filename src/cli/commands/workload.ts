import type { WorkloadOptions } from "../../workload/workload.js";
import { type Declare, examples, interruptibly, wholeNumber } from "../context.js";
import { plural } from "../text.js";

export const workload: Declare = (command, context) =>
  command
    .description("Makes inserts, replaces and deletes with made-up data, ten to a commit.")
    .argument("<DB>")
    .option("--updates <N>", "how many", wholeNumber(0), 1000)
    .option(
      "--seed <S>",
      "the same seed on the same database makes the same updates",
      wholeNumber(0),
      1,
    )
    .option("--rate <R>", "updates a second (default: as fast as they commit)", wholeNumber(1))
    .addHelpText("after", examples("workload ORDERDB --updates 20000 --seed 7"))
    .action(async (db: string, flags: WorkloadOptions) => {
      const { output } = context;
      const options = { ...flags, onProgress: output.progress };
      const result = await context.withHome((home) =>
        interruptibly((signal) => home.workload(db, { ...options, signal })),
      );
      output.result(
        result,
        () =>
          `Made ${plural(result.updates, "update")}, up to @${result.position} (job ${result.job}).`,
      );
    });
