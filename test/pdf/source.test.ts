import { expect, it } from "vitest";
import { parseDefinitions } from "../../src/formats/generation/definitions.js";
import { writeDbd } from "../../src/formats/generation/write-dbd.js";
import { dbd } from "../support/dbds.js";
import { headOf, newHome, refusedWith } from "../support/homes.js";
import { INDEXED, ORGANIZATIONS, primaryIndex, secondaryIndex, shop, sources } from "./shop.js";

const parse = (source) => parseDefinitions(Buffer.from(source), "shop.dbd")[0].definition;
const edited = (statements, from, to) => statements.map((each) => each.replace(from, to));
const keyed = (...keys) => shop("HIDAM", { limits: keys.map((key) => key && `,HIGHKEY=${key}`) });
const many = (count) => shop("HDAM", { limits: Array(count).fill(",ROOT=5") });

it.each([
  ...ORGANIZATIONS.map((access) => [access, shop(access)]),
  ["INDEX", secondaryIndex()],
  ["PARTDBD", shop("HIDAM").toSpliced(1, 0, "PARTDBD PSNAME=PICK")],
  ["126 data sets", many(63)],
])("regenerates the source of %s", (_, statements) => {
  const definition = parse(dbd(...statements));
  expect(definition.parts.length).toBeGreaterThan(1);
  expect(parse(writeDbd(definition))).toEqual(definition);
});

it("returns to the first group by the label of a PART", () => {
  const source = dbd(...shop("HDAM"), "DATASET", "SEGM NAME=LAST,PARENT=STORE,BYTES=4")
    .replace("     PART", "ONE  PART")
    .replace(/ {5}DATASET *\n/, "ONE  DATASET\n");
  const definition = parse(source);
  expect(definition.segments.map(({ group }) => group)).toEqual([0, 0, 1, 0]);
  expect(parse(writeDbd(definition))).toEqual(definition);
});

it("reads a high key as hex, as quoted text or as a word", () => {
  const { parts } = parse(dbd(...keyed("X'00fe'", "C'A'", "'B1'", "C2", "")));
  expect(parts.map(({ highKey }) => highKey)).toEqual(["00fe", "c1", "c2f1", "c3f2", undefined]);
});

it.each([
  [/at most 127 partitions/, many(128)],
  [/make 128 data sets, and PDF allows 127/, many(64)],
  [
    /2 DATASET statements for 3 partitions/,
    shop("HDAM").filter((each) => !each.includes("SHOPB3")),
  ],
  [/PART follows a DATASET/, shop("HDAM").toSpliced(1, 0, "DATASET DD1=FIRST")],
  [/PART follows a SEGM/, [...shop("HDAM"), "PART DD1=LATE,ROOT=1"]],
  [/PART has no ROOT/, shop("HDAM", { limits: [""] })],
  [/HIGHKEY does not apply to HDAM/, shop("HDAM", { limits: [",HIGHKEY=A"] })],
  [/ROOT does not apply to HIDAM/, shop("HIDAM", { limits: [",ROOT=1"] })],
  [/PART has no HIGHKEY/, keyed("", "")],
  [/on the last PART/, keyed("A", "B")],
  [/not above/, keyed("X'01'", "X'01FF'", "")],
  [/has 3 bytes, and the root key has 2/, keyed("ABC", "")],
  [/leaves no keys/, keyed("X'FF'", "")],
  [/pairs of hex digits/, keyed("X'F'", "")],
  [/support PHIDAM databases/, edited(shop("HIDAM"), "HIDAM", "PHIDAM")],
  [/support hierarchical pointers/, edited(shop("HDAM"), "TWINBWD", "HIER")],
  [/support dependent segments in HISAM/, [...shop("HISAM"), "SEGM NAME=B,PARENT=STORE,BYTES=4"]],
  [/support DOS-compatible/, edited(primaryIndex(), "VSAM", "VSAM,DOSCOMP")],
  [/support virtual pairing/, [...shop("HDAM"), "SEGM NAME=V,PARENT=STORE,SOURCE=((LC,DATA,B))"]],
  [
    /support direct logical/,
    [...shop("HDAM"), "SEGM NAME=LC,PARENT=((STORE),(P,PHYSICAL,B)),BYTES=9,POINTER=LP"],
  ],
  [/no routine selects/, secondaryIndex().toSpliced(1, 0, "PARTDBD PSNAME=PICK")],
])("refuses at its line: %s", (message, statements) => {
  expect(() => parse(dbd(...statements))).toThrow(
    new RegExp(`^shop.dbd:\\d+:\\d+: .*${message.source}`),
  );
});

const indexed = shop("HDAM", { root: INDEXED });
it.each([
  [/has 2 PART statements, and SHOP has 3/, shop("HIDAM"), primaryIndex([",HIGHKEY=A", ""])],
  [/support DOS-compatible/, shop("HIDAM"), edited(primaryIndex([]), "VSAM", "VSAM,DOSCOMP")],
  [/support non-unique secondary/, indexed, edited(secondaryIndex(), "SEQ,U", "SEQ,M")],
  [/support shared secondary/, edited(indexed, "SRCH", "CONST=C'A',SRCH"), secondaryIndex()],
  [
    /support direct logical/,
    shop("HDAM", { root: ["LCHILD NAME=(LC,OTHER)"] }),
    [
      "DBD NAME=OTHER,ACCESS=HDAM,RMNAME=(DFSHDC40,1,5)",
      "DATASET DD1=OTHER1",
      "SEGM NAME=TOP,PARENT=0,BYTES=2",
      "FIELD NAME=(K,SEQ,U),START=1,BYTES=2",
      "SEGM NAME=LC,PARENT=((TOP),(STORE,VIRTUAL,SHOP)),BYTES=4",
    ],
  ],
])("defines nothing where two DBDs clash: %s", async (message, ...both) => {
  const { home } = await newHome();
  const head = await headOf(home);
  await expect(home.define(sources(...both))).rejects.toMatchObject(
    refusedWith(expect.any(String), message),
  );
  expect(await headOf(home)).toBe(head);
});
