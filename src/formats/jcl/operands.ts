/** The operands of a JCL statement: its symbols, its lists, and the keywords that it may have. */
import { LIMITS } from "../../../events/limits.js";
import { suggestion } from "../text/nearest.js";
import { type Place, refusalAt } from "../text/place.js";
import type { JclStatement } from "./statements.js";

export type Symbols = ReadonlyMap<string, string>;

export interface Operands {
  readonly positional: readonly string[];
  /** Values as written, with their quotes and brackets. */
  readonly keywords: ReadonlyMap<string, string>;
}

const words = (text: string) => text.trim().split(/\s+/);

/** `read` are those that reconlog acts on. The others matter only to z/OS. */
export const JCL_KEYWORDS = {
  JOB: {
    read: words("COND RESTART TYPRUN"),
    inert: words(`ADDRSPC BYTES CARDS CCSID CLASS DSENQSHR EMAIL GDGBIAS GROUP JESLOG JOBRC LINES
      MEMLIMIT MSGCLASS MSGLEVEL NOTIFY PAGES PASSWORD PERFORM PRTY RD REGION REGIONX SCHENV
      SECLABEL SYSAFF SYSTEM TIME UJOBCORR USER`),
  },
  EXEC: {
    read: words("PGM PROC PARM COND"),
    inert: words(
      "ACCT ADDRSPC CCSID DPRTY DYNAMNBR MEMLIMIT PERFORM RD REGION REGIONX RLSTMOUT TIME",
    ),
  },
  DD: {
    read: words("DSN DSNAME DISP DDNAME DLM PATH SYMBOLS SYSOUT"),
    inert:
      words(`ACCODE AMP AVGREC BLKSIZE BLKSZLIM BUFNO BURST CCSID CHARS CHKPT COPIES DATACLAS DCB
      DEST DSID DSKEYLBL DSNTYPE DSORG EATTR EXPDT FCB FILEDATA FLASH FREE FREEVOL GDGORDER HOLD
      KEYLEN KEYOFF LABEL LGSTREAM LIKE LRECL MAXGENS MGMTCLAS MODIFY OUTLIM OUTPUT PATHDISP PATHMODE
      PATHOPTS PROTECT RECFM RECORG REFDD RETPD RLS ROACCESS SECMODEL SEGMENT SPACE SPIN STORCLAS
      SUBSYS SYMLIST TERM UCS UNIT VOL VOLUME`),
  },
};

/** An undefined symbol stays, since `&NAME` may also be a temporary data set. */
export function substitute(text: string, symbols: Symbols, place: Place): string {
  let length = text.length;
  return text.replace(/&&|&([A-Z@#$][A-Z0-9@#$]*)\.?/gi, (whole, name?: string) => {
    const value = symbols.get(name?.toUpperCase() ?? "") ?? whole;
    length += value.length - whole.length;
    if (length <= LIMITS.jclStatementCharacters) return value;
    const cause = `symbols make this longer than ${LIMITS.jclStatementCharacters} characters`;
    throw refusalAt(place, "BAD_JCL", `${cause}; is one set from itself?`);
  });
}

export const unquote = (value: string): string =>
  /^'.*'$/s.test(value) ? value.slice(1, -1).replaceAll("''", "'") : value;

/** Splits at the commas that no bracket or quote encloses. */
export function splitList(text: string, place: Place): string[] {
  const items = [""];
  let [depth, quoted] = [0, false];
  for (const character of text) {
    if (character === "'") quoted = !quoted;
    if (!quoted) depth += Number(character === "(") - Number(character === ")");
    if (depth < 0) break;
    if (character === "," && !quoted && depth === 0) items.push("");
    else items[items.length - 1] += character;
  }
  if (depth === 0) return items;
  throw refusalAt(place, "BAD_JCL", `the brackets in ${text} do not pair up; correct them`);
}

/** The items of `(a,b)`, or the one of `a`. */
export const sublist = (value: string, place: Place): string[] =>
  splitList(value.replace(/^\((.*)\)$/s, "$1"), place);

export function readOperands({ operands, place }: JclStatement, symbols: Symbols): Operands {
  const positional: string[] = [];
  const keywords = new Map<string, string>();
  for (const item of operands ? splitList(substitute(operands, symbols, place), place) : []) {
    const [, name, value = ""] = /^([\w@#$.]+)=(.*)$/s.exec(item) ?? [];
    const keyword = name?.toUpperCase();
    if (keyword && keywords.has(keyword)) {
      throw refusalAt(place, "DUPLICATE_KEYWORD", `${keyword} is given twice; remove one`);
    }
    if (keyword) keywords.set(keyword, value);
    else positional.push(item);
  }
  return { positional, keywords };
}

/** Refuses a keyword that JCL lacks, and gives those that have no effect here. */
export function inertKeywords(
  operation: keyof typeof JCL_KEYWORDS,
  keywords: Iterable<string>,
  place: Place,
): string[] {
  const { read, inert } = JCL_KEYWORDS[operation];
  return [...keywords].filter((keyword) => {
    if (inert.includes(keyword) || read.includes(keyword)) return inert.includes(keyword);
    const cause = `${operation} has no keyword ${keyword}`;
    throw refusalAt(
      place,
      "UNKNOWN_KEYWORD",
      `${cause}; ${suggestion(keyword, [...read, ...inert])}`,
    );
  });
}
