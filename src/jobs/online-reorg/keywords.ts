/** Every HRFSYSIN keyword. This table drives the parser, and docs/jobs.md is held equal to it. */
import type { Parameter, Values } from "../../formats/control/grammar.js";
import { dataSetName, integer, matching, name } from "../../formats/control/parameters.js";
import {
  anything,
  copyDds,
  form,
  nameOr,
  names,
  pointerCheck,
  takeoverWindow,
  template,
  text,
  yesNo,
} from "../keyword-values.js";

export const COMMANDS = ["REORG", "UNLOAD", "IMAGECOPY"] as const;

export type Command = (typeof COMMANDS)[number];

export interface Keyword<T> extends Parameter<T> {
  readonly support: "implemented" | "no effect" | "refused";
  readonly commands: readonly Command[];
  /** What it does, why it does nothing, or what to do instead. */
  readonly note: string;
}

const row =
  (support: Keyword<unknown>["support"]) =>
  <T>(value: Parameter<T>, note: string, commands: readonly Command[] = ["REORG"]): Keyword<T> => ({
    ...value,
    ...{ support, commands, note },
  });

const [does, inert, refused] = [row("implemented"), row("no effect"), row("refused")];

/** Rows without effect that share a reason. */
const alike = (
  note: string,
  values: Record<string, Parameter<unknown>>,
  commands?: readonly Command[],
) =>
  Object.fromEntries(
    Object.entries(values).map(([keyword, value]) => [keyword, inert(value, note, commands)]),
  );

const unchecked = (keywords: string) =>
  Object.fromEntries(keywords.split(" ").map((keyword) => [keyword, anything]));

const IMPLEMENTED = {
  DBD: does(nameOr("&PARM"), "The database or index. `&PARM` takes it from PARM", COMMANDS),
  PARTITION: does(
    nameOr("*", "&PARM2"),
    "One partition, or `*` for all. `&PARM2` takes it from PARM",
    COMMANDS,
  ),
  PARTLIST: does(names(99), "Several partitions", COMMANDS),
  PARTNUM: does(integer(1, 1001), "That many partitions in key order, from PARTITION", COMMANDS),
  TAKEOVER: does(
    form("Y", "N", "DELAY", "BACKOUT"),
    "N rehearses, DELAY stops before takeover, BACKOUT clears a pending job",
  ),
  "TAKEOVER.WINDOW": does(
    takeoverWindow,
    "When takeover may start. WTOR waits for `reconlog jobs`",
  ),
  RESTART: does(
    form("N", "AUTO", "OVERRIDE"),
    "With a pending job: N refuses, AUTO finishes it, OVERRIDE starts afresh",
  ),
  DELETE: does(yesNo, "N keeps the old data sets among the copies, as NAME.S"),
  DBSTART: does(yesNo, "Y allows a stopped database, and starts it"),
  MONITOR: does(integer(0, 1440), "Minutes between lines of progress", COMMANDS),
  READON: does(yesNo, "Y sets read only in place of reorg intent"),
  READONLY: does(yesNo, "The same, where the target is an index"),
  INITIALIZE: does(form("N", "Y", "Y,NOAPPLY"), "Empties the database or the partitions"),
  PSINDEXBLD: does(yesNo, "Y also reorganizes a HALDB's PSINDEXes"),
  PTRCHECK: does(pointerCheck, "Y checks all pointers after takeover, those to relatives too"),
  NEWDBD: does(
    nameOr("*STAGING"),
    "The DD of the new DBD's source. `*STAGING` reads the DD STAGING",
  ),
  ONLINECHANGE: does(yesNo, "N leaves the database stopped after a new DBD"),
  DBDLIST: does(name(), "Writes the DBD's source to this DD, or to the listing"),
  DBALL: does(yesNo, "Y copies the whole logical group", ["IMAGECOPY"]),
  CONDREORG: does(
    form("N", "Y", "Y,REORGDIAG", "Y,DIAGONLY"),
    "Reorganizes if needed, always, or never, with a diagnosis",
  ),
  "CR.POLICYBY": does(
    form("DBTYPE", "DBDNAME", "NAME"),
    "How the policy is chosen. The DD POLICY holds your own",
  ),
  "CR.POLICYNM": does(text(20), "The policy's name"),
  "CR.DIAGDATAFROM": does(
    form("DBSENSOR", "REPOSITORY"),
    "Fresh statistics, or the last in the log",
  ),
  "CR.EVALINDEX": does(yesNo, "Y also judges the secondary indexes"),
  "CR.IC": does(form("COND", "ALWAYS"), "ALWAYS copies even where nothing is reorganized"),
  "CR.UNLOAD": does(form("COND", "ALWAYS"), "ALWAYS unloads even where nothing is reorganized"),
  "CR.PRINTRPRT": does(yesNo, "N leaves the diagnosis out of the listing"),
  ICDDN: does(copyDds, "Names each copy after the DSN of a DD"),
  ICDYN: does(yesNo, "Y names the other copies by ICHLQ, ICID, ICMID and ICTRLR"),
  ICNUM: does(integer(1, 2), "2 gives each copy a duplicate"),
  IC1DSN: does(template("DDNAME"), "The template of the copies' names"),
  IC2DSN: does(template("DDNAME"), "That of their duplicates"),
  ICHLQ: does(dataSetName(35), "The first qualifiers"),
  ICID: does(integer(1, 2), "1 adds IC1 or IC2"),
  ICMID: does(integer(1, 4), "Adds the DBD and DD names, the DBD's, the DD's, or neither"),
  ICTRLR: does(
    integer(1, 5),
    "Ends with a generation, a date and time in one of three orders, or nothing",
  ),
  ICEIN: does(name(), "The DD of a GLOBAL statement, whose ICHLQ starts the copies' names", [
    "REORG",
    "IMAGECOPY",
  ]),
  LOG1DSN: does(template(), "The template of the Apply log's name. IEFRDER comes first"),
};

export const KEYWORDS: Readonly<Record<string, Keyword<unknown>>> = {
  ...IMPLEMENTED,
  "RELOAD.USEREXIT": refused(
    anything,
    "change the data with `reconlog apply`, since a reorganization must keep it as it is",
  ),
  "RELOAD.FRSPC": refused(anything, "put FRSPC in a new DBD, or use CHANGE.PART"),
  ...alike("A home makes its own data sets", { SHADOW: form("A", "E", "R") }, COMMANDS),
  ...alike("A home makes its own data sets", {
    ...unchecked("DATACLAS MGMTCLAS STORCLAS KEYLABEL GDGMODEL ICVOLCT VOLALLO UNLUNIT"),
    ...{ LOGPRI: integer(0, 9999), LOGSEC: integer(0, 9999), UNLSPAC: integer(1, 3000) },
    ...unchecked("RELOAD.WF1HLQ RELOAD.WFPHLQ RELOAD.WF1UNIT RELOAD.WFPUNIT RELOAD.WF1SPACE"),
    ...unchecked("RELOAD.WFPSPACE RELOAD.WF1VOL RELOAD.WFPVOL RELOAD.WFPVOLCNT"),
  }),
  ...alike(
    "They name parts of a z/OS system",
    {
      ...{ IMSID: name(4), OPTID: name(4), DFSDF: name(3), DFDSS: yesNo, "DFDSS.FCTOXRCP": yesNo },
      ...unchecked("DFDSS.FASTREP DFDSS.FCTOPPRCP ITKBSERVER"),
    },
    COMMANDS,
  ),
  ...alike("They name parts of a z/OS system", { COMPAUTH: yesNo }, ["REORG", "UNLOAD"]),
  ...alike("They name parts of a z/OS system", {
    ...unchecked("ADXCFGRP ADDBGRP"),
    SASJOBPREF: name(6),
  }),
  ...alike("They tune z/OS utilities", {
    ...unchecked("SORTNUM SASMAX IDXBLD.MAXTASKS IDXBLD.SIDXBUF IDXBLD.SORTFSZ PRERES.AVGRLEN"),
    ...unchecked("PRERES.XAVGRLEN PRERES.FILSZ PRERES.XFILSZ PRERES.HPPRBH RELOAD.DBIOBUF"),
    ...unchecked("RELOAD.DBRLBUF RELOAD.HPIO RELOAD.OADSPR"),
  }),
  ...alike("The reload has one order and one way to place segments", {
    "RELOAD.SORT": yesNo,
    ...unchecked("RELOAD.SEARCH RELOAD.RAAFORMAT"),
  }),
  ...alike(
    "Relationships are kept whole, and resolved without work files",
    unchecked("PRERES.ALLOWLC PRERES.ALLOWLP PRERES.OPRTLC PRERES.OPRTLP PRERES.UPDLPC"),
  ),
  ...alike("Updates are captured from the one event log, whatever makes them", {
    ...{ FEOV: yesNo, TEMPRECOV: yesNo, LOGICALDBD: names(5), LOG2DSN: template() },
  }),
  ...alike("The new DBD always becomes the home's", { DBDCOPY: yesNo }),
  ...alike("All statistics are always taken, and kept in the log", {
    ...{
      "CR.SENSOR_HOME": yesNo,
      "CR.STORERPRT": yesNo,
      "CR.JOURNAL": yesNo,
      ITKBDATA: form("UTILHIST"),
    },
  }),
  ...alike("Every copy is real and uncompressed, and GENMAX limits their number", {
    ...{ "IC.COMP": yesNo, "IC.COMPRTN": name(), "IC.VIC": yesNo, "IC.VICDSN": text(80) },
    GDGLIMIT: matching(/^\d{1,3}$/, "a number of generations"),
  }),
};

export type Stated = Values<typeof IMPLEMENTED>;
