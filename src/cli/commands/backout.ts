import { type Declare, examples } from "../context.js";
import { plural } from "../text.js";

export const backout: Declare = (command, context) =>
  command
    .description(
      "Undoes the updates of an apply or workload job with compensating ones, in one commit. Other " +
        "jobs' later updates stay; if one changed the same record, the backout is refused.",
    )
    .argument("<JOB>")
    .option("--to <WHEN>", "a checkpoint: keep the job's commits up to this moment")
    .option("--db <DB>", "which database, if the job updated several")
    .addHelpText("after", examples("backout apply-7", "backout apply-7 --to @1200"))
    .action(async (job: string, options: { to?: string; db?: string }) => {
      const result = await context.withHome((home) => home.backOut(job, options));
      context.output.result(
        result,
        () =>
          `Undid ${plural(result.undone, "update")} of ${result.db} at @${result.position} (job ${result.job}).`,
      );
    });
