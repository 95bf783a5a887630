import { type Declare, examples, interruptibly } from "../context.js";

export const operatorCommand: Declare = (command, context) =>
  command
    .description(
      "Runs /DBR, /DBD, /START, /STOP or /DISPLAY for databases and partitions, a DBRC " +
        "command in its online form, such as /RMLIST, or a command for OLREORG, POOL or USEREXIT.",
    )
    .argument("<TEXT...>")
    .addHelpText(
      "after",
      examples(
        "command /DBR DB ORDERDB NOFEOV",
        "command /STA DB ALL ACCESS=UP",
        `command "/RMLIST DBRC='DB DBD(ORDERDB)'"`,
      ),
    )
    .action(async (words: string[]) => {
      const { output } = context;
      const result = await context.withHome((home) =>
        interruptibly((signal) => home.command(words.join(" "), { signal })),
      );
      for (const warning of result.warnings) output.warn(warning);
      output.result(result, () => result.response);
    });
