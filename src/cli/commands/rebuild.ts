import type { Declare } from "../context.js";

export const rebuild: Declare = (command, context) =>
  command
    .description(
      "Verifies the log, then makes RECON, the data sets and the image copies again from it.",
    )
    .action(async () => {
      const { output } = context;
      const result = await context.withHome((home) =>
        home.rebuild({ onProgress: output.progress }),
      );
      output.result(result, () => `Rebuilt from the log, up to @${result.position}.`);
    });
