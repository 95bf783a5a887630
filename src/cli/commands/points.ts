import { type Declare, examples } from "../context.js";
import { table, time } from "../text.js";

export const points: Declare = (command, context) =>
  command
    .description(
      "Lists the spans of time to which all of the databases can be recovered with the copies and " +
        "logs that are left. Ends with 4 if there is none.",
    )
    .argument("<DB...>", "databases, partitions or data set groups")
    .option("--pitr", "include the times that only a point-in-time recovery can reach")
    .addHelpText("after", examples("points ORDERDB CUSTDB"))
    .action(async (names: string[], options: { pitr?: boolean }) => {
      const result = await context.withHome((home) => home.points(names, options));
      const rows = result.spans.map(({ from, to }) => [time(from), to ? time(to) : "now"]);
      if (rows.length === 0) context.output.raise(4);
      context.output.result(result, () =>
        rows.length > 0 ? table(["From (UTC)", "To"], rows) : "There is no such time.",
      );
    });
