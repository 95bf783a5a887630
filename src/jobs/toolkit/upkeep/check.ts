import { type Parameter, required } from "../../../formats/control/grammar.js";
import { badValue, integer, name, wordsOf } from "../../../formats/control/parameters.js";
import { refusalAt } from "../../../formats/text/place.js";
import { checkReport, exceptionsOf } from "../../../haldb/upkeep/check-report.js";
import {
  type Levels,
  levelsFault,
  THRESHOLD_NAMES,
  type ThresholdName,
} from "../../../haldb/upkeep/thresholds.js";
import { yesNo } from "../../keyword-values.js";
import { toolkitCommand } from "../command.js";

const levels: Parameter<Levels> = {
  read(operand) {
    const given = wordsOf(operand).map(({ text }) => (/^\d*$/.test(text) ? Number(text) : -1));
    const wanted = levelsFault(operand.keyword as ThresholdName, given);
    if (wanted) throw badValue(operand, wanted);
    return given as [number, number];
  },
};

const THRESHOLDS = Object.fromEntries(THRESHOLD_NAMES.map((item) => [item, levels])) as Record<
  ThresholdName,
  typeof levels
>;

export const CHECK = toolkitCommand({
  name: "CHECK",
  parameters: {
    DBD: required(name()),
    VERIFYILK: yesNo,
    VERIFYILE: yesNo,
    KEYS: name(),
    MINROOT: integer(0, 2 ** 32 - 1),
    ...THRESHOLDS,
  },
  accepted: "EXTENT",
  async check({ DBD, VERIFYILK, VERIFYILE, KEYS, MINROOT, ...thresholds }, step, { place }) {
    if (thresholds["4GBWARN"] && thresholds["8GBWARN"]) {
      const cause = "4GBWARN and 8GBWARN exclude each other; remove one";
      throw refusalAt(place, "CONFLICTING_KEYWORDS", cause);
    }
    if (KEYS) await step.willWrite(KEYS, { essential: true });
    await step.willWrite("IHCLIST");
    const options = { thresholds, minRoots: MINROOT, verifyIlks: VERIFYILK, verifyIles: VERIFYILE };
    return { db: DBD, keys: KEYS, options };
  },
  async run({ db, keys, options }, { step, home, messages }) {
    const result = await home.checkHaldb(db, options);
    const { code, position, findings } = result;
    const report = `${checkReport(result)}\n`;
    if (!(await step.write("IHCLIST", () => [Buffer.from(report)]))) step.say(report);
    const exceptions = exceptionsOf(result);
    for (const exception of exceptions) step.say(exception);
    if (keys && code === 12) step.say(`Nothing was written to ${keys}, as a data set is damaged.`);
    else if (keys) await step.write(keys, () => home.extractRootKeys(db, { at: `@${position}` }));
    messages.say("1003I", `The highest return code is ${code}.`);
    const refusal = code >= 8 ? findings[0]?.code : undefined;
    return { code, returnCode: code, refusal, reason: exceptions[0], result };
  },
});
