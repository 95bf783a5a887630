import { type Declare, examples } from "../context.js";
import { describePlan, titleOf } from "../reports/plan.js";
import { paragraphs } from "../text.js";

interface Flags {
  to?: string;
  pitr?: boolean;
  plan?: boolean;
}

export const TO_OPTION = [
  "--to <WHEN>",
  "go back to this moment (default: a full recovery)",
] as const;
export const PITR_OPTION = [
  "--pitr",
  "allow a moment at which the database was being updated",
] as const;

export const recover: Declare = (command, context) =>
  command
    .description(
      "Chooses an image copy, a change accumulation and logs from RECON, restores, rolls forward and " +
        "rebuilds indexes. The result is kept only if the full log agrees with it. What a recovery " +
        "to a past moment abandons stays readable with --at.",
    )
    .argument("<DB...>", "databases, partitions or data set groups, all to the same moment")
    .option(...TO_OPTION)
    .option(...PITR_OPTION)
    .option("--plan", "only show the inputs and the reasons; changes nothing")
    .addHelpText("after", examples("recover ORDERDB --plan", "recover ORDERDB --to before:apply-7"))
    .action((names: string[], { plan, ...target }: Flags) =>
      context.withHome(async (home) => {
        const { output } = context;
        if (plan) {
          const report = await home.planRecovery(names, target);
          const note =
            !report.runnable && "Planned, not executed: some inputs exist only as RECON records.";
          return output.result(report, () =>
            paragraphs(titleOf(report), describePlan(report), note),
          );
        }
        const result = await home.recover(names, { ...target, onProgress: output.progress });
        for (const warning of result.warnings) output.warn(warning);
        output.result(result, () =>
          paragraphs(
            titleOf(result),
            describePlan(result),
            `Recovered at @${result.position} (job ${result.job}). The log agrees with the result.`,
            result.indexes.length > 0 &&
              `Secondary indexes built again: ${result.indexes.join(", ")}.`,
            result.type === "pitr" &&
              'Updates are refused until "reconlog copy" has taken an image copy.',
          ),
        );
      }),
    );
