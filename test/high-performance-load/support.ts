import { expect } from "vitest";
import { runJob } from "../../src/jobs/run-job.js";
import { jcl } from "../jobs/jobs.js";
import { storeData, variable } from "../support/dbds.js";
import { collect, deleteProjections, reopen } from "../support/homes.js";

export const store = (number, fill = 0) => ["STORE", storeData(number, fill)];
export const shelf = (key, bytes = 8) => ["SHELF", variable(bytes, key)];
export const label = (fill) => ["LABEL", Buffer.alloc(3, fill)];

export const records = (count, shelves = 3) =>
  Array.from({ length: count }, (_, at) => [
    store(at + 1),
    ...Array.from({ length: shelves }, (_, key) => shelf(key + 1, 60)),
  ]).flat();

export const loadJob = (db, statements, dummy = false) =>
  jcl(
    "//RELOAD JOB (1),'DBA'",
    `//LOAD EXEC PGM=HPSRRC00,PARM='ULU,DFSURGL0,${db},,,,,,,,,,,Y'`,
    "//IMS DD DSN=SITE.DBDS,DISP=SHR",
    `//DFSUINPT DD ${dummy ? "DUMMY" : "DSN=SITE.UNLOAD,DISP=SHR"}`,
    "//SYSPRINT DD SYSOUT=*",
    "//FRRIN DD *",
    statements.map((each) => ` ${each}`),
  );

/** The step's result. Without an input, DFSUINPT is a DUMMY. */
export async function runLoad(home, input, statements = [], { db = "SHOP", dd = {} } = {}) {
  const bound = input ? { DFSUINPT: input, ...dd } : dd;
  return (await runJob(loadJob(db, statements, !input), { home, dd: bound })).steps[0];
}

export const unloadOf = async (home, options = {}) => ({
  name: "unload",
  content: Buffer.concat(await collect(home.unload("SHOP", { format: "hd", ...options }))),
});

export function withoutTrailer(file) {
  let last = 0;
  for (let at = 0; at < file.length; at += file.readUInt16BE(at)) last = at;
  return { name: "cut", content: file.subarray(0, last) };
}

/** The rows of a report, without its heading, each as its words. */
export const reportIn = ({ listing }, title) =>
  listing
    .split("\n\n")
    .find((report) => report.startsWith(title))
    .split("\n")
    .slice(2)
    .map((row) => row.trim().split(/ {2,}/));

/** Closes the home. */
export async function expectSameAfterReplay({ home, directory }) {
  const before = await home.check("SHOP");
  expect(before.findings).toEqual([]);
  await home.close();
  deleteProjections(directory);
  expect((await reopen(directory).check("SHOP")).imageDigest).toBe(before.imageDigest);
}
