import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { formatImsTime, parseIsoTime } from "../../src/formats/ims-time.js";
import { codePage } from "../../src/formats/text/code-page.js";
import { runJob } from "../../src/jobs/run-job.js";
import { cards, insertStore, shopDbd, shopIndexDbd } from "../support/dbds.js";
import {
  collect,
  contentOf,
  eventTypes,
  headOf,
  newHome,
  refusedWith,
  text,
} from "../support/homes.js";
import { check, codes, jcl, reorganized, stocked } from "./jobs.js";

const PSB = cards(
  "PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=A,KEYLEN=2",
  "SENSEG NAME=STORE,PARENT=0",
  "PSBGEN LANG=ASSEM,PSBNAME=SHOPPSB",
  "END",
);
const INSERT = ["L        ISRT  STORE", "L        DATA  AB"];
const utility = (name, program, dd) => [
  `//${name} EXEC PGM=DFSRRC00,PARM='ULU,${program},SHOP'`,
  dd,
];
const example = (name) => new URL(`../../examples/${name}`, import.meta.url).pathname;

it("generates, calls DL/I and backs the calls out, from a job in EBCDIC too", async () => {
  const { home } = await newHome();
  const generation = jcl(
    ["//DB EXEC DBDGEN,MBR=SHOP", "//C.SYSIN DD *", shopDbd("HIDAM")],
    ["//ASM EXEC PGM=ASMA90", "//SYSLIN DD DSN=&&OBJ,DISP=(,PASS)", "//SYSIN DD *", shopIndexDbd()],
    ["//LINK EXEC PGM=IEWL", "//SYSLIN DD DSN=&&OBJ", "//SYSLMOD DD DSN=A.LIB(SHOPX)"],
    ["//PSB EXEC PSBGEN,COND=(0,NE,DB.L)", PSB, "//ACB EXEC ACBGEN"],
  );
  const generated = await runJob(generation, { home });
  expect(generated.steps.map(({ program }) => program)).toEqual([
    "DBDGEN",
    "ASMA90",
    "IEWL",
    "PSBGEN",
    "DFSUACB0",
  ]);
  await home.load("SHOP", text(""));
  const calls = [
    "//CALLS EXEC DLIBATCH,MBR=DFSDDLT0,PSB=SHOPPSB",
    "//G.IEFRDER DD DSN=A.LOG",
    "//G.SYSIN DD *",
    ...INSERT,
  ];
  const backout = [
    "//UNDO EXEC PGM=DFSRRC00,PARM='DLI,DFSBBO00,SHOPPSB'",
    "//IMSLOGR DD DSN=A.LOG",
  ];
  const records = codePage().encode([...calls, ...backout].map((card) => card.padEnd(80)).join(""));
  const result = await runJob(text(records), { home });
  expect(result.steps).toMatchObject([
    { code: 0, result: { calls: [{ status: "  ", line: 4 }] } },
    { code: 0, result: { undone: 1 } },
  ]);
  expect(await contentOf(home, "SHOP")).toEqual([]);

  expect(codes(await runJob(jcl(INSERT), { home, parm: "SHOPPSB" }))).toEqual(["DFSDDLT0 0"]);
  expect(await contentOf(home, "SHOP")).toEqual([expect.stringMatching(/^STORE c1c2/)]);
  const [{ dsn }] = (await home.recon()).logs.at(-1).dataSets;
  expect(codes(await runJob(jcl(backout[0], `//IMSLOGR DD DSN=${dsn}`), { home }))).toEqual([
    "DFSBBO00 0",
  ]);
  expect(await contentOf(home, "SHOP")).toEqual([]);
});

it.each(["HIDAM", "PHIDAM"])(
  "runs the jobs that GENJCL prints for %s, each piece of work once",
  async (access) => {
    const { home } = await stocked(access);
    const units = access === "HIDAM" ? 1 : 3;
    const run = async (command) => {
      const from = `@${await headOf(home)}`;
      const { jcl: printed } = await home.dbrc(text(command));
      const { steps } = await runJob(text(printed), { home });
      expect(steps.map(({ code, listing }) => code && listing)).toEqual(
        printed.match(/ EXEC /g).map(() => 0),
      );
      const types = await eventTypes(home, { from });
      return (type) => types.filter((each) => each === type).length;
    };
    const { group } = await home.accumulate("SHOP");
    const perCopy = (await home.copy("SHOP")).copies.length;
    expect((await run("GENJCL.IC DBD(SHOP)"))("ImageCopyTaken")).toBe(perCopy);
    if (access === "HIDAM")
      expect((await run("GENJCL.IC DBD(SHOPX)"))("ImageCopyTaken")).toBe(perCopy);
    const content = await contentOf(home, "SHOP");
    const [{ time }] = await collect(home.events({ from: `@${(await headOf(home)) - 1}` }));
    await home.update(
      "SHOP",
      [2, 18, 41].map((number) => insertStore(number)),
    );
    await home.workload("SHOP", { updates: 1 });
    const later = await contentOf(home, "SHOP");
    expect((await run(`GENJCL.CA GRPNAME(${group})`))("ChangesAccumulated")).toBe(1);
    expect((await run("GENJCL.RECOV DBD(SHOP) ONEJOB"))("DatabaseRecovered")).toBe(units);
    expect(await contentOf(home, "SHOP")).toEqual(later);
    const stamp = formatImsTime(parseIsoTime(time));
    expect((await run(`GENJCL.RECOV DBD(SHOP) RCVTIME('${stamp}')`))("DatabaseRecovered")).toBe(
      units,
    );
    expect(await contentOf(home, "SHOP")).toEqual(content);
  },
);

it("runs the example jobs", async () => {
  const { home } = await newHome();
  const run = async (name, dd) => codes(await runJob(example(`jobs/${name}.jcl`), { home, dd }));
  expect(await run("define", { "GEN.SYSIN": example("orders.dbd") })).toEqual([
    "DBDGEN 0",
    "DSPURX00 0",
  ]);
  await home.load("ORDERDB", text(""));
  await home.workload("ORDERDB", { updates: 20 });
  const [content, before] = [await contentOf(home, "ORDERDB"), await reorganized(home, "ORDERDB")];
  expect(await run("online-reorg")).toEqual(["HRFREORG 0", "DSPURX00 0"]);
  expect(await run("offline-reorg")).toEqual(["DFSURGU0 0", "DFSURGL0 0"]);
  expect(await reorganized(home, "ORDERDB")).toEqual(before.map((count) => count + 2));
  expect(await contentOf(home, "ORDERDB")).toEqual(content);
});

describe("files", () => {
  it("are reached only through a binding", async () => {
    const { home, directory } = await stocked("HDAM");
    const [deck, out] = [join(directory, "DECK"), join(directory, "OUT")];
    writeFileSync(deck, "LIST.DB DBD(SHOP)\n");
    for (const keyword of ["DSN", "PATH"]) {
      const reading = jcl("//S EXEC DBRC", `//SYSIN DD ${keyword}='${deck}'`);
      const writing = jcl(utility("S", "DFSURGU0", `//DFSURGU1 DD ${keyword}='${out}'`));
      for (const job of [reading, writing]) {
        await expect(runJob(job, { home })).rejects.toMatchObject(
          refusedWith("UNBOUND_DD", /job:2:.*--dd/),
        );
        expect((await runJob(job, { check: true })).highestCode).toBe(0);
      }
      expect(codes(await runJob(reading, { home, dd: { "s.sysin": deck } }))).toEqual([
        "DSPURX00 0",
      ]);
    }
    const housekeeping = [
      "//A EXEC PGM=IEFBR14",
      `//D DD DSN='${deck}',DISP=(OLD,DELETE)`,
      "//B EXEC PGM=IDCAMS",
      ` DELETE ${deck}`,
    ];
    const passed = [
      utility("C", "DFSURGU0", `//DFSURGU1 DD DSN='${out}'`),
      utility("D", "DFSURGL0", `//DFSUINPT DD DSN='${out}'`),
    ];
    expect(
      (await runJob(jcl(housekeeping, ...passed), { home, dd: { D: deck } })).steps.map(
        ({ code }) => code,
      ),
    ).toEqual([0, 0, 0, 0]);
    expect([existsSync(deck), existsSync(out)]).toEqual([true, false]);
  });

  it("are left as they were by a step that fails, and gather the listings", async () => {
    const { home, directory } = await stocked("HDAM");
    const [out, print] = [join(directory, "out"), join(directory, "print")];
    writeFileSync(out, "earlier");
    const job = jcl(
      "//A EXEC PGM=DFSURGU0,PARM=SHOO",
      "//DFSURGU1 DD DSN=U",
      utility("B", "DFSURGL0", "//DFSUINPT DD DSN=U"),
    );
    const { steps } = await runJob(job, { home, dd: { DFSURGU1: out, SYSPRINT: print } });
    expect(steps.map(({ refusal }) => refusal)).toEqual(["UNKNOWN_DATABASE", "DATA_SET_MISSING"]);
    expect(readFileSync(out, "utf8")).toBe("earlier");
    expect(readFileSync(print, "utf8")).toBe(steps.map(({ listing }) => `${listing}\n`).join(""));
    await expect(runJob(job, { home, dd: { DFSURGUI: out } })).rejects.toThrow(
      /did you mean DFSURGU1/,
    );
  });
});

it("refuses a fault in any step before the first runs", async () => {
  const { home } = await stocked("HDAM");
  const head = await headOf(home);
  for (const [faulty, message] of [
    [["//B EXEC PGM=DFSURGUO"], /job:4:.*did you mean DFSURGU0/],
    [["//B EXEC PGM=DFSRRC00,PARM='DLI,PAYROLL,PSB'"], /no program PAYROLL/],
    [["//B EXEC DBRC", " LIST.DB DDB(SHOP)"], /job:5:10: .*did you mean DBD/],
    [["//B EXEC DBDGEN", " DBD NMAE=A"], /job:5:.*did you mean NAME/],
    [["//B EXEC PGM=DFSURDB0", "S  SHOP     SHOP1             YESTERDAY"], /job:5:31: /],
    [[...utility("B", "DFSURGL0", "//DFSUINPT DD DUMMY")], /DUMMY/],
    [
      ["//B EXEC PGM=HRFREORG", "//HRFSYSIN DD *", " REORG DBD(SHOP)", "/*", " TAKEOVER(N)"],
      /job:8:.*neither JCL nor data/,
    ],
  ]) {
    const job = jcl("//A EXEC PGM=DFSUDMP0", "//SYSIN DD *", "D1 SHOP     SHOP1    OUT", faulty);
    await expect(runJob(job, { home })).rejects.toThrow(message);
  }
  expect(await headOf(home)).toBe(head);
});

it.each([
  ["* nightly\n  REORG DBD(A)", "HRFREORG"],
  ["/* all */ LIST.RECON", "DSPURX00"],
  [`* SHOP\n PRINT NOGEN\n${shopDbd("HDAM")}`, "DBDGEN"],
  [PSB, "PSBGEN"],
  ["D1 SHOP     SHOP1    OUT", "DFSUDMP0"],
  ["DB0SHOP", "DFSUCUM0"],
  ["S  SHOP     SHOP1", "DFSURDB0"],
  ["S 1 1 1 1 1    SHOP\nL        GN", "DFSDDLT0"],
])("recognizes the bare deck %#", async (deck, program) =>
  expect(codes(await check(deck))).toEqual([`${program} 0`]),
);
