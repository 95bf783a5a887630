import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runJob } from "../../src/jobs/run-job.js";
import { dbd, insertStore } from "../support/dbds.js";
import {
  contentOf,
  headOf,
  loadFile,
  newHome,
  refusedWith,
  scratchDirectory,
  shopHome,
  text,
} from "../support/homes.js";
import { sample, withoutSamples } from "../support/samples.js";
import {
  label,
  loadJob,
  records,
  reportIn,
  runLoad,
  shelf,
  store,
  unloadOf,
  withoutTrailer,
} from "./support.js";

it.skipIf(withoutSamples)("loads a genuine unload, and not one without its trailer", async () => {
  const { home } = await newHome();
  const db = "DBPAUTP0";
  await home.define([sample("carddemo/dbd/DBPAUTP0.dbd"), sample("carddemo/dbd/DBPAUTX0.dbd")]);
  const path = sample("carddemo/unload/AWS.M2.CARDDEMO.IMSDATA.DBPAUTP0.dat");
  const loaded = await runLoad(home, path, ["CHKTRAIL=YES,ERROR"], { db });
  expect(loaded).toMatchObject({
    returnCode: 0,
    result: { segments: { PAUTSUM0: 22, PAUTDTL1: 202 } },
  });

  await home.workload(db, { updates: 20, seed: 1 });
  const before = await home.check(db);
  const cut = withoutTrailer(readFileSync(path));
  const refused = await runLoad(home, cut, ["CHKTRAIL=YES,ERROR"], { db });
  expect(refused).toMatchObject({
    code: 8,
    returnCode: 16,
    reason: expect.stringMatching(/^HPSR0036E/),
  });
  expect(await home.check(db)).toEqual(before);

  const warned = await runLoad(home, cut, [], { db });
  expect(warned.listing).toMatch(/HPSR0003W[\s\S]*return code is 4, with reason 0001/);
  expect((await runLoad(home, cut, ["CHKTRAIL=N"], { db })).returnCode).toBe(0);
  const torn = text(cut.content.subarray(0, -1));
  expect((await runLoad(home, torn, ["CHKTRAIL=NO"], { db })).returnCode).toBe(16);
});

describe("the reports", () => {
  it("agree with the pointer checker, and with the addresses in an unload", async () => {
    const { home } = await shopHome("HDAM");
    const step = await runLoad(home, loadFile(records(30)), ["SORT=YES SEARCH=-2", "TWINSTAT=Y"]);
    const { segments, statistics } = await home.check("SHOP");
    const counts = reportIn(step, "SEGMENT COUNT SUMMARY");
    expect(counts[1].slice(0, 6)).toEqual(["SHELF", "STORE", "2", "1", "90", `${segments.SHELF}`]);
    expect(counts.at(-1).slice(0, 3)).toEqual(["TOTAL", "120", `${statistics.segments}`]);
    const groups = reportIn(step, "DATA SET STATISTICS");
    expect(Number(groups[0][4]) + Number(groups[1][4])).toBe(statistics.blocks);
    expect(reportIn(step, "TWIN SEGMENT")[1]).toEqual(["SHELF", "30", "3", "3.0"]);

    const { content } = await unloadOf(home);
    const placed = [];
    for (let at = 0; at < content.length; at += content.readUInt16BE(at)) {
      if (content[at + 4])
        placed.push({ code: content[at + 4], block: content.readUInt32BE(at + 35) >> 9 });
    }
    const hops = placed.flatMap(({ code, block }, at) =>
      code === 2 && placed[at + 1]?.code === 2 ? Math.abs(placed[at + 1].block - block) : [],
    );
    const far = hops.filter(Boolean);
    expect(far.length).toBeGreaterThan(0);
    const twins = reportIn(step, "POINTER STATISTICS").find(
      (row) => row[0] === "SHELF" && row[2] === "PTF",
    );
    expect(twins.slice(3, 9).map(Number)).toEqual([
      30,
      60,
      60 - far.length,
      far.length,
      far.filter((away) => away === 1).length,
      Number((far.reduce((sum, away) => sum + away) / far.length).toFixed(1)),
    ]);
    expect(Number(counts.at(-1).at(-1))).toBe(placed.filter(({ block }) => block >= 4).length);
    const area = Object.fromEntries(reportIn(step, "ROOT ADDRESSABLE AREA"));
    expect(Number(area["ROOTS OUT OF RANDOMIZED BLOCK"])).toBe(statistics.rootsOutsideHomeBlock);
    expect(Number(area["OVERFLOW BLOCKS"])).toBe(Math.max(...placed.map(({ block }) => block)) - 3);
  });

  // The manual prints no DBDs. The first has the pointers of its Pointer Count Summary.
  it.each([
    [
      "HDAM",
      [
        "ROOTLEV1 0 TWINBWD",
        "DEP1LEV2 ROOTLEV1 TWINBWD",
        "DEP2LEV2 ROOTLEV1 TWIN",
        "DEP3LEV3 ((DEP2LEV2,DBLE)) TWINBWD",
        "DEP4LEV2 ROOTLEV1 TWINBWD",
        "DEP5LEV3 DEP4LEV2 TWIN",
        "DEP6LEV3 DEP4LEV2 TWINBWD",
      ],
      [22, 10, 14, 10, 18, 6, 10],
    ],
    [
      "PHDAM",
      [
        "ROOTLEV1 0 TWINBWD",
        "DEP1LEV2 ((ROOTLEV1,DBLE)) TWIN",
        "DEP2LEV3 ((DEP1LEV2,DBLE)) TWIN",
        "DEP3LEV2 ((ROOTLEV1,DBLE)) TWIN",
        "DEP4LEV2 ((ROOTLEV1,DBLE)) TWIN",
      ],
      [42, 26, 18, 18, 18],
    ],
  ])("give the prefix lengths of the manual's %s sample", async (access, types, prefixes) => {
    const { home } = await newHome();
    const [root, ...dependents] = types.map((type) =>
      type.replace(/(.+) (.+) (.+)/, "SEGM NAME=$1,PARENT=$2,BYTES=20,POINTER=$3"),
    );
    const source = dbd(
      `DBD NAME=SHOP,ACCESS=(${access},OSAM),RMNAME=(DFSHDC40,2,4)`,
      ...(access === "HDAM" ? ["DATASET DD1=SHOP1"] : []),
      root,
      "FIELD NAME=(KEY,SEQ,U),START=1,BYTES=2",
      ...dependents,
    );
    await home.define([text(source)]);
    const step = await runLoad(home, loadFile([["ROOTLEV1", Buffer.alloc(20)]]));
    expect(
      reportIn(step, "SEGMENT STATISTICS")
        .slice(0, -1)
        .map((row) => Number(row[3])),
    ).toEqual(prefixes);
  });
});

it("abends as documented, and saves segments to SEQERROR", async () => {
  const { home } = await shopHome("HIDAM");
  const head = await headOf(home);
  const twins = [store(1), shelf(2), shelf(1), label(1)];
  for (const [segments, code] of [
    [twins, "U3632"],
    [[store(1), store(1)], "U3633"],
    [[store(2), store(1)], "U3634"],
    [[shelf(1)], "U3639"],
  ])
    expect((await runLoad(home, loadFile(segments))).abend.code).toBe(code);
  expect(await headOf(home)).toBe(head);

  const SEQERROR = join(scratchDirectory(), "saved.jsonl");
  const step = await runLoad(home, loadFile(twins), ["SEQERROR=SAVE,1"], { dd: { SEQERROR } });
  expect(step.listing).toContain("return code is 4, with reason 0004");
  const saved = readFileSync(SEQERROR, "utf8").trim().split("\n");
  expect(saved.map((line) => JSON.parse(line).segment)).toEqual(["SHELF", "LABEL"]);
  await expect(runLoad(home, loadFile(twins), ["SEQERROR=SAVE"])).rejects.toMatchObject(
    refusedWith("UNBOUND_DD"),
  );
});

it("checks for updates since the unload, where it is told when that was", async () => {
  const { home } = await shopHome("HDAM");
  await home.update("SHOP", [insertStore(1)]);
  const [file, at] = [await unloadOf(home), `UNLOADAT=@${await headOf(home)}`];
  await home.update("SHOP", [insertStore(2)]);
  expect((await runLoad(home, file, ["CHKUPDT=YES", at])).abend.code).toBe("U3747");
  expect(await contentOf(home, "SHOP")).toHaveLength(2);
  expect((await runLoad(home, file, ["CHKUPDT=YES,WARN", at])).listing).toContain("reason 0400");
  expect((await runLoad(home, file, ["CHKUPDT=YES"])).listing).toContain("HPSR3748I");
});

it("initializes from a DUMMY, and warns of an empty file", async () => {
  const { home } = await shopHome("HIDAM");
  await home.update("SHOP", [insertStore(1)]);
  const step = await runLoad(home, undefined, ["SEARCH=1"]);
  expect([step.returnCode, await contentOf(home, "SHOP")]).toEqual([0, []]);
  expect(step.listing).toContain("SEARCH=1 is ignored");
  expect((await runLoad(home, await unloadOf(home), ["CHKEMPTYUL=YES,WARN,2"])).returnCode).toBe(2);
});

it("initializes partitions, and leaves an ILDS for later", async () => {
  const { home } = await shopHome("PHDAM");
  await home.update(
    "SHOP",
    [1, 17, 40].map((number) => insertStore(number)),
  );
  const names = (await home.reconOf("SHOP")).partitions.map(({ name }) => name);
  expect((await runLoad(home, undefined)).listing).toContain("reason 2000");
  await home.dbrc(text(` CHANGE.DB DBD(${names[0]}) PINIT\n`));
  expect((await runLoad(home, undefined, ["PARTINIT=YES"])).result.partitions).toEqual([names[0]]);
  expect((await runLoad(home, undefined, ["PARTINIT=YES,LPART"])).abend.code).toBe("U3769");
  const step = await runLoad(home, loadFile([store(18)]), [
    "PARTINIT=YES,LPART",
    `LPART=(${names[1]},2)`,
    "ILDSBLD=NO",
  ]);
  expect(reportIn(step, "HALDB PROCESS").map((row) => row[1])).toEqual(["RELOADED", "INITIALIZED"]);
  expect(step.result.deferredIlds).toHaveLength(2);
});

it("runs an exit only from a file that is bound to its name", async () => {
  const { home } = await shopHome("HIDAM");
  const input = loadFile([store(1), store(2)]);
  const run = (body) =>
    runLoad(home, input, ["USEREXIT=PRUNE"], {
      dd: { PRUNE: text(`export const exit = ${body};`) },
    });
  expect((await run("({ data }) => (data[1] === 1 ? 8 : 0)")).result.segments.STORE).toBe(1);
  expect(await run("() => 123")).toMatchObject({ code: 8, returnCode: 123 });
  expect((await run("1")).refusal).toBe("ROUTINE_INVALID");
  const inStream = loadJob("SHOP", ["USEREXIT=PRUNE\n//PRUNE DD *\nexport const exit = () => 0;"]);
  await expect(runJob(inStream, { home, dd: { DFSUINPT: input } })).rejects.toMatchObject(
    refusedWith("UNBOUND_DD", /--dd PRUNE=/),
  );
});

it.each([
  [["SERCH=1"], "UNKNOWN_KEYWORD", /^job:7:2: .*SEARCH/],
  [["SEARCH=1000"], "BAD_VALUE", /-999 to 999/],
  [["SEARCH = 1"], "BAD_VALUE", /without blanks/],
  [["HPIO=YES,SORT=YES"], "BAD_VALUE", /two keywords/],
  [["BMSETDSG=(*,2)"], "BAD_VALUE", /3 to 32000/],
  [["SORT=YES", "SORT=NO"], "DUPLICATE_KEYWORD", /^job:8:2/],
  [["LPART=A", "LPART=(B,A)"], "BAD_VALUE", /clashes/],
  [["USERHDRX=HPSRCVA3"], "UNSUPPORTED_KEYWORD", /\*A3.*not published/],
  [["USERHDR=SEGCODE,SEGKEY,HDRLEN"], "BAD_USER_HEADER", /HDRLEN before/],
])("refuses %j before anything runs", (statements, code, message) =>
  expect(runJob(loadJob("SHOP", statements), { check: true })).rejects.toMatchObject(
    refusedWith(code, message),
  ),
);
