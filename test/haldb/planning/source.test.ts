import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parseDefinitions } from "../../../src/formats/generation/definitions.js";
import { writeDbd } from "../../../src/formats/generation/write-dbd.js";
import { planPartitions } from "../../../src/haldb/planning/plan.js";
import { withView } from "../../../src/home/view.js";
import { bankDbds } from "../../support/bank.js";
import { cards, dbd, ORGANIZATIONS, shopDbd, shopIndexDbd } from "../../support/dbds.js";
import { newHome, refusedWith, text } from "../../support/homes.js";
import { sample, withoutSamples } from "../../support/samples.js";

const dbdsIn = (source) =>
  parseDefinitions(Buffer.from(source), "source")
    .map(({ definition }) => definition)
    .filter(({ kind }) => kind === "dbd");

/** One statement a line, whatever the cards' layout. */
const statementsOf = (source) =>
  source
    .replace(/ *X\n {15}/g, "")
    .trim()
    .split("\n")
    .map((line) => line.trim().replace(/ +/g, " "));

async function homeWith(...sources) {
  const { home } = await newHome();
  await home.define(sources.map((source) => text(source)));
  return home;
}

/** The converted statements of each DBD, once `define` has taken them all. */
async function convert(sources, db, options = {}) {
  const result = await (await homeWith(...sources)).convertDbd(db, options);
  await homeWith(...result.sources.map(({ source }) => source));
  const entries = result.sources.map((each) => [each.db, statementsOf(each.source)]);
  return { ...result, ...Object.fromEntries(entries) };
}

describe("regenerated source", () => {
  const expectRoundTrip = (definitions) => {
    for (const each of definitions) expect(dbdsIn(writeDbd(each))).toEqual([each]);
  };

  it("parses back to the same definition", () => {
    const sources = [
      readFileSync(new URL("../../../examples/orders.dbd", import.meta.url)),
      ...[...ORGANIZATIONS, "HISAM", "SHISAM"].map((access) => shopDbd(access)),
      ...Object.values(bankDbds()),
      ...Object.values(bankDbds({ access: ["PHDAM", "PHIDAM"], pairing: "physical" })),
      [
        "         DBD   NAME=BACK,ACCESS=HDAM,RMNAME=(DFSHDC40,1,,80)",
        "ONE      DATASET DD1=A",
        "         SEGM  NAME=R,BYTES=4",
        "         DATASET DD1=B",
        "         SEGM  NAME=S,BYTES=4,PARENT=R",
        "ONE      DATASET",
        "         SEGM  NAME=T,BYTES=4,PARENT=R",
        `${`         FIELD START=1,BYTES=2,EXTERNALNAME=`.padEnd(71, "L")}X`,
        `${" ".repeat(15).padEnd(71, "L")}X\n${" ".repeat(15)}LONG`,
        "         DBDGEN\n",
      ].join("\n"),
    ];
    expectRoundTrip(sources.flatMap(dbdsIn));
  });

  it.skipIf(withoutSamples)("does so for every published sample", () => {
    const paths = readdirSync(sample(""), { recursive: true, encoding: "utf8" });
    const definitions = paths
      .filter((path) => /[/\\]dbd([/\\]|gen)/.test(path))
      .flatMap((path) => dbdsIn(readFileSync(sample(path))));
    expect(definitions.length).toBeGreaterThanOrEqual(10);
    expectRoundTrip(definitions);
  });
});

describe("the conversions in Migrating to HALDB", () => {
  const END = ["DBDGEN", "FINISH", "END"];
  const SKILL = [
    "FIELD NAME=(TYPE,SEQ,U),BYTES=21,START=1",
    "FIELD NAME=STDCODE,BYTES=10,START=22",
  ];
  const NAME = [
    "SEGM NAME=NAME,BYTES=20,PTR=T,PARENT=SKILL",
    "FIELD NAME=(STDCLEVL,SEQ,U),BYTES=20,START=1",
  ];

  it("HIDAM to PHIDAM", async () => {
    const root = "SEGM NAME=SKILL,BYTES=31,PTR=NT,PARENT=0";
    const index = dbd(
      ...["DBD NAME=INDEXDB,ACCESS=INDEX", "DATASET DD1=INDXDB1", "SEGM NAME=INDEX,BYTES=21"],
      ...["LCHILD NAME=(SKILL,SKILLINV),INDEX=TYPE", "FIELD NAME=(INDXSEQ,SEQ,U),BYTES=21,START=1"],
    );
    const before = dbd(
      ...["DBD NAME=SKILLINV,ACCESS=HIDAM", "DATASET DD1=SKLHIDAM,BLOCK=8192,SCAN=0", root],
      ...["LCHILD NAME=(INDEX,INDEXDB),PTR=INDX", ...SKILL, ...NAME],
    );
    const { SKILLINV, dropped } = await convert([index, before], "SKILLINV");
    expect(SKILLINV).toEqual(["DBD NAME=SKILLINV,ACCESS=PHIDAM", root, ...SKILL, ...NAME, ...END]);
    expect(dropped).toEqual(["INDEXDB"]);
  });

  it("HDAM with two data set groups to PHDAM", async () => {
    const opening = (access) => `DBD NAME=SKILLINV,ACCESS=${access},RMNAME=(DFSHDC40,5,500,824)`;
    const first = ["SEGM NAME=SKILL,BYTES=31,PTR=T,PARENT=0", ...SKILL, ...NAME];
    const expr = "SEGM NAME=EXPR,BYTES=20,PTR=T,PARENT=NAME";
    const fields = ["FIELD NAME=PREVJOB,BYTES=10,START=1", "FIELD NAME=CLASSIF,BYTES=10,START=11"];
    const before = dbd(
      ...[opening("HDAM"), "DATASET DD1=SKILHDAM,BLOCK=2048,SCAN=0", ...first],
      ...["DATASET DD1=SKILHDA2,BLOCK=4096,SCAN=0", expr, ...fields],
    );
    const { SKILLINV } = await convert([before], "SKILLINV");
    expect(SKILLINV).toEqual([opening("PHDAM"), ...first, `${expr},DSGROUP=B`, ...fields, ...END]);
  });
});

describe("a conversion", () => {
  it("keeps comments and keywords that have no effect here, and takes OSAM and DSG1", async () => {
    const source = shopDbd("HIDAM", { rootPointer: "HIER,FREQ=500" }).replace(
      / +SEGM +NAME=VISIT/,
      "* Who came\n$&",
    );
    const { SHOP } = await convert([source, shopIndexDbd()], "SHOP", {
      osam: true,
      oneGroup: true,
    });
    expect(SHOP.slice(0, 2)).toEqual([
      "DBD NAME=SHOP,ACCESS=(PHIDAM,OSAM)",
      "SEGM NAME=STORE,PARENT=0,BYTES=21,POINTER=TWINBWD,FREQ=500",
    ]);
    expect(SHOP).toContain("* Who came");
    expect(SHOP.join()).not.toMatch(/DSGROUP|DATASET|LCHILD/);
  });

  it("widens /SX, makes an index unique, and pairs physically", async () => {
    const { CUSTDB, LOANDB, NAMEX, PAYX } = await convert(Object.values(bankDbds()), "CUSTDB", {
      related: true,
    });
    expect(NAMEX.slice(0, 4)).toEqual([
      "DBD NAME=NAMEX,ACCESS=PSINDEX",
      "SEGM NAME=ENTRY,PARENT=0,BYTES=11",
      "FIELD NAME=(KEY,SEQ,U),START=1,BYTES=9,TYPE=X",
      "LCHILD NAME=(CUSTOMER,CUSTDB),INDEX=XNAME,RKSIZE=1",
    ]);
    expect(PAYX).toContain("FIELD NAME=(KEY,SEQ,U),START=1,BYTES=9,TYPE=X");
    expect(CUSTDB).toContain("XDFLD NAME=XPAID,SEGMENT=PAYMENT,SRCH=PAID,SUBSEQ=/SX1");
    expect(CUSTDB).toContain("LCHILD NAME=(CUST,LOANDB),PAIR=BORROW");
    expect(LOANDB).toContain(
      "SEGM NAME=CUST,PARENT=((LOAN,SNGL),(CUSTOMER,PHYSICAL,CUSTDB)),POINTER=(TWIN,LPARNT,PAIRED),BYTES=2,RULES=(LLL,LAST)",
    );
  });

  it("drops CONST and symbolic pointers, and moves the fields behind the key", async () => {
    const data = dbd(
      ...["DBD NAME=D,ACCESS=HISAM", "DATASET DD1=D1,OVFLW=D2", "SEGM NAME=R,BYTES=9"],
      ...["FIELD NAME=(K,SEQ,U),START=1,BYTES=4", "FIELD NAME=F,START=5,BYTES=2"],
      ...["LCHILD NAME=(E,X),PTR=SYMB", "XDFLD NAME=XF,SRCH=F,CONST=C'A'"],
    );
    const index = dbd(
      ...["DBD NAME=X,ACCESS=(INDEX,VSAM,PROT)", "DATASET DD1=X1", "SEGM NAME=E,BYTES=10"],
      ...["FIELD NAME=(K,SEQ,M),START=1,BYTES=3", "FIELD NAME=USER,START=8,BYTES=3"],
      "LCHILD NAME=(R,D),INDEX=XF,PTR=SYMB",
    );
    const { D, X, warnings } = await convert([data, index], "D");
    expect(D.slice(4, 7)).toEqual([
      "LCHILD NAME=(E,X),PTR=INDX",
      "XDFLD NAME=XF,SRCH=F,SUBSEQ=/SX1",
      "FIELD NAME=/SX1",
    ]);
    expect(X.slice(0, 5)).toEqual([
      "DBD NAME=X,ACCESS=(PSINDEX,VSAM,PROT)",
      "SEGM NAME=E,BYTES=17",
      "FIELD NAME=(K,SEQ,U),START=1,BYTES=10",
      "FIELD NAME=USER,START=15,BYTES=3",
      "LCHILD NAME=(R,D),INDEX=XF,RKSIZE=4",
    ]);
    expect(warnings).toEqual([expect.stringContaining("symbolic pointer")]);
  });

  it("is refused where it cannot be made", async () => {
    const unpaired = Object.values(bankDbds({ pairing: "physical" }))
      .slice(0, 5)
      .map((source) => source.replace(/, +X\n +PAIR=\w+/, ""));
    for (const [sources, db, message] of [
      [[shopDbd("SHISAM")], "SHOP", /SHISAM; only/],
      [[shopDbd("PHDAM")], "SHOP", /HALDB already/],
      [[shopDbd("HIDAM"), shopIndexDbd()], "SHOPX", /converted with SHOP/],
      [[bankDbds().CUSTDB], "CUSTDB", /related to LOANDB/],
      [unpaired, "CUSTDB", /without pairing/],
    ]) {
      await expect((await homeWith(...sources)).convertDbd(db)).rejects.toMatchObject(
        refusedWith("NOT_CONVERTIBLE", message),
      );
    }
    const home = await homeWith(...Object.values(bankDbds()));
    await expect(
      withView(home.session.familyView(undefined, "CUSTDB"), (view) =>
        planPartitions(view, "CUSTDB", {}),
      ),
    ).rejects.toMatchObject(refusedWith("LOGICALLY_RELATED", /CUSTDB, LOANDB/));
  });

  it.skipIf(withoutSamples)("works on every published HDAM and HIDAM sample", async () => {
    const parsed = readdirSync(sample(""), { recursive: true, encoding: "utf8" })
      .filter((path) => /[/\\]dbd([/\\]|gen)/.test(path))
      .flatMap((path) => parseDefinitions(readFileSync(sample(path)), path))
      .filter(({ definition }) => /^HI?DAM$/.test(definition.access));
    expect(parsed.length).toBeGreaterThan(1);
    for (const { definition, source } of parsed) {
      const { sources } = await convert([source], definition.name);
      const [after] = dbdsIn(sources[0].source);
      const fields = ({ segments }) => segments.map((each) => [each.name, each.bytes, each.fields]);
      expect([after.access, fields(after)]).toEqual([`P${definition.access}`, fields(definition)]);
    }
  });
});

it("lists the PSBs that use a DBD, directly or not", async () => {
  const psb = (name, db, root) =>
    cards(
      `PCB TYPE=DB,DBDNAME=${db},KEYLEN=9`,
      `SENSEG NAME=${root}`,
      `PSBGEN PSBNAME=${name}`,
      "END",
    );
  const home = await homeWith(
    ...[...Object.values(bankDbds()), shopDbd("HIDAM"), shopIndexDbd()],
    ...[
      psb("VIEWER", "LOANVIEW", "LOAN"),
      psb("DIRECT", "CUSTDB", "CUSTOMER"),
      psb("OTHER", "SHOP", "STORE"),
    ],
  );
  expect((await home.psbsUsing("custdb")).psbs).toEqual([
    { psb: "DIRECT", through: ["CUSTDB"] },
    { psb: "VIEWER", through: ["LOANVIEW"] },
  ]);
  expect((await home.psbsUsing("SHOPX")).psbs).toEqual([{ psb: "OTHER", through: ["SHOP"] }]);
  expect((await home.psbsUsing("CUSTVIEW")).psbs).toEqual([]);
});
