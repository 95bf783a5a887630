import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { type Dbd, primaryIndexOf } from "../../events/definitions.js";
import { parseDefinitions } from "../../src/formats/generation/definitions.js";
import { sample, withoutSamples } from "../support/samples.js";
import {
  DATASET,
  dbdOf,
  deck,
  HDAM,
  parse,
  ROOT,
  refusalOf,
  sampleBytes,
  shop,
} from "./fixtures.js";

const KEY = "FIELD NAME=(ID,SEQ),START=3,BYTES=4";
const child = (name: string, parent = "STORE") => `SEGM NAME=${name},PARENT=${parent},BYTES=8`;
const times = (count: number, make: (n: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index + 1));
const opening = (dbd: string, dataset = DATASET) => deck(dbd, dataset, ROOT, KEY, "DBDGEN");
const PCB = "PCB TYPE=DB,DBDNAME=SHOP,KEYLEN=4";

describe("a DBD", () => {
  it("gets the defaults of DBDGEN", () => {
    expect(dbdOf(opening("DBD NAME=SHOP,ACCESS=HDAM,RMNAME=DFSHDC40"))).toStrictEqual({
      kind: "dbd",
      name: "SHOP",
      access: "HDAM",
      method: "VSAM",
      randomizer: { name: "DFSHDC40", anchorsPerBlock: 1 },
      dataSets: [{ ddn: "SHOPA", freeBlockFrequency: 0, freePercent: 0 }],
      segments: [
        {
          name: "STORE",
          level: 1,
          bytes: 40,
          group: 0,
          pointer: "TWIN",
          childPointers: "SNGL",
          insertRule: "LAST",
          logicalRules: "LLL",
          key: { field: "ID", offset: 2, bytes: 4, unique: true },
          fields: [{ name: "ID", start: 3, bytes: 4, type: "C" }],
          lchildren: [],
        },
      ],
    });
  });

  it("returns to an earlier data set group by its label", () => {
    const dbd = dbdOf(
      deck(
        HDAM,
        "ONE:DATASET DD1=SHOPA,BLOCK=2048,FRSPC=(5,20)",
        ROOT,
        "TWO:DATASET DD1=SHOPB,SIZE=8192",
        child("A"),
        "ONE:DATASET",
        child("B"),
        "DBDGEN",
      ),
    );
    expect(dbd.segments.map(({ group }) => group)).toEqual([0, 1, 0]);
    expect(dbd.dataSets).toEqual([
      { ddn: "SHOPA", blockSizeBytes: 2048, freeBlockFrequency: 5, freePercent: 20 },
      { ddn: "SHOPB", blockSizeBytes: 8192, freeBlockFrequency: 0, freePercent: 0 },
    ]);
  });

  it("keeps indexes and logical relationships, and warns of what is not acted on", () => {
    const [parsed] = parse(
      deck(
        "DBD NAME=SHOP,ACCESS=(PHDAM,OSAM),RMNAME=(OURRAND,2,9,800),PSNAME=PICK,DBVER=2",
        `${ROOT},COMPRTN=(SQUEEZE,DATA,INIT),PTR=HB`,
        "LCHILD NAME=(BYTOWN,SHOPX),PTR=INDX",
        "FIELD NAME=/SX1",
        "XDFLD NAME=XTOWN,SRCH=(TOWN,ZIP),SUBSEQ=/SX1,NULLVAL=C' '",
        "SEGM NAME=STOCK,PARENT=((STORE,DBLE),(ITEM,P,ITEMS)),BYTES=(30,8),DSGROUP=B",
        "SEGM NAME=SEEN,PARENT=STORE,PTR=PAIRED,SOURCE=((VISIT,DATA,PEOPLE))",
        "DBDGEN",
      ),
    );
    expect(parsed?.definition).toMatchObject({
      randomizer: { name: "OURRAND", anchorsPerBlock: 2, blocks: 9, byteLimit: 800 },
      segments: [
        {
          compression: "SQUEEZE",
          pointer: "HIERBWD",
          lchildren: [
            { xdfld: { search: ["TOWN", "ZIP"], subsequence: ["/SX1"], nullValue: "40" } },
          ],
        },
        {
          group: 1,
          minBytes: 8,
          childPointers: "DBLE",
          logicalParent: { segment: "ITEM", dbd: "ITEMS", keyStored: true },
        },
        { bytes: 0, source: [{ segment: "VISIT", dbd: "PEOPLE", part: "DATA" }] },
      ],
    });
    expect(parsed?.warnings).toEqual(
      [
        /^shop.dbd:1: PSNAME/,
        /^shop.dbd:1: the randomizer OURRAND/,
        /^shop.dbd:3: COMPRTN/,
        /^shop.dbd:3: the hierarchic pointers/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it("may be logical", () => {
    const segm = "SEGM NAME=STOCK,SOURCE=((STOCK,KEY,SHOP),(ITEM,,ITEMS))";
    const dbd = dbdOf(deck("DBD NAME=VIEW,ACCESS=LOGICAL", "DATASET LOGICAL", segm, "DBDGEN"));
    expect(dbd.segments[0]?.source?.map(({ part }) => part)).toEqual(["KEY", "DATA"]);
  });

  it("resolves RELSTART through nested structures", () => {
    const dbd = dbdOf(
      shop(
        "FIELD EXTERNALNAME=OUTER,START=11,BYTES=20,DATATYPE=STRUCT",
        "FIELD EXTERNALNAME=INNER,RELSTART=5,BYTES=9,PARENT=OUTER,DATATYPE=STRUCT",
        "FIELD EXTERNALNAME=LEAF,RELSTART=2,BYTES=2,PARENT=INNER",
      ),
    );
    expect(dbd.segments[0]?.fields.map(({ start }) => start)).toEqual([11, 15, 16]);
  });

  it("may run to megabytes", () => {
    const fields = times(
      20_000,
      (n) => `FIELD EXTERNALNAME=F${n},START=1,BYTES=2,REMARKS='${"r".repeat(90)}'`,
    );
    expect(dbdOf(shop(...fields)).segments[0]?.fields).toHaveLength(20_000);
  });

  it.each([
    ["NAME cannot be ../UP", opening("DBD NAME=../UP,ACCESS=HIDAM")],
    ["NAME cannot be NINECHARS", shop(child("NINECHARS"))],
    ["ACCESS cannot be HIDMA; did you mean HIDAM?", opening("DBD NAME=A,ACCESS=HIDMA")],
    ["PHDAM needs a randomizer", deck("DBD NAME=A,ACCESS=PHDAM", ROOT, "DBDGEN")],
    ["anchor points from 1 to 255", opening("DBD NAME=A,ACCESS=HDAM,RMNAME=(R,256)")],
    ["blocks from 0 to 16777215", opening("DBD NAME=A,ACCESS=HDAM,RMNAME=(R,1,16777216)")],
    ["HDAM needs a DATASET", deck(HDAM, ROOT, "DBDGEN")],
    ["FRSPC of 1", opening(HDAM, `${DATASET},FRSPC=(1,0)`)],
    ["percentage from 0 to 99", opening(HDAM, `${DATASET},FRSPC=(,100)`)],
    ["repeats the DD name SHOPA", shop(DATASET)],
    ["no earlier DATASET has the label LOST", shop("LOST:DATASET")],
    ["at most 10 data set groups", shop(...times(10, (n) => `DATASET DD1=D${n}`))],
    ["needs a unique key", deck("DBD NAME=A,ACCESS=PHIDAM", ROOT, "DBDGEN")],
    [
      "DSGROUP skips",
      deck("DBD NAME=A,ACCESS=PHIDAM", ROOT, KEY, `${child("B")},DSGROUP=C`, "DBDGEN"),
    ],
    ["has no segment", deck(HDAM, DATASET, "DBDGEN")],
    ["second root", shop(child("B", "0"))],
    ["not an earlier segment; did you mean STORE?", shop(child("B", "STOER"))],
    ["out of hierarchic order", shop(child("A"), child("B"), child("C", "A"))],
    ["already defined on line 3", shop(child("STORE"))],
    ["at most 255 segment types", shop(...times(255, (n) => child(`S${n}`)))],
    ["S15 is on level 16", shop(child("S1"), ...times(14, (n) => child(`S${n + 1}`, `S${n}`)))],
    ["minimum of 20 above", shop("SEGM NAME=B,PARENT=STORE,BYTES=(10,20)")],
    ["already has a field ID", shop(KEY, "FIELD NAME=ID,START=1,BYTES=1")],
    ["already has the sequence field", shop(KEY, "FIELD NAME=(B,SEQ),START=1,BYTES=1")],
    ["ends at byte 41", shop("FIELD NAME=(ID,SEQ),START=38,BYTES=4")],
    ["has 256 bytes", shop("FIELD NAME=(ID,SEQ),START=1,BYTES=256")],
    ["FIELD has no START", shop("FIELD NAME=ID,BYTES=4")],
    ["XDFLD has no LCHILD", shop("XDFLD NAME=X,SRCH=ID")],
    ["the source ends before the DBDGEN", deck(HDAM, DATASET, ROOT)],
    ["END comes before the DBDGEN", deck(HDAM, DATASET, ROOT, "END")],
    ["SEGM is outside a DBD", deck(ROOT)],
    ["holds no DBD or PSB", "* nothing\n"],
  ])("is refused with: %s", (message, source) => {
    expect(refusalOf(() => parse(source))).toContain(message);
  });
});

describe("a PSB", () => {
  it("lists its PCBs with their segments and fields", () => {
    const [parsed] = parse(
      deck(
        "PCB TYPE=TP,NAME=PRINTER,EXPRESS=YES",
        `MAIN:${PCB},POS=M,PROCSEQ=SHOPX`,
        "SENSEG NAME=STORE,PARENT=0",
        "SENFLD NAME=ID,START=1",
        "SENSEG NAME=STOCK,PARENT=STORE,PROCOPT=GR",
        "PSBGEN PSBNAME=TILL,LANG=PL/I,CMPAT=YES,IOEROPN=(451,WTOR)",
      ),
    );
    expect(parsed?.definition).toStrictEqual({
      kind: "psb",
      name: "TILL",
      language: "PL/I",
      compatible: true,
      pcbs: [
        { type: "TP", segments: [] },
        {
          type: "DB",
          name: "MAIN",
          dbd: "SHOP",
          procopt: "A",
          keyLength: 4,
          positioning: "MULTIPLE",
          procseq: "SHOPX",
          segments: [
            { name: "STORE", fields: [{ name: "ID", start: 1 }] },
            { name: "STOCK", parent: "STORE", procopt: "GR" },
          ],
        },
      ],
    });
  });

  it.each([
    ["the source ends before the PSBGEN", [PCB, "SENSEG NAME=STORE"]],
    ["sensitive to no segment", [PCB, "PSBGEN PSBNAME=P"]],
    ["has no earlier SENSEG", [PCB, "SENSEG NAME=STOCK,PARENT=STORE"]],
    ["PROCOPT cannot be GX", [`${PCB},PROCOPT=GX`]],
    ["does not follow a PCB", ["SENSEG NAME=STORE"]],
  ])("is refused with: %s", (message, statements) => {
    expect(refusalOf(() => parse(deck(...statements)))).toContain(message);
  });
});

it("gives each definition in a file its own source", () => {
  const sources = [
    `* one\n${shop()}${deck("FINISH", "END")}`,
    `* two\n${deck("PSBGEN PSBNAME=P")}`,
  ];
  expect(parse(sources.join("")).map(({ source }) => source)).toEqual(sources);
});

describe.skipIf(withoutSamples)("published definitions", () => {
  const read = (path: string) => parseDefinitions(sampleBytes(path), path);

  it("all parse without a warning, and parse alike from their recorded source", () => {
    const paths = readdirSync(sample(""), { recursive: true, encoding: "utf8" }).filter((path) =>
      /[/\\](dbd|psb)([/\\]|gen)/.test(path),
    );
    expect(paths.length).toBeGreaterThanOrEqual(22);
    for (const parsed of paths.flatMap(read)) {
      expect(parsed.warnings).toEqual([]);
      expect(parse(parsed.source)).toEqual([parsed]);
    }
  });

  it("include a DEDB in EBCDIC", () => {
    const dbd = read("ims-hospital/dbdgen02")[0]?.definition as Dbd;
    const fields = dbd.segments.flatMap((segment) => segment.fields);
    expect([dbd.dataSets.length, dbd.segments.length, fields.length]).toEqual([7, 16, 367]);
  });

  it("include a HIDAM database that names its index", () => {
    const dbd = read("carddemo/dbd/DBPAUTP0.dbd")[0]?.definition as Dbd;
    expect(primaryIndexOf(dbd)?.dbd).toBe("DBPAUTX0");
  });
});
