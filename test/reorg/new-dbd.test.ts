import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { bankDbds, bankHome } from "../support/bank.js";
import { dbd } from "../support/dbds.js";
import { collect, headOf, newHome, refusedWith, text } from "../support/homes.js";
import { conditionsOf, expectInGoodOrder } from "./support.js";

const RUN_LENGTH = fileURLToPath(new URL("../../examples/routines/run-length.js", import.meta.url));

/** Statements with a space after each operation, and `;` between them. */
const statements = (access) =>
  [
    `DBD NAME=PARTS,ACCESS=(${access},VSAM)${access.endsWith("HDAM") ? ",RMNAME=(DFSHDC40,2,8)" : ""}`,
    ...(access.startsWith("P")
      ? []
      : [`DATASET DD1=PARTS1,${access === "HISAM" ? "OVFLW=PARTS2," : ""}SIZE=512`]),
    "SEGM NAME=PART,PARENT=0,BYTES=20",
    "FIELD NAME=(PARTNO,SEQ,U),START=1,BYTES=4",
    "FIELD NAME=COLOUR,START=5,BYTES=3",
    ...(access === "HIDAM" ? ["LCHILD NAME=(ENTRY,PARTSX),POINTER=INDX"] : []),
    "SEGM NAME=STOCK,PARENT=PART,BYTES=30",
    "FIELD NAME=(BIN,SEQ,U),START=1,BYTES=2",
    "SEGM NAME=NOTE,PARENT=PART,BYTES=10",
  ].join(";");

const source = (joined) => text(dbd(...joined.split(";")));
const COLOUR = "FIELD NAME=COLOUR,START=5,BYTES=3";
const NOTE = "SEGM NAME=NOTE,PARENT=PART,BYTES=10";
const indexing = (...names) =>
  `${COLOUR};FIELD NAME=/CK1,START=1,BYTES=4` +
  names
    .map(
      (name) =>
        `;LCHILD NAME=(ENTRY,${name}),POINTER=INDX;XDFLD NAME=X${name},SRCH=COLOUR,SUBSEQ=/CK1`,
    )
    .join("");
const indexDbd = (name) =>
  source(
    `DBD NAME=${name},ACCESS=INDEX;DATASET DD1=${name}1;SEGM NAME=ENTRY,PARENT=0,BYTES=7;` +
      `FIELD NAME=(KEY,SEQ,U),START=1,BYTES=7;LCHILD NAME=(PART,PARTS),INDEX=X${name}`,
  );

async function partsHome(joined, ...more) {
  const { home } = await newHome();
  if (joined.includes("COMPRTN")) await home.registerRoutine("RUNS", RUN_LENGTH);
  await home.define([source(joined), ...more]);
  await home.load("PARTS", text(""));
  return home;
}

const segmentsOf = async (home, at) => collect(home.segments("PARTS", { at }));

describe("an allowed change, under load", () => {
  const COMPRESSED = "BYTES=30,COMPRTN=RUNS";
  it.each([
    ["randomizing values", "HDAM", "2,8)", "3,20,100)", "online"],
    ["free space", "HIDAM", "SIZE=512", "SIZE=512,FRSPC=(3,20)", "online"],
    ["the block size", "HISAM", "SIZE=512", "SIZE=1024", "online"],
    ["the fields of PART", "HDAM", COLOUR, `${COLOUR};FIELD NAME=LAST,START=19,BYTES=2`, "online"],
    ["the fields of PART", "PHDAM", "START=5,BYTES=3", "START=5,BYTES=6", "offline"],
    [
      "the new last segment type MORE",
      "HIDAM",
      NOTE,
      `${NOTE};SEGM NAME=MORE,PARENT=PART,BYTES=5`,
      "online",
    ],
    [
      "the new last segment type MORE",
      "PHIDAM",
      NOTE,
      `${NOTE};SEGM NAME=MORE,PARENT=NOTE,BYTES=5`,
      "offline",
    ],
    ["the compression of STOCK", "HDAM", "BYTES=30", COMPRESSED, "offline"],
    ["the compression of STOCK", "PHIDAM", COMPRESSED, "BYTES=30", "offline"],
    ["VSAM to OSAM", "HDAM", "VSAM", "OSAM", "offline"],
    ["the new index BYHUE", "HDAM", COLOUR, indexing("BYHUE"), "offline"],
  ])("of %s in %s", async (what, access, from, to, verdict) => {
    const old = statements(access).replace("BYTES=30", from === COMPRESSED ? from : "BYTES=30");
    const home = await partsHome(old);
    if (to === COMPRESSED) await home.registerRoutine("RUNS", RUN_LENGTH);
    await home.workload("PARTS", { updates: 60 });
    const newDbd = [
      source(old.replace(from, to)),
      ...(to.includes("BYHUE") ? [indexDbd("BYHUE")] : []),
    ];
    const asked = verdict === "offline" && !access.startsWith("P");
    if (asked) {
      await expect(home.reorganize("PARTS", { newDbd })).rejects.toMatchObject(
        refusedWith("NEEDS_OFFLINE_CHANGE"),
      );
    }
    const options = { newDbd, onlineChange: !asked };
    expect((await home.planReorganization("PARTS", options)).databases[0].changes).toContainEqual({
      what,
      verdict,
    });

    const past = { at: "", segments: [] };
    const meanwhile = async () => {
      past.at = `@${(await home.workload("PARTS", { updates: 60, seed: 2 })).position}`;
      past.segments = await segmentsOf(home);
    };
    expect(await home.reorganize("PARTS", { ...options, meanwhile })).toMatchObject({
      applied: 60,
    });
    expect(await segmentsOf(home, past.at)).toEqual(past.segments);
    const stored = (segments) => segments.map(({ data }) => data.toString("hex")).sort();
    expect(stored(await segmentsOf(home))).toEqual(stored(past.segments));
    expect(Object.values(await conditionsOf(home, "PARTS")).includes("STOPPED")).toBe(
      verdict === "offline",
    );
    await expectInGoodOrder(home, "PARTS");

    await home.command("/START DB PARTS");
    await home.workload("PARTS", { updates: 30, seed: 3 });
    expect(await home.check("PARTS")).toMatchObject({ findings: [], stalePointers: 0 });
  });
});

it("reads each moment under the DBD of its time, also where takeover was delayed", async () => {
  const home = await partsHome(statements("HDAM"));
  await home.workload("PARTS", { updates: 10 });
  const newDbd = [source(statements("HDAM").replace("COLOUR", "HUE"))];
  const { position } = await home.reorganize("PARTS", { newDbd, takeover: "delay" });
  await home.restartReorganization("PARTS");
  const fields = async (at) => Object.keys((await segmentsOf(home, at))[0].fields);
  expect([await fields(`@${position}`), await fields()]).toEqual([
    ["PARTNO", "COLOUR"],
    ["PARTNO", "HUE"],
  ]);
});

describe("a forbidden change", () => {
  const SIX = ["A", "B", "C", "D", "E", "F"];
  const STOCK = "SEGM NAME=STOCK,PARENT=PART,BYTES=30;FIELD NAME=(BIN,SEQ,U),START=1,BYTES=2";
  it.each([
    [
      "HDAM",
      statements("HDAM"),
      [],
      [
        ["NAME=PARTS,", "NAME=OTHER,", "no DBD named PARTS"],
        [statements("HDAM"), statements("HISAM"), "DL/I access method"],
        ["DFSHDC40", "DFSHDC10", "randomizer's name"],
        ["BYTES=30", "BYTES=30,POINTER=TWINBWD", "pointers of STOCK"],
        ["SIZE=512", "SIZE=1024", "CI size"],
        [NOTE, `DATASET DD1=PARTS2;${NOTE}`, "data set group"],
        ["NOTE,PARENT=PART", "NOTE,PARENT=STOCK", "hierarchy"],
        [`${STOCK};${NOTE}`, `${NOTE};${STOCK}`, "segment order"],
        ["BYTES=30", "BYTES=32", "length or format"],
        ["BYTES=10", "BYTES=(10,4)", "length or format"],
        ["(BIN,", "(BOX,", "sequence field"],
        ["START=1,BYTES=2", "START=2,BYTES=2", "sequence field"],
        ["START=1,BYTES=2", "START=1,BYTES=3", "sequence field"],
        [`;${NOTE}`, "", "deleting a segment"],
        [COLOUR, indexing(...SIX), "more than 5"],
        [COLOUR, `${COLOUR};LCHILD NAME=(LINK,OTHER)`, "logical relationship"],
      ],
    ],
    [
      "OSAM",
      statements("HIDAM").replace("VSAM", "OSAM"),
      [],
      [
        ["OSAM", "VSAM", "OSAM to VSAM"],
        ["PARTSX", "PARTSY", "primary index"],
      ],
    ],
    [
      "a HALDB",
      statements("PHDAM"),
      [],
      [
        ["2,8)", "2,9)", "CHANGE.PART"],
        [COLOUR, indexing("BYHUE"), "new index"],
        [NOTE, `${NOTE};SEGM NAME=MORE,PARENT=PART,BYTES=5,DSGROUP=B`, "data set groups"],
      ],
    ],
    [
      "an indexed database",
      statements("HDAM").replace(COLOUR, indexing("BYHUE")),
      [indexDbd("BYHUE")],
      [
        [indexing("BYHUE"), COLOUR, "deleting or altering an index"],
        ["START=5", "START=9", "COLOUR, of which BYHUE"],
      ],
    ],
  ])("to %s is named, and nothing is logged", async (_, old, more, rows) => {
    const home = await partsHome(old, ...more);
    const head = await headOf(home);
    for (const [from, to, cause] of rows) {
      const options = { newDbd: [source(old.replace(from, to))], onlineChange: false };
      await expect
        .soft(home.reorganize("PARTS", options))
        .rejects.toMatchObject({ exitCode: 8, message: expect.stringContaining(cause) });
    }
    expect(await headOf(home)).toBe(head);
  });

  it("is any change in a logical group", async () => {
    const { home } = await bankHome();
    await expect(
      home.reorganize("CUSTDB", { newDbd: [text(bankDbds().CUSTDB)] }),
    ).rejects.toMatchObject(refusedWith("FORBIDDEN_DBD_CHANGE", /logically related/));
  });
});

it("refuses a new index whose DBD was left out", async () => {
  const { home } = await newHome();
  await home.define([source(statements("HDAM"))]);
  const newDbd = [source(statements("HDAM").replace(COLOUR, indexing("BYHUE")))];
  await expect(home.reorganize("PARTS", { newDbd, onlineChange: false })).rejects.toMatchObject(
    refusedWith("NEW_DBD_MISSING", /BYHUE/),
  );
});

describe("a new unique index that would have a key twice", () => {
  const old = statements("HDAM");
  const newDbd = [
    source(old.replace(COLOUR, indexing("BYHUE").replace(",SUBSEQ=/CK1", ""))),
    source(
      "DBD NAME=BYHUE,ACCESS=INDEX;DATASET DD1=BYHUE1;SEGM NAME=ENTRY,PARENT=0,BYTES=3;" +
        "FIELD NAME=(KEY,SEQ,U),START=1,BYTES=3;LCHILD NAME=(PART,PARTS),INDEX=XBYHUE",
    ),
  ];
  const part = (home, key) =>
    home.update("PARTS", [
      { op: "insert", path: [], segment: "PART", data: Buffer.from(key.padEnd(20)) },
    ]);

  it.each(["yes", "no", "delay"])("is refused before takeover %s", async (takeover) => {
    const home = await partsHome(old);
    await part(home, "0001RED");
    const options = { newDbd, onlineChange: false, takeover };
    const refused = refusedWith("DUPLICATE_INDEX_KEY", /two PART segments .* BYHUE/);
    const meanwhile = () => part(home, "0002RED");
    await expect(home.reorganize("PARTS", { ...options, meanwhile })).rejects.toMatchObject(
      refused,
    );
    await expect(home.reorganize("PARTS", options)).rejects.toMatchObject(refused);
    expect(await collect(home.events({ type: "TakeoverStarted" }))).toEqual([]);
    expect(await home.reorganizations()).toEqual([]);
    await part(home, "0003RED");
  });
});
