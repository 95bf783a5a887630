import { ReconlogError } from "../../../events/errors.js";
import type { Home } from "../../api/home.js";
import type { ReloadResult } from "../../load/reload/options.js";
import { definitionsIn } from "../catalog.js";
import { type Outcome, type Program, program } from "../program.js";
import { subjectOf } from "../programs/subject.js";
import type { StepContext } from "../step-context.js";
import { explain, SEQERROR_IS_DUMMY, WARNINGS } from "./endings.js";
import { exitIn } from "./exit-module.js";
import { KEYWORDS, type Settings } from "./keywords.js";
import { countReport, partitionReport, storeReports } from "./reports.js";
import { readStatements, type Statement, settingsOf } from "./statements.js";

const exitOf = ({ inputExitName, exitName }: Settings) => inputExitName ?? exitName;
const isDummy = (step: StepContext, dd: string) => step.at.step.dds.has(dd) && !step.has(dd);

/** The DBD is the third positional parameter, which DFSRRC00 would have picked out. */
function databaseOf(step: StepContext): string {
  const [region, member, db = ""] = step.at.parm
    .toUpperCase()
    .split(",")
    .map((part) => part.trim());
  if (region === "ULU" && member === "DFSURGL0" && db) return db;
  if (member === undefined) return subjectOf(step, "DBD");
  throw step.refuse(
    "BAD_VALUE",
    `HPSRRC00 has PARM='${step.at.parm}'; give 'ULU,DFSURGL0,' and a DBD`,
  );
}

/** Leaves out the statements that are not for this database's organization. */
async function applicable(
  db: string,
  statements: readonly Statement[],
  step: StepContext,
  home: Home,
) {
  const access = (await definitionsIn(home)).databases[db]?.access;
  const kept = statements.filter(({ keyword, text }) => {
    const applies = !access || (KEYWORDS[keyword]?.only?.test(access) ?? true);
    step.say(applies ? text : `${text} is ignored, since ${db} is ${access}.`);
    return applies;
  });
  const settings = settingsOf(kept);
  if (settings.sortIndexed && access && !access.endsWith("HIDAM")) {
    const cause = `HPSR0125E SORTHIDAM is not for ${db}, which is ${access}; remove it`;
    throw step.refuse("CONFLICTING_KEYWORDS", cause, "FRRIN");
  }
  if (!settings.partition?.includes("*ALL")) return settings;
  const { partitions = [] } = await home.reconOf(db);
  return { ...settings, partition: partitions.map(({ name }) => name) };
}

async function ending(
  result: ReloadResult,
  settings: Settings,
  step: StepContext,
): Promise<Outcome> {
  const { conditions, warnings, setAside } = result;
  let [returnCode, reasons] = [0, 0];
  let reason: string | undefined;
  const warn = (text: string, bits = 0, code = 4) => {
    step.say(text);
    [returnCode, reasons] = [Math.max(returnCode, code), reasons | bits];
    reason ??= text;
  };
  for (const message of warnings) {
    const code = conditions.find((each) => each.message === message)?.code;
    const { id, reason: bits } = code ? WARNINGS[code] : { id: undefined, reason: 0 };
    const severity =
      code !== "EMPTY_INPUT" ? 4 : isDummy(step, "DFSUINPT") ? 0 : settings.emptyCode;
    if (code === "KEY_ERRORS" && setAside.length === 0) step.say(`HPSR0033I ${message}`);
    else if (severity) warn(`${id ? `HPSR${id}` : "Warning:"} ${message}`, bits, severity);
  }
  if (settings.keyErrors === "save") {
    const lines = () => setAside.map((segment) => Buffer.from(`${JSON.stringify(segment)}\n`));
    // The load stands by now, so a file that cannot be written is only a warning.
    const written = await step.write("SEQERROR", lines).catch((error) => {
      if (!(error instanceof ReconlogError)) throw error;
      warn(`Warning: ${error.message}`);
    });
    if (!written && setAside.length > 0)
      warn("Warning: SEQERROR did not keep the segments that were set aside", SEQERROR_IS_DUMMY);
  }
  const bits = reasons.toString(16).toUpperCase().padStart(4, "0");
  step.say(`HPSR0001I The highest return code is ${returnCode}, with reason ${bits}.`);
  return { code: returnCode > 0 ? 4 : 0, returnCode, reason, result };
}

const HPSRRC00 = program({
  name: "HPSRRC00",
  explain,
  async check(step) {
    const db = databaseOf(step);
    await step.willRead("DFSUINPT");
    const statements = await readStatements(step);
    const settings = settingsOf(statements);
    if (settings.keyErrors === "save") await step.willWrite("SEQERROR", { essential: true });
    const exit = exitOf(settings);
    if (exit && step.isBound(exit)) await step.willRead(exit);
    else if (exit) {
      const remedy = `bind its module with --dd ${exit}=PATH`;
      step.lacks(
        "UNBOUND_DD",
        `the exit ${exit} is code, which a job cannot bring; ${remedy}`,
        "FRRIN",
      );
    }
    return { db, statements };
  },
  async run({ db, statements }, step, home) {
    const settings = await applicable(db, statements, step, home);
    const { checkUpdates, unloadedAt, twinStatistics = false } = settings;
    const exit = exitOf(settings);
    if (checkUpdates && !unloadedAt)
      step.say(
        "HPSR3748I CHKUPDT is skipped with reason 04: the unload has no time; add UNLOADAT.",
      );
    // A blank line, since a file of no bytes is taken for a failed transfer.
    const input = step.has("DFSUINPT") ? step.input("DFSUINPT") : { name: "DUMMY", content: "\n" };
    const result = await home.reload(db, input, {
      ...settings,
      sort: settings.sortRandomized || settings.sortIndexed,
      unloadedAt: checkUpdates ? unloadedAt : undefined,
      exit: exit ? await exitIn(step.input(exit)) : undefined,
      onProgress: step.run.settings.onProgress,
    });
    const stores = settings.partitionStatistics || twinStatistics ? result.statistics : [];
    const reports = [
      ...countReport(result),
      ...partitionReport(result),
      ...stores.flatMap((store) => storeReports(store, twinStatistics)),
    ];
    for (const report of reports) step.say(`\n${report}`);
    step.say(`\nThe load of ${db} is job ${result.job}.`);
    for (const { ddn, dsn } of result.copies) step.say(`Copied ${ddn} to ${dsn}.`);
    for (const ddn of result.deferredIlds ?? []) step.say(`${ddn} needs recovery; run DFSPREC0.`);
    return ending(result, settings, step);
  },
});

export const RELOADING: readonly Program[] = [HPSRRC00];
