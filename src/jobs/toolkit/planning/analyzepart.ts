import { basename } from "node:path";
import { isPartitioned } from "../../../../events/definitions.js";
import { chunksOf, nameOf } from "../../../api/input.js";
import { choice } from "../../../formats/control/parameters.js";
import type { DbdConversion } from "../../../haldb/planning/analyze.js";
import type { PartitionOptions } from "../../../haldb/planning/options.js";
import { planReports } from "../../../haldb/planning/report.js";
import { definitionsIn } from "../../catalog.js";
import { yesNo } from "../../keyword-values.js";
import type { StepContext } from "../../step-context.js";
import { toolkitCommand } from "../command.js";
import {
  CONVERTING,
  PARTITIONING,
  partitionOptions,
  REPARTITIONING,
  REPORT_DD,
  type Stated,
  writePlan,
  writeReports,
} from "./keywords.js";

const UNLOAD_DD = "DFSUINPT";

const textsOf = ({ sources }: DbdConversion) => sources.map(({ source }) => source);

/** The library has defaults for these; a deck must be one that the toolkit would take. */
function requireFor(
  isHaldb: boolean,
  stated: Stated,
  options: PartitionOptions,
  step: StepContext,
) {
  if (isHaldb && !options.partitions) {
    const cause = `${stated.DBD} is a HALDB, so ANALYZEPART needs PARTITION or PARTLIST; add one`;
    throw step.refuse("MISSING_KEYWORD", cause, "IHCSYSIN");
  }
  if (!isHaldb && stated.DBRCOUT && !stated.DSNPREF) {
    const cause = `${stated.DBD} is not a HALDB, so DBRCOUT needs DSNPREF; add it`;
    throw step.refuse("PREFIX_NEEDED", cause, "IHCSYSIN");
  }
}

/** Each data set of the concatenation has a header and a trailer of its own. */
const unloadsOf = (step: StepContext) => ({
  name: UNLOAD_DD,
  files: step
    .inputs(UNLOAD_DD)
    .map((each) => ({ name: basename(nameOf(each)), content: chunksOf(each) })),
});

export const ANALYZEPART = toolkitCommand({
  name: "ANALYZEPART",
  parameters: {
    ...{ ...PARTITIONING, ...CONVERTING, ...REPARTITIONING },
    INPUT: choice("UNLOAD"),
    DBDSRCONLY: yesNo,
  },
  accepted: "READINT SORTFSZ",
  ids: { PREFIX_NEEDED: "1188E" },
  async check(stated, step) {
    if (stated.DBDSRCONLY && !stated.DBDSOURCE) {
      throw step.refuse("MISSING_COMPANION", "DBDSRCONLY needs DBDSOURCE; add it", "IHCSYSIN");
    }
    if (stated.INPUT && !stated.DBDSRCONLY) await step.willRead(UNLOAD_DD);
    await step.willWrite(REPORT_DD);
    return { stated, options: await partitionOptions(stated, step) };
  },
  async run({ stated, options }, { step, home, messages }) {
    const { DBD: db, INPUT, DBRCOUT } = stated;
    const dbd = (await definitionsIn(home)).databases[db];
    const isHaldb = dbd !== undefined && isPartitioned(dbd);
    if (stated.DBDSRCONLY && !isHaldb) {
      const { osam, oneGroup } = options;
      const conversion = await home.convertDbd(db, { osam, oneGroup });
      await writePlan(step, stated, { commands: [], sources: textsOf(conversion) });
      messages.warn(conversion.warnings);
      return messages.ending(conversion);
    }
    if (dbd) requireFor(isHaldb, stated, options, step);
    const asked = { ...options, commands: DBRCOUT !== undefined };
    const analysis = await (INPUT
      ? home.analyzeUnload(db, unloadsOf(step), asked)
      : home.analyzePartitions(db, asked));
    const reports = planReports(analysis.databases, { fromUnload: INPUT !== undefined });
    await writeReports(step, reports);
    await writePlan(step, stated, { commands: analysis.commands, sources: textsOf(analysis) });
    messages.warn(analysis.warnings);
    return messages.ending(analysis);
  },
});
