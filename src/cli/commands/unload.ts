import { Option } from "commander";
import { refusal } from "../../../events/errors.js";
import type { UnloadFormat } from "../../unload/unload.js";
import { AT_OPTION, type Declare, examples } from "../context.js";
import { partitionOption } from "../partition-option.js";
import { plural, table } from "../text.js";

interface Flags {
  at?: string;
  format?: UnloadFormat;
  out?: string;
  segment?: string;
  partition?: string[];
  encoding?: string;
}

export const unload: Declare = (command, context) =>
  command
    .description(
      "Writes every segment, as JSON Lines, as an HD unload with record descriptors, or as CSV. " +
        "CSV takes a file for each segment type, so its --out is a directory, unless it ends in " +
        ".csv or --segment is given.",
    )
    .argument("<DB>")
    .option(...AT_OPTION)
    .addOption(
      new Option("--format <FORMAT>", "by default jsonl, or csv if --out ends in .csv").choices([
        "jsonl",
        "csv",
        "hd",
      ]),
    )
    .option("--out <FILE>", "write here instead of to standard output")
    .addOption(partitionOption("write only these partitions of a HALDB"))
    .option("--segment <NAME>", "write the CSV file of this segment type only")
    .option("--encoding <NAME>", "the code page of text fields, in place of the DBD's")
    .addHelpText(
      "after",
      examples(
        "unload ORDERDB --at before:reorg-4",
        "unload ORDERDB --format hd --out orders.unload",
        "unload ORDERDB --format csv --out orders-csv",
        "unload ORDERDB --format csv --segment ITEM",
      ),
    )
    .action((db: string, { out, ...flags }: Flags) =>
      context.withHome(async (home) => {
        const { output } = context;
        const namesCsv = /\.csv$/i.test(out ?? "");
        const options = { ...flags, format: flags.format ?? (namesCsv ? "csv" : "jsonl") };
        const isCsv = options.format === "csv";
        if (options.segment !== undefined && !isCsv) {
          throw refusal("USAGE", "--segment chooses one CSV file; add --format csv");
        }
        if (out !== undefined && out !== "-") {
          if (isCsv && options.segment === undefined && !namesCsv) {
            const result = await home.unloadCsv(db, out, options);
            const rows = result.files.map(({ file, bytes }) => [file, bytes]);
            return output.result(result, () => table(["File", "Bytes"], rows));
          }
          const { saveFile } = await import("../../ports/save-file.js");
          const bytes = await saveFile(out, home.unload(db, options));
          return output.result(
            { file: out, bytes },
            () => `Wrote ${plural(bytes, "byte")} to ${out}.`,
          );
        }
        if (options.format === "hd" && (process.stdout.isTTY || output.json)) {
          throw refusal("USAGE", "an HD unload is binary; name a file with --out");
        }
        if (isCsv && output.json) throw refusal("USAGE", "CSV is not JSON; name a file with --out");
        await output.stream(home.unload(db, options));
      }),
    );
