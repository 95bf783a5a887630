import { refusal } from "../../../../events/errors.js";
import type { FileOptions } from "../../../formats/segments/source.js";
import type { DbdSource, PartitionAnalysis } from "../../../haldb/planning/analyze.js";
import { AT_OPTION, examples, inputOf, type Register } from "../../context.js";
import { decimalOption, fileEncodingOption } from "../../file-options.js";
import { bold, paragraphs, table } from "../../text.js";
import {
  type PartitionFlags,
  partitionOptionsOf,
  withConvertingFlags,
  withDbdFlags,
  withPartitioningFlags,
  withRepartitioningFlags,
} from "./partition-flags.js";

interface AnalyzeFlags extends PartitionFlags {
  at?: string;
  unload?: string;
  dbrcOut?: string;
  dbdSource?: string;
}

interface SourceFlags extends Pick<PartitionFlags, "osam" | "oneGroup" | "related"> {
  at?: string;
  converted?: boolean;
  out?: string;
}

const textOf = (sources: readonly DbdSource[]) => sources.map(({ source }) => source).join("");

async function save(file: string | undefined, text: string): Promise<void> {
  if (file === undefined || text === "") return;
  const { saveFile } = await import("../../../ports/save-file.js");
  const { chunksOf } = await import("../../../api/input.js");
  await saveFile(file, chunksOf({ name: file, content: text }));
}

async function describe({ databases, dropped }: PartitionAnalysis): Promise<string> {
  const { describeKey, percent, totalOf } = await import("../../../haldb/planning/report.js");
  const tables = databases.map((plan) => {
    const total = totalOf(plan);
    const rows = plan.partitions.map(({ name, change, highKey, roots, segments, ...held }) => {
      const bytes = held.prefixBytes + held.dataBytes;
      const share = percent(bytes, total.prefixBytes + total.dataBytes);
      return [name, change, roots, segments, bytes, share, describeKey(highKey)];
    });
    const key = plan.selection ? `String for ${plan.selection}` : "High key";
    const head = ["Partition", "Change", "Roots", "Segments", "Bytes", "%", key];
    const deleted = plan.deleted.length > 0 ? `\nDeleted: ${plan.deleted.join(", ")}` : "";
    return `${bold(plan.db)}\n${table(head, rows, [5])}${deleted}`;
  });
  return paragraphs(...tables, dropped.length > 0 && `No longer needed: ${dropped.join(", ")}`);
}

const analyze: Register = (program, context) => {
  const command = program
    .command("analyze")
    .summary("predict the partitions of a conversion, a split or a merge")
    .description(
      "Shows what each partition would hold after `convert` or `maintain` with the same flags. " +
        "It changes nothing.",
    )
    .argument("<DB>")
    .option(...AT_OPTION)
    .option("--unload <FILE>", "count this file in place of the database (INPUT(UNLOAD))")
    .addOption(fileEncodingOption())
    .addOption(decimalOption())
    .option("--dbrc-out <FILE>", "write the DBRC commands (DBRCOUT)")
    .option("--dbd-source <FILE>", "write the converted DBDs (DBDSOURCE)");
  withRepartitioningFlags(withConvertingFlags(withPartitioningFlags(command)))
    .addHelpText(
      "after",
      examples(
        "haldb analyze ORDERDB --count 4",
        "haldb analyze ORDERDB --partition ORDER02 --key 00004999 --key 00009999",
        "haldb analyze ORDERDB --unload orders.unload --size-mb 512 --dbrc-out parts.dbrc",
      ),
    )
    .action(
      (
        db: string,
        { unload, dbrcOut, dbdSource, fileEncoding, decimal, ...flags }: AnalyzeFlags & FileOptions,
      ) =>
        context.withHome(async (home) => {
          const options = { ...(await partitionOptionsOf(flags)), commands: dbrcOut !== undefined };
          const result = await (unload === undefined
            ? home.analyzePartitions(db, options)
            : home.analyzeUnload(db, inputOf(unload), { ...options, fileEncoding, decimal }));
          await save(dbrcOut, result.commands.map((each) => `${each}\n`).join(""));
          await save(dbdSource, textOf(result.sources));
          const text = await describe(result);
          context.output.result(result, () => text);
          for (const warning of result.warnings) context.output.warn(warning);
          if (dbdSource === undefined || result.sources.length > 0) return;
          context.output.warn(`${db} is a HALDB already, so ${dbdSource} was not written`);
        }),
    );
};

const source: Register = (program, context) =>
  withDbdFlags(
    program
      .command("source")
      .summary("write DBD source, as it is or as a HALDB's")
      .description(
        "Regenerates a DBD's source from its definition. With --converted, it writes that of the " +
          "database and its secondary indexes as HALDBs.",
      )
      .argument("<DB>")
      .option(...AT_OPTION)
      .option("--out <FILE>", "write here instead of to standard output")
      .option("--converted", "as a HALDB (DBDSRCONLY)"),
  )
    .addHelpText(
      "after",
      examples("haldb source ORDERDB", "haldb source ORDERDB --converted --osam"),
    )
    .action((db: string, { converted, out, ...options }: SourceFlags) =>
      context.withHome(async (home) => {
        if (!converted && (options.osam || options.oneGroup || options.related)) {
          throw refusal("USAGE", "--osam, --one-group and --related need --converted; add it");
        }
        const result = converted
          ? await home.convertDbd(db, options)
          : { sources: [await home.dbdSource(db, options)], dropped: [], warnings: [] };
        const text = textOf(result.sources);
        await save(out, text);
        const names = result.sources.map((each) => each.db).join(", ");
        context.output.result(result, () => (out ? `Wrote ${names} to ${out}.` : text.trimEnd()));
        for (const warning of result.warnings) context.output.warn(warning);
      }),
    );

const psbs: Register = (program, context) =>
  program
    .command("psbs")
    .summary("list the PSBs that use a DBD")
    .description("Includes those that reach it by a logical DBD, a relationship or an index.")
    .argument("<DB>")
    .option(...AT_OPTION)
    .addHelpText("after", examples("haldb psbs ORDERDB"))
    .action((db: string, options: { at?: string }) =>
      context.withHome(async (home) => {
        const result = await home.psbsUsing(db, options);
        const rows = result.psbs.map(({ psb, through }) => [psb, through.join(", ")]);
        context.output.result(result, () =>
          rows.length > 0 ? table(["PSB", "Through"], rows) : `No PSB uses ${result.db}.`,
        );
      }),
    );

export const PLANNING: readonly Register[] = [analyze, source, psbs];
