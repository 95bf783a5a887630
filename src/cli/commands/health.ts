import { type Declare, wholeNumber } from "../context.js";
import { dim, green, red, yellow } from "../text.js";

export const health: Declare = (command, context) =>
  command
    .description(
      "Plans a full recovery of every database and checks every copy file. Ends with 12 if one could " +
        "not be recovered or a file is damaged, and with 4 on lesser findings.",
    )
    .option("--stale-days <N>", "the age at which a copy is stale", wholeNumber(0), 7)
    .action(async (options: { staleDays: number }) => {
      const result = await context.withHome((home) => home.health(options));
      const lines = result.findings.map(
        ({ severity, code, subject, message, remedy }) =>
          `${(severity === "error" ? red : yellow)(code)}  ${subject}: ${message}.\n  ${dim(`Remedy: ${remedy}.`)}`,
      );
      if (lines.length > 0) context.output.raise(result.ok ? 4 : 12);
      context.output.result(result, () => lines.join("\n") || green("Nothing endangers recovery."));
    });
