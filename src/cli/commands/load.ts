import { Option } from "commander";
import type { LoadOptions } from "../../api/methods/writing.js";
import { type Declare, examples, inputOf } from "../context.js";
import { decimalOption, fileEncodingOption } from "../file-options.js";
import { partitionOption } from "../partition-option.js";
import { paragraphs, segmentCounts } from "../text.js";
import { copiesTable } from "./copy.js";

export const load: Declare = (command, context) =>
  command
    .description(
      "Replaces the database's content with the file's, initializes partitions that need it, and " +
        "takes the image copy that DBRC then requires. The earlier content stays readable with --at.",
    )
    .argument("<DB>")
    .argument(
      "<FILE>",
      "a DFSURGU0 unload, JSON Lines, a CSV file, or a directory of SEGMENT.csv files",
    )
    .option("--columns <NAMES>", "the columns of a CSV file without a header", (names) =>
      names.split(/,(?![\d\s,]*\))/),
    )
    .addOption(
      new Option("--format <FORMAT>", "of a text file (default: as it looks)").choices([
        "jsonl",
        "csv",
      ]),
    )
    .option("--encoding <NAME>", "the code page of text fields, in place of the DBD's")
    .addOption(fileEncodingOption())
    .addOption(decimalOption())
    .addOption(partitionOption("replace only these (default: those that the file is of, or all)"))
    .option("--no-copy", "take no image copy; updates are refused until there is one")
    .addHelpText(
      "after",
      examples(
        "load ORDERDB orders.unload",
        "load ORDERDB part2.unload --partition ORDER02",
        "load ORDERDB orders-csv/",
        "load ORDERDB orders.data --columns ORDERNO,STATUS,CUSTOMER",
      ),
    )
    .action(async (db: string, file: string, flags: LoadOptions) => {
      const { output } = context;
      const options = { ...flags, onProgress: output.progress };
      const result = await context.withHome((home) => home.load(db, inputOf(file), options));
      for (const warning of result.warnings) output.warn(warning);
      output.result(result, () =>
        paragraphs(
          `Loaded ${result.partitions ? `${result.partitions.join(", ") || "no partition"} of ` : ""}${db.toUpperCase()} at @${result.position} (job ${result.job}).`,
          segmentCounts(result.segments),
          result.copies.length > 0 && copiesTable(result),
        ),
      );
    });
