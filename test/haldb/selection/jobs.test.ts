import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { runJob } from "../../../src/jobs/run-job.js";
import { check, codes, jcl } from "../../jobs/jobs.js";
import { commandLine } from "../../support/cli.js";
import { collect, headOf, newHome, refusedWith, text } from "../../support/homes.js";
import { accountDbd, accounts, BY_NUMBER, BY_STATE, loaded, spread } from "./accounts.js";

const toolkit = (name, ...rest) => [
  `//${name} EXEC PGM=IHCHALDB,REGION=50M`,
  "//STEPLIB DD DISP=SHR,DSN=SITE.SIHCLOAD",
  "//RECON1 DD DISP=SHR,DSN=SITE.RECON1",
  "//MSGPRINT DD SYSOUT=*",
  ...rest,
];

async function unpartitioned() {
  const { home } = await newHome();
  await home.define([text(accountDbd("HDAM"))]);
  await home.load("ACCT", accounts());
  const unload = Buffer.concat(await collect(home.unload("ACCT", { format: "hd" })));
  return { home, unload: text(unload, "acct.unl") };
}

const psexit = (offset, ...keys) =>
  toolkit(
    "PEXIT",
    "//DFSURGU1 DD DISP=SHR,DSN=SITE.UNLOAD",
    "//IHCSYSIN DD *",
    " PSEXIT DBD(ACCT) -",
    `   KEYLEN(2) KEYOFF(${offset}) -`,
    "   PSNAME(IHCPSEL0)",
    "//KEYS DD *",
    ...keys,
  );

it("PSEXIT foretells what a load under the exit gives, and changes nothing", async () => {
  const { home, unload } = await unpartitioned();
  const head = await headOf(home);
  const job = psexit(3, "CA", "WY", "N");
  expect(codes(await check(job))).toEqual(["IHCHALDB 0"]);
  const lines = [];
  const onLine = (line) => lines.push(line);
  const { steps } = await runJob(jcl(job), { home, dd: { DFSURGU1: unload }, onLine });
  const { partitions, total } = steps[0].result;
  expect(partitions.map(({ name }) => name)).toEqual(["P0001", "P0003", "P0002"]);
  expect(partitions.map(({ roots }) => roots)).toEqual(await spread((await loaded(BY_STATE)).home));
  // A HALDB adds an ILK of 8 bytes to each segment, and a parent pointer to each dependent.
  expect(total.segments).toMatchObject([
    { name: "ACCOUNT", prefixLengthBefore: 10, prefixLengthAfter: 18, count: 7, dataBytes: 56 },
    { name: "NOTE", prefixLengthBefore: 6, prefixLengthAfter: 18, prefixBytes: 126 },
  ]);
  expect(lines.join("\n")).toMatch(/P0001 +3 +42\.9 +144 +42\.9/);
  expect(await headOf(home)).toBe(head);
});

it.each([
  [psexit(3, "CA"), 4, /no partition to 4 of the roots/],
  [psexit(4, "CA"), 8, /IHC01026E/],
  [psexit(3, "CA", "CA"), 8, /IHC01029E/],
])("PSEXIT finds a fault (%#)", async (job, code, reason) => {
  const { home, unload } = await unpartitioned();
  const { steps } = await runJob(jcl(job), { home, dd: { DFSURGU1: unload } });
  expect(steps[0]).toMatchObject({ code, reason: expect.stringMatching(reason) });
});

it("tries a registered exit that takes no strings, on 1,001 partitions", async () => {
  const { home, unload } = await unpartitioned();
  const options = { exit: "LAST", partitionCount: 1001 };
  await expect(home.trySelectionExit("ACCT", unload, options)).rejects.toMatchObject(
    refusedWith("UNKNOWN_ROUTINE"),
  );
  await home.registerRoutine("LAST", text("export const select = (_, all) => all.at(-1).name;"));
  const { partitions } = await home.trySelectionExit("ACCT", unload, options);
  expect(partitions.at(-1)).toMatchObject({ name: "P1001", roots: 7 });
});

const SCAN = "L   0009 GN    ACCOUNT";

it("passes a generated DFSHALDB statement to the DL/I step", async () => {
  const { home } = await loaded(BY_NUMBER);
  const job = [
    ...toolkit("S2", "//IHCSYSIN DD *", "  RUN PGM(IHCUDFSH) -", "      DBD(ACCT) PCB(1)"),
    ...["//KEYS DD *", "201AA         <=== low key", "599ZZ"],
    "//DFSHALDB DD DISP=(,PASS),UNIT=SYSDA,SPACE=(TRK,1),DSN=&&DFSHAL",
    "//S3 EXEC PGM=DFSRRC00,PARM='DLI,DFSDDLT0,USE'",
    "//DFSHALDB DD DSN=&&DFSHAL,DISP=(OLD,DELETE)",
    ...["//SYSIN DD *", SCAN],
  ];
  expect(codes(await check(job))).toEqual(["IHCHALDB 0", "DFSDDLT0 0"]);
  const { steps } = await runJob(jcl(job), { home });
  expect(steps[1].result.calls.map(({ status }) => status).join()).toBe("  ,  ,  ,  ,GB");
});

const inserts = (...keys) =>
  keys.flatMap((key) => ["L        ISRT  ACCOUNT", `L        DATA  ${key}`]);

const haldbload = (more, ...keys) =>
  toolkit(
    "LOAD",
    "//IHCSYSIN DD *",
    " HALDBLOAD DBD(ACCT) PARTITION(ACCT2) -",
    `   ${more}`,
    "//SYSIN DD *",
    ...inserts(...keys),
  );

it("HALDBLOAD loads one partition, and takes no key of another", async () => {
  const { home } = await loaded(BY_NUMBER);
  const job = haldbload(
    "PSB(FILL) PCB(1) PGM(DFSDDLT0)",
    "100AA",
    "300AA",
    "301AA",
    "302AA",
    "500AA",
  );
  expect(codes(await check(job))).toEqual(["IHCHALDB 0"]);
  const { steps } = await runJob(jcl(job), { home });
  expect(steps[0].result.calls.map(({ status }) => status).join()).toBe("FM,  ,  ,  ,FM");
  expect(await spread(home)).toEqual([1, 3, 2, 1, 1]);
  const { imageDigest } = await home.check("ACCT");
  await home.rebuild();
  expect((await home.check("ACCT")).imageDigest).toBe(imageDigest);
});

it.each([
  [psexit(3), /job:7:2: .*IHC01028E/],
  [haldbload("PSB(FILL) PGM(MYLOAD)"), /job:6:2: reconlog has no program MYLOAD/],
  [
    toolkit("S", "//IHCSYSIN DD *", " RUN PGM(IHCUDFSH) DBD(A) PCB(1)", "//KEYS DD *", "1"),
    /two keys/,
  ],
])("refuses a job before it starts (%#)", async (job, reason) => {
  await expect(check(job)).rejects.toThrow(reason);
});

it("HALDBLOAD refuses a PSB that cannot load", async () => {
  const reason = /USE has no PCB for ACCT with PROCOPT=L/;
  const { home } = await loaded(BY_NUMBER);
  const head = await headOf(home);
  const { steps } = await runJob(jcl(haldbload("PSB(USE) PGM(DFSDDLT0)", "300AA")), { home });
  expect(steps[0]).toMatchObject({ code: 8, reason: expect.stringMatching(reason) });
  expect(await headOf(home)).toBe(head);
});

it("does the same from the command line", async () => {
  const { home, directory } = await loaded(BY_NUMBER);
  await home.close();
  const cli = commandLine();
  const run = (args, input) => cli.run(["--home", directory, ...args.split(" ")], input);
  const located = run("haldb locate ACCT 250NY 999ZZ --json");
  expect(located.code).toBe(4);
  expect(JSON.parse(located.stdout).keys.map(({ id }) => id)).toEqual([2, null]);

  writeFileSync(join(cli.directory, "scan"), `${SCAN}\n`);
  const { stdout: statement } = run("haldb restrict ACCT 601AA 899ZZ");
  expect(JSON.parse(run("dli USE scan --dfshaldb - --json", statement).stdout).calls).toHaveLength(
    3,
  );

  const trial = run(
    "haldb try-exit ACCT - --key-offset 3 --key-length 1 --key M --key Z",
    accounts().content,
  );
  expect(trial.stdout).toMatch(/P0002 +4 +57\.1/);
});
