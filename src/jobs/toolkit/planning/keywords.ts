/** The keywords that ANALYZEPART, CONVERT and MAINTAIN share. */
import { required, type Values } from "../../../formats/control/grammar.js";
import {
  choice,
  dataSetName,
  integer,
  matching,
  name,
} from "../../../formats/control/parameters.js";
import { checkOptions, PATTERN } from "../../../haldb/planning/check-options.js";
import { keysIn } from "../../../haldb/planning/keys.js";
import {
  FIRST_SUFFIXES,
  type PartitionOptions,
  PREFIX_ENDINGS,
  RANGES,
} from "../../../haldb/planning/options.js";
import { nameOr, names, yesNo } from "../../keyword-values.js";
import type { StepContext } from "../../step-context.js";

const within = (option: keyof typeof RANGES) => integer(RANGES[option][0], RANGES[option][1]);
const pattern = matching(PATTERN, "up to eight of * and ., with one to six *");

/** Of all three commands. */
export const PARTITIONING = {
  DBD: required(name()),
  PARTNUM: within("count"),
  PARTSIZE: within("sizeMb"),
  KEYS: name(),
  PARTSEL: name(),
  KEYOFF: within("keyOffset"),
  KEYLEN: within("keyLength"),
  DBDPATT: pattern,
  CONST: name(),
  FIRSTPART: choice(...FIRST_SUFFIXES),
  DSNPREF: dataSetName(35),
  DSNDBD: choice(...PREFIX_ENDINGS),
  FBFF: within("freeBlockFrequency"),
  FSPF: within("freePercent"),
  RAPS: within("anchorsPerBlock"),
  RAAINCR: within("extraRootBlocks"),
  BYTELIM: within("byteLimit"),
  DBRCOUT: name(),
  INITPART: name(),
};

/** Of ANALYZEPART and CONVERT. */
export const CONVERTING = {
  INDPART: within("indexCount"),
  INDSIZE: within("indexSizeMb"),
  INDPRIM: yesNo,
  INDPATT: pattern,
  OSAM: yesNo,
  DSG1: yesNo,
  DBDSOURCE: name(),
  INITDB: name(),
};

/** Of ANALYZEPART and MAINTAIN. */
export const REPARTITIONING = {
  PARTITION: nameOr("*"),
  PARTLIST: names(99),
  KEYSORDR: yesNo,
};

export type Stated = Values<typeof PARTITIONING> &
  Partial<Values<typeof CONVERTING & typeof REPARTITIONING>>;

/** For a command's `check`. It reads the DDs that the keywords name, and declares the outputs. */
export async function partitionOptions(
  stated: Stated,
  step: StepContext,
): Promise<PartitionOptions> {
  if (stated.PARTITION && stated.PARTLIST) {
    const cause = "PARTITION and PARTLIST exclude each other; remove one";
    throw step.refuse("CONFLICTING_KEYWORDS", cause, "IHCSYSIN");
  }
  if (stated.KEYSORDR && (stated.PARTLIST || (stated.PARTITION ?? "*") !== "*")) {
    throw step.refuse("MISSING_COMPANION", "KEYSORDR needs PARTITION(*); give that", "IHCSYSIN");
  }
  for (const dd of [stated.DBRCOUT, stated.DBDSOURCE]) if (dd) await step.willWrite(dd);
  const keywordsIn = async (dd: string | undefined) =>
    dd &&
    (await step.cards(dd))
      .map(({ text }) => text.slice(0, 72).replace(/\s-\s*$/, ""))
      .join(" ")
      .trim();
  const options: PartitionOptions = {
    partitions: stated.PARTITION ? [stated.PARTITION] : stated.PARTLIST,
    count: stated.PARTNUM,
    sizeMb: stated.PARTSIZE,
    keys: stated.KEYS ? keysIn(await step.cards(stated.KEYS)) : undefined,
    orderNames: stated.KEYSORDR,
    selection: stated.PARTSEL,
    keyOffset: stated.KEYOFF,
    keyLength: stated.KEYLEN,
    indexCount: stated.INDPART,
    indexSizeMb: stated.INDSIZE,
    indexLikePrimary: stated.INDPRIM,
    namePattern: stated.DBDPATT,
    indexNamePattern: stated.INDPATT,
    nameConstant: stated.CONST,
    firstSuffix: stated.FIRSTPART,
    dsnPrefix: stated.DSNPREF,
    dsnEnding: stated.DSNDBD,
    freeBlockFrequency: stated.FBFF,
    freePercent: stated.FSPF,
    anchorsPerBlock: stated.RAPS,
    extraRootBlocks: stated.RAAINCR,
    byteLimit: stated.BYTELIM,
    osam: stated.OSAM,
    oneGroup: stated.DSG1,
    initPart: await keywordsIn(stated.INITPART),
    initDb: await keywordsIn(stated.INITDB),
  };
  checkOptions(options, (code, cause) => step.refuse(code, cause, "IHCSYSIN"));
  return options;
}

const asFile = (texts: readonly string[]) => () => texts.map((text) => Buffer.from(text));

/** For a command's `run`. Where nobody could read DBRCOUT or DBDSOURCE, the listing takes it. */
export async function writePlan(
  step: StepContext,
  { DBRCOUT, DBDSOURCE }: Pick<Stated, "DBRCOUT" | "DBDSOURCE">,
  { commands, sources }: { commands: readonly string[]; sources: readonly string[] },
): Promise<void> {
  const outputs = [
    [DBRCOUT, commands.map((command) => `${command}\n`)],
    [DBDSOURCE, sources],
  ] as const;
  for (const [dd, texts] of outputs) {
    if (!dd || texts.length === 0) continue;
    if (!(await step.write(dd, asFile(texts)))) step.say(`${dd}:\n${texts.join("")}`);
  }
}

export const REPORT_DD = "IHCLIST";

/** They go to the step's listing where their DD is no file. */
export async function writeReports(step: StepContext, reports: string): Promise<void> {
  if (!(await step.write(REPORT_DD, () => [Buffer.from(reports)]))) step.say(reports);
}
