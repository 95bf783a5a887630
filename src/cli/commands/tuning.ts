import { InvalidArgumentError } from "commander";
import type { FileOptions } from "../../formats/segments/source.js";
import type { ResetBitmapsOptions } from "../../tuning/reset-bitmaps.js";
import type { Threshold } from "../../tuning/thresholds.js";
import type { TuneResult, TuningTrial } from "../../tuning/tune.js";
import { AT_OPTION, type Declare, examples, inputOf } from "../context.js";
import { decimalOption, fileEncodingOption } from "../file-options.js";
import { partitionOption } from "../partition-option.js";
import { paragraphs, plural, table } from "../text.js";

function numbers(text: string, earlier: number[] = []): number[] {
  if (/^\d+(,\d+)*$/.test(text)) return [...earlier, ...text.split(",").map(Number)];
  throw new InvalidArgumentError("Give whole numbers with commas between them.");
}

const thresholds = (text: string): Threshold[] =>
  text.split(",").map((value) => {
    if (value === "longest" || value === "keep") return value;
    if (/^\d+$/.test(value)) return Number(value);
    throw new InvalidArgumentError('Give bytes, "longest" or "keep" for each data set group.');
  });

interface TuneFlags extends FileOptions {
  raps?: number[];
  blocks?: number[];
  byteLimit?: number[];
  freePercent?: number[];
  blockSize?: number[];
  partition?: string[];
  at?: string;
}

const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

const rowOf = ({ parameters, ...trial }: TuningTrial) => [
  parameters.anchorsPerBlock,
  parameters.blocks,
  parameters.byteLimit || "none",
  parameters.blockSizeBytes,
  parameters.freePercent,
  percent(trial.homeShare),
  percent(trial.synonyms / trial.records),
  trial.readsPerRecord.toFixed(2),
  Math.ceil(trial.bytes / 1024),
  [trial.defined && "defined", trial.recommended && "recommended"].filter(Boolean).join(", "),
];

const TRIAL_HEAD = "RAPs,Blocks,Byte limit,Block size,Free %,At home,Synonyms,Reads,KB,".split(",");

function describeTrials({ name, trials }: TuneResult["stores"][number]): string {
  const advised = trials.find(({ recommended }) => recommended);
  if (!advised) return `${name} has ${trials.length ? "no records" : "no trial that fits"}.`;
  const { anchorsPerBlock, blocks, byteLimit, blockSizeBytes, freePercent } = advised.parameters;
  return paragraphs(
    `${name}: ${plural(advised.records, "record")}`,
    table(TRIAL_HEAD, trials.map(rowOf), [2, 5, 6, 7]),
    advised.defined
      ? "Keep the defined parameters."
      : `Recommended: ${plural(anchorsPerBlock, "RAP")} in each of ${plural(blocks, "block")} of ` +
          `${blockSizeBytes} bytes, ${byteLimit ? `byte limit ${byteLimit}` : "no byte limit"}, ${freePercent}% free.`,
  );
}

export const tune: Declare = (command, context) =>
  command
    .description(
      "Predicts a load of an HDAM or PHDAM database under every combination of the values given, " +
        "or under some that suit the data. It changes nothing.",
    )
    .argument("<DB>")
    .argument("[FILE]", "an unload to use in place of the database's records")
    .option("--raps <N,...>", "root anchor points in a block", numbers)
    .option("--blocks <N,...>", "blocks in the root addressable area", numbers)
    .option("--byte-limit <N,...>", "bytes of a record in that area; 0 for no limit", numbers)
    .option("--free-percent <N,...>", "free space in each block", numbers)
    .option("--block-size <N,...>", "of the first data set group", numbers)
    .addOption(partitionOption("only these (default: each)"))
    .option(...AT_OPTION)
    .addOption(fileEncodingOption())
    .addOption(decimalOption())
    .addHelpText(
      "after",
      examples("tune ORDERDB", "tune ORDERDB orders.unload --raps 2,8 --blocks 5000,8000"),
    )
    .action(async (db: string, file: string | undefined, flags: TuneFlags) => {
      const { raps, blockSize, fileEncoding, decimal, ...rest } = flags;
      const options = { ...rest, anchorsPerBlock: raps, blockSizeBytes: blockSize };
      const result = await context.withHome(async (home) => {
        if (file === undefined) return home.tune(db, options);
        // A stated moment is read here, and not by a server that holds the home.
        const at = flags.at ?? `@${(await home.recon()).position}`;
        return home.tuneUnload(db, inputOf(file), { ...options, at, fileEncoding, decimal });
      });
      for (const warning of result.warnings) context.output.warn(warning);
      context.output.result(result, () => paragraphs(...result.stores.map(describeTrials)));
    });

export const resetBitmaps: Declare = (command, context) =>
  command
    .description(
      "Below the longest segment, a threshold lets inserts find smaller gaps. It lasts until the " +
        "next load or reorganization. Takes the image copy that recovery then needs.",
    )
    .argument("<DB>")
    .argument("<THRESHOLDS>", 'bytes, "longest" or "keep" for each data set group', thresholds)
    .addOption(partitionOption("only these (default: all)"))
    .option("--dry-run", "count the bits that would change")
    .option("--no-copy", "take no image copy; updates are refused until there is one")
    .addHelpText(
      "after",
      examples("reset-bitmaps ORDERDB 64", "reset-bitmaps ORDERDB keep,longest"),
    )
    .action(async (db: string, values: Threshold[], flags: ResetBitmapsOptions) => {
      const result = await context.withHome((home) => home.resetBitmaps(db, values, flags));
      for (const warning of result.warnings) context.output.warn(warning);
      const rows = result.dataSets.map((each) => [
        each.dataSet,
        each.longestSegmentBytes,
        each.previousThresholdBytes,
        each.thresholdBytes,
        each.added,
        each.removed,
        each.unchanged,
      ]);
      context.output.result(result, () =>
        paragraphs(
          result.job
            ? `Reset the bitmaps of ${db.toUpperCase()} at @${result.position} (job ${result.job}).`
            : "Nothing was changed.",
          table(["Data set", "Longest", "Was", "Threshold", "Set", "Cleared", "Unchanged"], rows),
          result.copies.length > 0 &&
            table(
              ["DD name", "Image copy"],
              result.copies.map(({ ddn, dsn }) => [ddn, dsn]),
            ),
        ),
      );
    });
