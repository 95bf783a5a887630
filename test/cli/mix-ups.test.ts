import { resolve } from "node:path";
import { expect, it } from "vitest";
import { commandLine } from "../support/cli.js";

const [DBD, COPYBOOK, UNLOAD] = ["orders.dbd", "item.cpy", "orders.unload"].map((name) =>
  resolve("examples", name),
);
const cards = (...lines) => lines.map((line) => `         ${line}\n`).join("");
const PSB = cards(
  "PCB TYPE=DB,DBDNAME=ORDERDB,PROCOPT=A,KEYLEN=8",
  "SENSEG NAME=ORDER,PARENT=0",
  "PSBGEN LANG=COBOL,PSBNAME=BILLING",
);
const HIDAM = cards(
  "DBD NAME=SHOP,ACCESS=(HIDAM,VSAM)",
  "DATASET DD1=SHOP1",
  "SEGM NAME=STORE,PARENT=0,BYTES=8",
  "FIELD NAME=(ID,SEQ,U),START=1,BYTES=4",
  "LCHILD NAME=(IX,SHOPX),PTR=INDX",
  "DBDGEN",
  "DBD NAME=SHOPX,ACCESS=INDEX",
  "DATASET DD1=SHOPX1",
  "SEGM NAME=IX,PARENT=0,BYTES=4",
  "FIELD NAME=(ID,SEQ,U),START=1,BYTES=4",
  "LCHILD NAME=(STORE,SHOP),INDEX=ID",
  "DBDGEN",
);
const DEDB = cards(
  "DBD NAME=FAST,ACCESS=DEDB,RMNAME=DBFHDC40",
  "AREA DD1=FAST1,SIZE=4096,UOW=(10,2),ROOT=(10,2)",
  "SEGM NAME=ROOT,PARENT=0,BYTES=(20,8)",
  "FIELD NAME=(ID,SEQ,U),START=3,BYTES=4",
  "DBDGEN",
);

function homeWith(source) {
  const cli = commandLine();
  cli.json(["init"]);
  cli.json(["define", DBD, "-"], source);
  cli.json(["load", "ORDERDB", UNLOAD]);
  const refuses = (args, remedy, input) =>
    expect.soft(cli.run(args, input), args.join(" ")).toMatchObject({
      code: 8,
      stderr: expect.stringContaining(remedy),
    });
  return { ...cli, refuses };
}

it("does not let a feed of inserts replace the database that it should add to", () => {
  const { refuses, json } = homeWith(PSB);
  const before = json(["check", "ORDERDB"]).digest;
  const insert = { path: [], segment: "ORDER", fields: { ORDERNO: "9" } };
  for (const line of [
    { op: "insert", ...insert },
    { ...insert, op: "insert" },
  ]) {
    for (const flags of [[], ["--format", "jsonl"]]) {
      refuses(["load", "ORDERDB", "-", ...flags], "reconlog apply", JSON.stringify(line));
    }
  }
  expect(json(["check", "ORDERDB"]).digest).toBe(before);
});

it("names the command that takes a file which was given to another", () => {
  const { refuses } = homeWith(PSB);
  refuses(["load", "ORDERDB", DBD], "reconlog define");
  refuses(["load", "ORDERDB", COPYBOOK], "reconlog map");
  refuses(["define", COPYBOOK], "reconlog map");
  refuses(["define", "-"], "reconlog dbrc", "INIT.DB DBD(PAY)\n");
  refuses(["map", "ORDERDB", "ITEM", "-"], "reconlog define", PSB);
  refuses(["apply", "ORDERDB", "-"], "reconlog load", "ORDERNO,STATUS\n9,OPEN\n");
});

it("says what a name of the wrong kind is, and what belongs in its place", () => {
  const { refuses } = homeWith(PSB + HIDAM);
  refuses(["load", UNLOAD, "ORDERDB"], "name the database first");
  refuses(["check", "BILLING"], "it is a PSB; name one of its databases: ORDERDB");
  refuses(["dli", "ORDERDB", "-"], "name a PSB that has a PCB for it: BILLING", "L        GU\n");
  refuses(["copy", "SHOPX"], "name that database instead");
  refuses(["recon", "listing.txt"], "reconlog recon import");
  refuses(["diff", "ORDERDB", "--from", "load-2"], "before:load-2 or after:load-2");
});

it("gives remedies in health that can be followed, where copy and load would refuse", () => {
  const { run, json } = homeWith(HIDAM + DEDB);
  const dbrc = (deck) => expect(run(["dbrc", "-"], deck)).toMatchObject({ code: 0 });
  const remedies = () =>
    Object.fromEntries(
      JSON.parse(run(["health", "--json"]).stdout).findings.map((f) => [f.subject, f.remedy]),
    );
  dbrc("INIT.DB DBD(PAY) TYPHALDB\nINIT.PART DBD(PAY) PART(PAY1) DSNPREFX(P) KEYSTRNG(X'FF')\n");
  expect(remedies()).toEqual({
    SHOP: "take an image copy of SHOP",
    SHOPX: "take an image copy of SHOP",
    FAST: expect.stringContaining("NOTIFY.IC"),
    PAY1: expect.stringContaining("CHANGE.DB DBD(PAY1) NOPINIT"),
  });
  json(["copy", "SHOP"]);
  dbrc("NOTIFY.IC DBD(FAST) AREA(FAST1) ICDSN(F.IC) CURRENT\nCHANGE.DB DBD(PAY1) NOPINIT\n");
  expect(remedies()).toEqual({ PAY1: expect.stringContaining("NOTIFY.IC") });
  dbrc("CHANGE.DBDS DBD(FAST) AREA(FAST1) RECOV\n");
  expect(remedies().FAST).toContain("NOTIFY.RECOV");
  dbrc("NOTIFY.RECOV DBD(FAST) AREA(FAST1) CURRENT\n");
  expect(remedies().FAST).toBeUndefined();
});
