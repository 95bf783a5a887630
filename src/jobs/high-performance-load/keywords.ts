/** The keywords of FRRIN. Each row reads a value, and gives nothing for one that it does not allow. */
import { RANGES, type ReloadOptions } from "../../load/reload/options.js";

/** What the statements ask for: the options of `reload`, and what only a job has. */
export interface Settings extends ReloadOptions {
  readonly sortRandomized?: boolean;
  readonly sortIndexed?: boolean;
  readonly checkUpdates?: boolean;
  /** The return code of an input without segments. */
  readonly emptyCode?: number;
  readonly exitName?: string;
  readonly inputExitName?: string;
  readonly partitionStatistics?: boolean;
  readonly twinStatistics?: boolean;
}

interface Keyword {
  readonly expected: string;
  /** The access methods that it is for, unless all. */
  readonly only?: RegExp;
  read(value: string, before: Settings): Settings | undefined;
}

const [RANDOMIZED, HD, HALDB] = [/^P?HDAM$/, /^P?HI?DAM$/, /^PHI?DAM$/];
const NAME = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/;

function within(text: string | undefined, [least, most]: readonly [number, number]) {
  const value = /^[-+]?\d+$/.test(text ?? "") ? Number(text) + 0 : Number.NaN;
  return value >= least && value <= most ? value : undefined;
}

const choice = (choices: Readonly<Record<string, Settings>>, only?: RegExp): Keyword => ({
  expected: Object.keys(choices).join(" or "),
  only,
  read: (value) => choices[value.replace(/^Y\b/, "YES").replace(/^N$/, "NO")],
});

const yesNo = (option: keyof Settings, only?: RegExp) =>
  choice({ YES: { [option]: true }, NO: { [option]: false } }, only);

export const DEFAULTS: Settings = {
  missingTrailer: "warn",
  initialize: "none",
  emptyCode: 4,
  pad: 0,
  partitionStatistics: true,
};

export const KEYWORDS: Readonly<Record<string, Keyword>> = {
  BMSETDSG: {
    expected: "* or 3 to 32000, or up to 10 of those in parentheses",
    only: HD,
    read(value) {
      const sizes = value
        .split(",")
        .map((size) => (size === "*" || size === "" ? 0 : within(size, RANGES.bitmapThresholds)));
      const isSound = sizes.length <= 10 && sizes.every((size) => size !== undefined);
      return isSound ? { bitmapThresholds: sizes as number[] } : undefined;
    },
  },
  BYTELIMIT: {
    expected: "DBD, NOLIMIT or 1 to 16777215",
    only: RANDOMIZED,
    read(value) {
      const byteLimit = value === "NOLIMIT" ? 0 : within(value, [1, RANGES.byteLimit[1]]);
      return value === "DBD" || byteLimit !== undefined ? { byteLimit } : undefined;
    },
  },
  CHKEMPTYUL: choice({
    YES: { emptyCode: 4 },
    "YES,WARN": { emptyCode: 4 },
    ...Object.fromEntries([1, 2, 3, 4].map((code) => [`YES,WARN,${code}`, { emptyCode: code }])),
    NO: { emptyCode: 0 },
  }),
  CHKTRAIL: choice({
    YES: { missingTrailer: "warn" },
    "YES,WARN": { missingTrailer: "warn" },
    "YES,ERROR": { missingTrailer: "refuse" },
    NO: { missingTrailer: "ignore" },
  }),
  CHKUPDT: choice({
    YES: { checkUpdates: true, laterUpdates: "refuse" },
    "YES,ABEND": { checkUpdates: true, laterUpdates: "refuse" },
    "YES,WARN": { checkUpdates: true, laterUpdates: "warn" },
    NO: { checkUpdates: false },
  }),
  COMPRESS: { ...choice({ YES: {} }), expected: "YES, since the input is never compressed here" },
  DELOLPART: { ...choice({ NO: {} }), expected: "NO, and split the unload instead" },
  FRSPC: yesNo("freeSpace", HD),
  ILDSBLD: choice(
    {
      ...Object.fromEntries(
        ["YES", "YES,COND", "YES,DSPR", "YES,INITONLY", "C"].map((built) => [
          built,
          { deferIlds: false },
        ]),
      ),
      NO: { deferIlds: true },
    },
    HALDB,
  ),
  INPUT: {
    expected: "DFSUINPT, and perhaps an exit's name",
    read(value) {
      const [whole, inputExitName] = /^DFSUINPT(?:,([^,]+)(?:,L)?)?$/.exec(value) ?? [];
      return whole && NAME.test(inputExitName ?? "A") ? { inputExitName } : undefined;
    },
  },
  LPART: {
    expected: "*ALL, a partition, a list of them, or one and a count",
    only: HALDB,
    read(value, { partition = [], partitionCount: counted }) {
      if (counted || partition.includes("*ALL")) return undefined;
      const names = value.split(",");
      const partitionCount = names.length === 2 ? within(names[1], [1, 1001]) : undefined;
      if (partitionCount || value === "*ALL")
        return partition.length > 0 ? undefined : { partition: names.slice(0, 1), partitionCount };
      const all = [...partition, ...names];
      const isSound = new Set(all).size === all.length && names.every((name) => NAME.test(name));
      return isSound ? { partition: all } : undefined;
    },
  },
  PAD: {
    expected: "X'00' to X'FF'",
    read: (value) =>
      /^X'[\dA-F]{2}'$/.test(value) ? { pad: Number.parseInt(value.slice(2, 4), 16) } : undefined,
  },
  PARTINIT: choice(
    {
      NO: { initialize: "none" },
      YES: { initialize: "flagged" },
      "YES,PINITON": { initialize: "flagged" },
      "YES,UNLOAD": { initialize: "unloaded" },
      "YES,LPART": { initialize: "listed" },
      "YES,ALL": { initialize: "all" },
    },
    HALDB,
  ),
  PARTSTAT: yesNo("partitionStatistics", HALDB),
  REPAIRILK: yesNo("newIlks", HALDB),
  RMBSEGSZ: yesNo("actualLengths", RANDOMIZED),
  SEARCH: {
    expected: "-999 to 999",
    only: RANDOMIZED,
    read(value) {
      const search = within(value, RANGES.search);
      return search === undefined ? undefined : { search };
    },
  },
  SEQERROR: {
    expected: "ABEND, or SAVE or ACCEPT with perhaps a limit from 1 to 32767",
    read(value) {
      if (value === "ABEND") return { keyErrors: "refuse" };
      const [, treatment, limit] = /^(SAVE|ACCEPT)(?:,(\d+))?$/.exec(value) ?? [];
      const maxKeyErrors = within(limit, RANGES.maxKeyErrors);
      if (!treatment || (limit && !maxKeyErrors)) return undefined;
      return { keyErrors: treatment === "SAVE" ? "save" : "accept", maxKeyErrors };
    },
  },
  SORT: choice(
    // No published header says how the database was randomized, so COND cannot rule a change out.
    {
      YES: { sortRandomized: true },
      COND: { sortRandomized: true },
      NO: { sortRandomized: false },
    },
    RANDOMIZED,
  ),
  SORTHIDAM: yesNo("sortIndexed"),
  TWINSTAT: yesNo("twinStatistics"),
  UNLOADAT: {
    expected: "a moment",
    read: (value) => ({ unloadedAt: /^(BEFORE|AFTER):/.test(value) ? value.toLowerCase() : value }),
  },
  USEREXIT: {
    expected: "an exit's name",
    read: (value) => (NAME.test(value) ? { exitName: value } : undefined),
  },
  USERHDR: {
    expected: "header elements",
    read: (value, { userHeader = [] }) => ({ userHeader: [...userHeader, ...value.split(",")] }),
  },
};

/** These add to what earlier statements said. */
export const REPEATABLE = ["LPART", "USERHDR"];

export const ALIASES: Readonly<Record<string, string>> = { COMP: "COMPRESS", RAAF: "RAAFORMAT" };

export const REFUSED: Readonly<Record<string, string>> = {
  USERHDRX:
    "the layouts of *A3, *A4, *F1, *F2, *F3 and *F6 are not published; describe the header with USERHDR, or unload in *HD",
  ...Object.fromEntries(
    ["LAPIPCB", "LAPIPCBNO", "LAPIPDBD", "TRACE", "PIPEOWAIT"].map((keyword) => [
      keyword,
      "the Load API is for programs; use the load option of schedule in the library",
    ]),
  ),
};

export const WITHOUT_EFFECT =
  `BUFFERNO BUFNO COMPAUTH DATASPACE DATXEXIT DBDSNAP DBIOBUF DBRLBUF EXTENT
  GDGBASE GDGLIMIT HPIO ILEDATAC ILESTORC ITKBLOAD ITKBSRVR OADSPR PROGMON RAAFORMAT RECNUM WF1DSN
  WF1REC WF1SPACE WF1UNIT WF1VOL WFPHLQ WFPSPACE WFPUNIT WFPVOL WFPVOLCNT ZIIPMODE`.split(/\s+/);
