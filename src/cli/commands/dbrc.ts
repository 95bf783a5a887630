import { Readable } from "node:stream";
import { type Declare, ENCODING_OPTION, examples, inputOf } from "../context.js";

interface Flags {
  at?: string;
  encoding?: string;
  jcl?: string;
}

export const dbrc: Declare = (command, context) =>
  command
    .description(
      "Runs INIT, NOTIFY, CHANGE, DELETE, LIST and GENJCL commands, bare or inside a job, and " +
        "prints the listing. A command that fails changes nothing, the deck goes on, and the exit " +
        "code is the highest. The databases need no DBD or data here.",
    )
    .argument("<FILE>")
    .option("--at <WHEN>", "run its LIST and GENJCL commands against this moment")
    .option("--jcl <FILE>", "also write the jobs that GENJCL makes to a file")
    .option(...ENCODING_OPTION)
    .addHelpText("after", examples("dbrc register.txt", "dbrc list.txt --at before:reorg-4"))
    .action(async (file: string, { jcl, ...options }: Flags) => {
      const { output } = context;
      const result = await context.withHome((home) => home.dbrc(inputOf(file), options));
      output.result(result, () => result.listing);
      for (const { code, reason, refusal } of result.commands) {
        if (code > 0) output.note(`${reason}${refusal ? ` [${refusal}]` : ""}`);
      }
      output.raise(result.highestCode);
      if (jcl === undefined) return;
      await (await import("../../ports/save-file.js")).saveFile(
        jcl,
        Readable.from([Buffer.from(result.jcl)]),
      );
    });
