import { Argument } from "commander";
import { ReconlogError, refusal } from "../../../events/errors.js";
import type { Instruction } from "../../reorg/control.js";
import { type Declare, examples, wholeNumber } from "../context.js";
import { statusTable } from "../reports/reorg.js";

type Action = Instruction["action"];

function instructionOf(action: Action, percent: number | undefined): Instruction {
  if (action === "throttle" && percent !== undefined) return { action, percent };
  if (action !== "throttle" && percent === undefined) return { action };
  throw refusal("USAGE", "throttle takes a percentage, and no other action does; see --help");
}

function needsServer(error: unknown): never {
  if (!(error instanceof ReconlogError) || error.code !== "HOME_LOCKED") throw error;
  const remedy = "press Ctrl-C where it runs, which cancels it";
  throw refusal(error.code, `only a job that runs in "reconlog serve" can be steered; ${remedy}`);
}

export const jobs: Declare = (command, context) =>
  command
    .description(
      "Lists the reorganizations that have not ended. One that runs in a server can be throttled " +
        "(100 pauses it), told to take over now or in the next day's window, or cancelled.",
    )
    .argument("[JOB or DB]")
    .addArgument(new Argument("[ACTION]").choices(["throttle", "takeover", "nextday", "cancel"]))
    .argument("[PERCENT]", "of its time that a throttled job spends idle", wholeNumber(0))
    .addHelpText("after", examples("jobs", "jobs ORDERDB throttle 50", "jobs reorg-7 takeover"))
    .action(
      (subject: string | undefined, action: Action | undefined, percent: number | undefined) =>
        context.withHome(async (home) => {
          const wanted = subject?.toUpperCase();
          const listed =
            subject && action
              ? [await home.steer(subject, instructionOf(action, percent)).catch(needsServer)]
              : (await home.reorganizations()).filter(
                  ({ job, db }) => !wanted || db === wanted || job.toUpperCase() === wanted,
                );
          context.output.result({ jobs: listed }, () => statusTable(listed));
        }),
    );
