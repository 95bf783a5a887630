import type { ReadOptions } from "../../../api/options.js";
import type { FileOptions } from "../../../formats/segments/source.js";
import { trialReport } from "../../../haldb/selection/trial-report.js";
import {
  AT_OPTION,
  ENCODING_OPTION,
  examples,
  inputOf,
  type Register,
  repeated,
  wholeNumber,
} from "../../context.js";
import { decimalOption, fileEncodingOption } from "../../file-options.js";
import { table } from "../../text.js";

const locate: Register = (program, context) =>
  program
    .command("locate")
    .summary("show the partition that each root key belongs in")
    .description("A key is its field's value, or X'hex'. One that no partition takes ends with 4.")
    .argument("<DB>")
    .argument("<KEY...>")
    .option(...AT_OPTION)
    .option(...ENCODING_OPTION)
    .addHelpText("after", examples("haldb locate ORDERDB 00042 00977"))
    .action(async (db: string, keys: string[], options: ReadOptions) => {
      const found = await context.withHome((home) => home.locateKeys(db, keys, options));
      const rows = found.map(({ partition, id }, at) => [
        keys[at] ?? "",
        partition ?? "-",
        id ?? "",
      ]);
      context.output.result({ keys: found }, () => table(["Key", "Partition", "Id"], rows, [2]));
      for (const key of keys.filter((_, at) => !found[at]?.partition))
        context.output.warn(`no partition takes the key ${key}`);
    });

const restrict: Register = (program, context) =>
  program
    .command("restrict")
    .summary("write the DFSHALDB statement for a range of root keys")
    .description("The statement confines a PCB to the partitions from LOW's to HIGH's.")
    .argument("<DB>")
    .argument("<LOW>")
    .argument("<HIGH>")
    .option("--pcb <N>", "the PCB's place among the database PCBs (default: 1)", wholeNumber(1))
    .option(...AT_OPTION)
    .option(...ENCODING_OPTION)
    .addHelpText("after", examples("haldb restrict ORDERDB 00100 00499 --pcb 2 > range.txt"))
    .action(async (db: string, low: string, high: string, options: ReadOptions) => {
      const result = await context.withHome((home) =>
        home.partitionRestriction(db, low, high, options),
      );
      context.output.result(result, () => result.statement);
      for (const warning of result.warnings) context.output.warn(warning);
    });

interface TrialFlags {
  readonly selection?: string;
  readonly key?: string[];
  readonly keyOffset?: number;
  readonly keyLength?: number;
  readonly count?: number;
}

const trySelectionExit: Register = (program, context) =>
  program
    .command("try-exit")
    .summary("show how a selection exit would divide an unload")
    .description("Counts the segments that each partition would get. It changes nothing.")
    .argument("<DB>")
    .argument("<UNLOAD>")
    .option("--selection <EXIT>", "a registered exit (PSNAME; default: IHCPSEL0)")
    .option("--key <KEY>", "a partition's string, as text or X'hex'; repeat it (KEYS)", repeated)
    .option("--key-offset <N>", "the bytes before IHCPSEL0's subkey (KEYOFF)", wholeNumber(0))
    .option("--key-length <N>", "the length of the subkey (KEYLEN)", wholeNumber(1))
    .option("--count <N>", "partitions, for an exit without strings (PARTNUM)", wholeNumber(1))
    .addOption(fileEncodingOption())
    .addOption(decimalOption())
    .addHelpText(
      "after",
      examples("haldb try-exit ORDERDB orders.unl --key-offset 4 --key-length 1 --key 4 --key 9"),
    )
    .action(
      async (
        db: string,
        unload: string,
        { fileEncoding, decimal, ...flags }: TrialFlags & FileOptions,
      ) => {
        const { selection: exit, key: keys, keyOffset: offset, keyLength: length } = flags;
        const options = { exit, keys, offset, length, partitionCount: flags.count };
        const trial = await context.withHome((home) =>
          home.trySelectionExit(db, inputOf(unload), { ...options, fileEncoding, decimal }),
        );
        context.output.result(trial, () => trialReport(trial));
        for (const warning of trial.warnings) context.output.warn(warning);
      },
    );

export const SELECTION: readonly Register[] = [locate, restrict, trySelectionExit];
