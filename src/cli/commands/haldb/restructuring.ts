import { type Command, Option } from "commander";
import type { RestructuringKind, RunOptions } from "../../../haldb/restructuring/options.js";
import {
  type Context,
  examples,
  interruptibly,
  type Register,
  wholeNumber,
} from "../../context.js";
import {
  describeRestructuring,
  describeRestructuringPreview,
} from "../../reports/restructuring.js";
import { tellingOfWaits, windowOf } from "../../takeover-window.js";
import {
  type PartitionFlags,
  partitionOptionsOf,
  withConvertingFlags,
  withPartitioningFlags,
  withRepartitioningFlags,
} from "./partition-flags.js";

interface Flags extends PartitionFlags, RunOptions {
  readonly dryRun?: boolean;
  readonly workload?: number;
  readonly seed?: number;
  readonly throttle?: number;
  readonly maxHold?: number;
  readonly copyName?: string;
  readonly duplicateName?: string;
  readonly logName?: string;
}

const METHODS = { convert: "convert", maintain: "maintain", undo: "undoConversion" } as const;

const withRunFlags = (command: Command) =>
  command
    .optionsGroup("The job:")
    .option("--dry-run", "only verify, and show the partitions and the DBRC commands")
    .addOption(
      new Option("--takeover <HOW>", "no: rehearse; delay: wait for reorg --restart").choices([
        "yes",
        "no",
        "delay",
      ]),
    )
    .option("--start", "allow a stopped database, and start it")
    .option("--leave-stopped", "leave it stopped after takeover")
    .option("--keep-old", "keep the old data sets among the copies, as NAME.S")
    .option("--no-copy", "take no image copies of the new data sets (ICOFF)")
    .option("--copy-name <TEMPLATE>", "such as 'IC.&DBD.&DDNAME.&GDG'")
    .option("--duplicate-name <TEMPLATE>", "also keep a duplicate of each copy");

const withOnlineFlags = (command: Command) =>
  withRunFlags(command)
    .optionsGroup("Online:")
    .option("--online", "let updates go on meanwhile (default: stop the database)")
    .option("--window <FROM-TO>", "when takeover may start: 17:00-17:15,nextday", windowOf)
    .addOption(
      new Option("--workload <N>", "make N updates meanwhile; takeover waits for them")
        .argParser(wholeNumber(0))
        .implies({ online: true }),
    )
    .option("--seed <S>", "the seed of those updates", wholeNumber(0))
    .option("--throttle <PERCENT>", "the share of its time that the job is idle", wholeNumber(0))
    .option("--max-hold <MS>", "the longest that Apply holds writers", wholeNumber(1))
    .option("--log-name <TEMPLATE>", "the name of the Apply log");

const action = (kind: RestructuringKind, context: Context) => async (db: string, flags: Flags) => {
  const { output } = context;
  const { dryRun, workload: updates, seed, throttle, maxHold, ...rest } = flags;
  const { copyName: copy, duplicateName: duplicate, logName: log, ...stated } = rest;
  const options = {
    ...(await partitionOptionsOf(stated)),
    ...{ throttlePercent: throttle, maxHoldMs: maxHold, names: { copy, duplicate, log } },
  };
  await context.withHome(async (home) => {
    if (dryRun) {
      const preview = await home.planRestructuring(db, { ...options, kind });
      for (const warning of preview.warnings) output.warn(warning);
      return output.result(preview, () => describeRestructuringPreview(preview));
    }
    const result = await interruptibly((signal) =>
      home[METHODS[kind]](db, {
        ...options,
        signal,
        onProgress: tellingOfWaits(output, flags.window),
        meanwhile: updates ? () => home.workload(db, { updates, seed }) : undefined,
      }),
    );
    for (const warning of result.warnings) output.warn(warning);
    output.result(result, () => describeRestructuring(result));
  });
};

const declare = (parent: Command, name: string, summary: string, ...samples: string[]) =>
  parent
    .command(name)
    .summary(summary)
    .description(`${summary.replace(/^./, (first) => first.toUpperCase())}.`)
    .argument("<DB>")
    .addHelpText("after", examples(...samples.map((each) => `haldb ${name} ORDERDB ${each}`)));

const convert: Register = (parent, context) => {
  const summary = "convert a database and its secondary indexes to HALDB";
  const command = declare(parent, "convert", summary, "--count 4 --dry-run", "--count 4 --online");
  withOnlineFlags(withConvertingFlags(withPartitioningFlags(command))).action(
    action("convert", context),
  );
};

const maintain: Register = (parent, context) => {
  const samples = ["--partition ORDERD1 --count 2 --online", "--count 1", "--add-empty"];
  const command = declare(parent, "maintain", "split, merge or add partitions", ...samples);
  withOnlineFlags(withRepartitioningFlags(withPartitioningFlags(command))).action(
    action("maintain", context),
  );
};

const undo: Register = (parent, context) => {
  const summary = "undo a conversion, and keep today's content";
  withRunFlags(declare(parent, "undo", summary, "--dry-run")).action(action("undo", context));
};

export const RESTRUCTURING: readonly Register[] = [convert, maintain, undo];
