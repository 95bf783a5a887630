import { Option } from "commander";
import { refusal } from "../../../events/errors.js";
import { type Context, type Declare, examples, inputOf, repeated } from "../context.js";
import { describeScenario, describeSimulation, describeSweep } from "../reports/simulation.js";
import { PITR_OPTION, TO_OPTION } from "./recover.js";

interface Flags {
  to?: string;
  pitr?: boolean;
  lose?: string[];
  corrupt?: string[];
  sweep?: boolean;
  scenario?: string;
}

export const simulate: Declare = (command, context) =>
  command
    .description(
      "Takes the database's data sets to be gone, really recovers it from what is left, and compares " +
        "the result with the replayed log. The home stays as it is. Ends with 12 unless it came out " +
        "right, and with 4 where it could only be planned.",
    )
    .argument("[DB...]", "databases, partitions or data set groups")
    .option(...TO_OPTION)
    .option(...PITR_OPTION)
    .option(
      "--lose <DSN>",
      'a data set that is gone, or "newest copy", "every log" and the like',
      repeated,
    )
    .option("--corrupt <DSN>", "one that is there but damaged", repeated)
    .option("--sweep", "try the loss of each copy, accumulation and log in turn")
    .addOption(
      new Option("--scenario <FILE>", "play a YAML scenario").conflicts([
        "to",
        "pitr",
        "lose",
        "corrupt",
        "sweep",
      ]),
    )
    .addHelpText(
      "after",
      examples(
        "simulate ORDERDB --lose 'newest copy'",
        "simulate ORDERDB --sweep",
        "simulate --scenario drill.yaml",
      ),
    )
    .action(async (names: string[], { scenario, sweep, ...flags }: Flags) => {
      if (names.length > 0 === (scenario !== undefined)) {
        throw refusal("USAGE", "name either a database or a --scenario; see --help");
      }
      if (scenario !== undefined) return playScenario(scenario, context);
      const { output } = context;
      const options = { ...flags, onProgress: output.progress };
      const swept = sweep
        ? await context.withHome((home) => home.sweep(names, options))
        : undefined;
      const result = swept ?? (await context.withHome((home) => home.simulate(names, options)));
      output.raise(result.verified ? 0 : result.ok ? 4 : 12);
      output.result(result, () => (swept ? describeSweep(swept) : describeSimulation(result)));
    });

async function playScenario(file: string, { output, directory }: Context): Promise<void> {
  const { runScenario } = await import("../../api/scenario.js");
  const result = await runScenario(inputOf(file), { home: directory, onProgress: output.progress });
  if (!result.ok) output.raise(12);
  output.result(result, () => describeScenario(result));
}
