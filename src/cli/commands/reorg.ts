import { type Command, Option } from "commander";
import type { Home } from "../../api/home.js";
import type { DiagnosisOptions, ReorganizationOptions } from "../../api/methods/reorganizing.js";
import { DEFAULT_POLICY } from "../../reorg/conditional/default-policy.js";
import {
  type Declare,
  examples,
  inputOf,
  interruptibly,
  repeated,
  wholeNumber,
} from "../context.js";
import type { Output } from "../output.js";
import { describePreview, describeReorganization, describeRestart } from "../reports/reorg.js";
import { tellingOfWaits, windowOf } from "../takeover-window.js";
import { paragraphs } from "../text.js";

interface Flags extends Omit<ReorganizationOptions, "newDbd">, Omit<DiagnosisOptions, "policy"> {
  ifNeeded?: boolean;
  always?: boolean;
  diagnose?: boolean;
  policy?: string;
  printPolicy?: boolean;
  at?: string;
  workload?: number;
  seed?: number;
  restart?: boolean;
  backout?: boolean;
  dryRun?: boolean;
  initialize?: boolean;
  pointerCheck?: boolean;
  newDbd?: string[];
  copyName?: string;
  duplicateName?: string;
  logName?: string;
  throttle?: number;
  maxHold?: number;
  monitor?: number;
}

const POLICY_FLAGS = ["policy", "policyName", "policyBy", "statistics", "evaluateIndexes"];
const MODES = ["ifNeeded", "always", "diagnose"];
/** The flags that shape a new run. Whatever starts none refuses them, rather than ignore them. */
const SHAPING = [
  ...["workload", "takeover", "window", "newDbd", "dryRun", "rebuildIndexes", "readOnly", "start"],
  ...["copyName", "duplicateName", "logName", "keepOld", "pointerCheck"],
];
const STARTING = [...SHAPING, ...MODES, "partition", "partitionCount", "initialize"];

const declare = (command: Command) =>
  command
    .description(
      "Builds shadow data sets while updates go on, applies the updates that were captured " +
        "meanwhile, compares the shadow with the original, and takes over. Ctrl-C cancels it.",
    )
    .argument("[DB]")
    .optionsGroup("What:")
    .option("--partition <P>", "a partition of a HALDB; repeat it for several", repeated)
    .option("--partition-count <N>", "N partitions in key order, from that one", wholeNumber(1))
    .option("--rebuild-indexes", "also reorganize a HALDB's PSINDEXes, and heal their pointers")
    .option("--new-dbd <FILE>", "the DBD from takeover on; repeat it for new indexes", repeated)
    .option("--no-online-change", "leave the database stopped after a new DBD")
    .addOption(new Option("--initialize", "empty it instead").conflicts([...SHAPING, ...MODES]))
    .option("--dry-run", "only verify, and show what would be made")
    .optionsGroup("By policy:")
    .addOption(
      new Option("--if-needed", "reorganize only what is over a limit").conflicts([
        "always",
        "dryRun",
      ]),
    )
    .addOption(
      new Option("--always", "reorganize, and report before and after").conflicts("dryRun"),
    )
    .addOption(
      new Option("--diagnose", "only report").conflicts([...SHAPING, "ifNeeded", "always"]),
    )
    .option("--policy <FILE>", "policies in YAML, which come before the default ones")
    .option("--policy-name <NAME>", "the policy to use")
    .addOption(
      new Option("--policy-by <WHAT>", "how to choose it").choices(["type", "database", "name"]),
    )
    .addOption(
      new Option("--statistics <WHICH>", "stored: the last in the log").choices([
        "fresh",
        "stored",
      ]),
    )
    .option("--evaluate-indexes", "judge the secondary indexes too")
    .option("--at <WHEN>", "diagnose it as it was at this moment, and log nothing")
    .option("--print-policy", "print the default policies, to start a file from")
    .optionsGroup("Takeover:")
    .addOption(
      new Option(
        "--takeover <HOW>",
        "no: rehearse; delay: stop the database, for --restart",
      ).choices(["yes", "no", "delay"]),
    )
    .option("--window <FROM-TO>", "when it may start, in local time: 17:00-17:15,nextday", windowOf)
    .option("--start", "allow a stopped database, and start it")
    .addOption(
      new Option("--restart", "finish or clear an interrupted or delayed run").conflicts(STARTING),
    )
    .addOption(
      new Option("--backout", "clear such a run, even if it could be finished").conflicts([
        ...STARTING,
        "restart",
      ]),
    )
    .optionsGroup("Other programs:")
    .option("--workload <N>", "make N updates meanwhile; takeover waits for them", wholeNumber(0))
    .option("--seed <S>", "the seed of those updates", wholeNumber(0))
    .addOption(
      new Option("--read-only", "refuse updates, unless they had begun").conflicts("workload"),
    )
    .option(
      "--throttle <PERCENT>",
      "the share of its time that the job spends idle",
      wholeNumber(0),
    )
    .option(
      "--max-hold <MS>",
      "the longest that Apply holds writers (default: 250)",
      wholeNumber(1),
    )
    .addOption(
      new Option("--when-behind <DO>", "if writers outrun Apply").choices(["throttle", "give-up"]),
    )
    .optionsGroup("Output:")
    .option("--copy-name <TEMPLATE>", "such as 'IC.&DBD.&DDNAME.&DATE5.&TIME1'")
    .option("--duplicate-name <TEMPLATE>", "also keep a duplicate of each copy")
    .option("--log-name <TEMPLATE>", "the name of the Apply log")
    .option("--keep-old", "keep the old data sets among the copies, as NAME.S")
    .option("--pointer-check", "afterwards, check the pointers to related databases too")
    .option("--monitor <SECONDS>", "print a line of progress this often", wholeNumber(1))
    .addHelpText(
      "after",
      examples(
        "reorg ORDERDB --workload 5000",
        "reorg ORDERDB --partition ORDER02 --window 02:00-02:30,nextday",
        "reorg ORDERDB --if-needed --policy policy.yaml",
        "reorg ORDERDB --new-dbd orders-v2.dbd --dry-run",
      ),
    );

export const reorg: Declare = (command, context) =>
  declare(command).action(async (db: string | undefined, flags: Flags, command: Command) => {
    const { output } = context;
    if (flags.printPolicy) {
      return output.result({ policy: DEFAULT_POLICY }, () => DEFAULT_POLICY.trimEnd());
    }
    if (db === undefined) return command.error("missing required argument 'DB'");
    if (!modeOf(flags) && POLICY_FLAGS.some((flag) => flag in flags)) {
      return command.error("a policy and statistics need --if-needed, --always or --diagnose");
    }
    if (flags.at && !flags.diagnose) return command.error("--at needs --diagnose");
    await context.withHome((home) =>
      interruptibly((signal) => run(home, db.toUpperCase(), flags, output, signal)),
    );
  });

const modeOf = ({ ifNeeded, always, diagnose }: Flags) =>
  ifNeeded ? "if-needed" : always ? "always" : diagnose ? "diagnose" : undefined;

async function run(home: Home, db: string, flags: Flags, output: Output, signal: AbortSignal) {
  const { partition, partitionCount, workload: updates, seed, monitor } = flags;
  const { takeover, window, readOnly, start, keepOld, rebuildIndexes, onlineChange } = flags;
  const { policy, policyName, policyBy, statistics, evaluateIndexes } = flags;
  const onProgress = tellingOfWaits(output, window, monitor ? output.monitor(monitor) : undefined);
  const { throttle: throttlePercent, maxHold: maxHoldMs, whenBehind } = flags;
  const conduct = { throttlePercent, maxHoldMs, whenBehind, signal, onProgress };
  const options = {
    ...conduct,
    ...{ partition, partitionCount, takeover, window, readOnly, start, keepOld, rebuildIndexes },
    names: { copy: flags.copyName, duplicate: flags.duplicateName, log: flags.logName },
    newDbd: flags.newDbd?.map(inputOf),
    onlineChange,
    meanwhile: updates ? () => home.workload(db, { updates, seed }) : undefined,
  };
  const judging = {
    policy: policy === undefined ? undefined : inputOf(policy),
    ...{ policyName, policyBy, statistics, evaluateIndexes },
  };
  const show = <T extends { warnings: readonly string[] }>(result: T, forPeople: () => string) => {
    for (const warning of result.warnings) output.warn(warning);
    output.result(result, forPeople);
  };
  const checked = async () => {
    const check = flags.pointerCheck ? await home.check(db, { onProgress }) : undefined;
    if (check && !check.ok) output.raise(12);
    return check;
  };

  if (flags.dryRun) {
    const preview = await home.planReorganization(db, options);
    return output.result(preview, () => describePreview(preview));
  }
  if (flags.restart || flags.backout) {
    const result = await home.restartReorganization(db, { ...conduct, backOut: flags.backout });
    return show(result, () => describeRestart(result));
  }
  if (flags.initialize) {
    const result = await home.initialize(db, { partition, partitionCount, onProgress });
    const what = result.stores.join(", ");
    return show(result, () => `Emptied ${what} at @${result.position} (job ${result.job}).`);
  }
  const mode = modeOf(flags);
  if (mode === "diagnose") {
    const asked = { ...judging, partition, partitionCount, onProgress, at: flags.at };
    const { report, ...before } = await home.diagnose(db, asked);
    const { position, warnings } = before;
    const result = { mode, position, reorganized: false, diagnosis: { before }, report, warnings };
    return show(result, () => report);
  }
  if (mode) {
    const { reorganization, before, after, ...rest } = await home.reorganizeConditionally(db, {
      ...options,
      ...judging,
      mode,
    });
    const check = await checked();
    return show({ ...reorganization, ...rest, diagnosis: { before, after }, check }, () =>
      paragraphs(rest.report, reorganization && describeReorganization(db, reorganization, check)),
    );
  }
  const result = await home.reorganize(db, options);
  const check = await checked();
  show({ ...result, check }, () => describeReorganization(db, result, check));
}
