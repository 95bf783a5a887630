import type { HighKeysOptions } from "../../pdf/high-keys.js";
import { AT_OPTION, type Declare, examples, wholeNumber } from "../context.js";
import { table } from "../text.js";

export const pdf: Declare = (command, context) =>
  command
    .description("A DBD with PART statements is a PDF database, which the usual commands work on.")
    .command("high-keys")
    .summary("suggest the HIGHKEY of each PART")
    .description("Reads a database and shows where to divide it. It changes nothing.")
    .argument("<DB>")
    .option("--count <N>", "this many partitions, of about equal bytes", wholeNumber(0))
    .option("--size-mb <N>", "partitions of at most this size (default: 2048)", wholeNumber(0))
    .option(...AT_OPTION)
    .addHelpText("after", examples("pdf high-keys ORDERDB --count 4"))
    .action((db: string, options: HighKeysOptions) =>
      context.withHome(async (home) => {
        const result = await home.pdfHighKeys(db, options);
        const rows = result.partitions.map(({ operand, roots, segments, bytes }, at) => [
          ...[at + 1, roots, segments, bytes],
          operand ? `HIGHKEY=${operand}` : "none",
        ]);
        context.output.result(result, () =>
          table(["Partition", "Roots", "Segments", "Bytes", "High key"], rows),
        );
      }),
    );
