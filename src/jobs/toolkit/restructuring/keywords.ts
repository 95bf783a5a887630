/** The keywords of CONVERT and MAINTAIN that say how the job runs. */
import type { Values } from "../../../formats/control/grammar.js";
import { dataSetName, integer, name } from "../../../formats/control/parameters.js";
import type { RunOptions } from "../../../haldb/restructuring/options.js";
import { form, pointerCheck, takeoverWindow, template, yesNo } from "../../keyword-values.js";
import type { StepContext } from "../../step-context.js";

export const RUNNING = {
  ONLINE: yesNo,
  TAKEOVER: form("Y", "N", "DELAY", "BACKOUT"),
  "TAKEOVER.WINDOW": takeoverWindow,
  "TAKEOVER.FILE": name(),
  RESTART: form("N", "AUTO", "OVERRIDE"),
  DELETE: yesNo,
  PTRCHECK: pointerCheck,
  ICOFF: yesNo,
  ICNUM: integer(1, 2),
  ICHLQ: dataSetName(35),
  ICID: form("1", "2", "Y", "N"),
  ICMID: integer(1, 4),
  ICTRLR: integer(1, 6),
  IC1DSN: template("DDNAME"),
  IC2DSN: template("DDNAME"),
  LOG1DSN: template(),
};

/** They allocate or tune z/OS data sets, or choose among ways of doing what has one way here. */
export const NO_EFFECT =
  `DATACLAS STORCLAS MGMTCLAS KEYLABEL VOLALLO VOLALLOL VOLALLOX UNLSPAC UNLUNIT
  ICVOLCT GDGLIMIT IC.COMP IC.COMPRTN IC.VIC IC.VICDSN SORTFSZ OVFLINCR FEOV OPTID LOG2DSN LOGPRI
  LOGSEC RELOAD.DBIOBUF RELOAD.DBRLBUF RELOAD.HPIO RELOAD.OADSPR RELOAD.FRSPC RELOAD.SEARCH
  RELOAD.SORT RELOAD.SORTHIDAM RELOAD.RAAFORMAT`.replace(/\s+/g, " ");

export type Running = Values<typeof RUNNING> & { readonly DSNPREF?: string };

const TAKEOVERS = { Y: "yes", BACKOUT: "yes", N: "no", DELAY: "delay" } as const;
const MIDDLES = ["&DBD.&DDNAME", "&DBD", "&DDNAME", ""];
const TRAILERS = ["&GDG", "&DATE5.&TIME1", "&DATE4.&TIME1", "&DATE3.&TIME1", "", "&DATE6.&TIME1"];

function composed(stated: Running, copy: number): string | undefined {
  const { ICHLQ = stated.DSNPREF, ICID = "1", ICMID = 3, ICTRLR = 2 } = stated;
  const numbered = ICID === "1" || ICID === "Y" || copy === 2;
  const parts = [ICHLQ, numbered && `IC${copy}`, MIDDLES[ICMID - 1], TRAILERS[ICTRLR - 1]];
  return ICHLQ && parts.filter(Boolean).join(".");
}

export function runOptions(stated: Running, step: StepContext): RunOptions {
  const { ONLINE: online = false, "TAKEOVER.WINDOW": window } = stated;
  const takeover = TAKEOVERS[stated.TAKEOVER ?? "Y"];
  const duplicate = stated.ICNUM === 2 ? (stated.IC2DSN ?? composed(stated, 2)) : undefined;
  if (stated.ICNUM === 2 && !duplicate) {
    const cause = "ICNUM(2) needs a name for the duplicates; add IC2DSN or ICHLQ";
    throw step.refuse("MISSING_COMPANION", cause, "IHCSYSIN");
  }
  if (window && takeover !== "yes") step.run.inert.add("TAKEOVER.WINDOW");
  const [log] = step.names("IEFRDER");
  return {
    ...{ online, takeover, copy: online || !stated.ICOFF, keepOld: stated.DELETE === false },
    window:
      window && takeover === "yes"
        ? { ...window, begin: window.begin ?? new Date().toTimeString().slice(0, 5) }
        : undefined,
    names: {
      copy: stated.IC1DSN ?? composed(stated, 1),
      duplicate,
      log: log ? `${log.dsn}${log.member ? ".&GDG" : ""}` : stated.LOG1DSN,
      jobName: step.at.job.name || undefined,
    },
  };
}
