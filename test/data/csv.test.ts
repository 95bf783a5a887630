import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { commandLine } from "../support/cli.js";
import {
  collect,
  contentOf,
  headOf,
  newHome,
  refusedWith,
  scratchDirectory,
  text,
} from "../support/homes.js";
import { ACCOUNT_COPYBOOK, bytes, ledger } from "./ledger.js";

function folder(files) {
  const directory = scratchDirectory();
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(directory, name), content);
  return directory;
}

const csvOf = async (home, segment) =>
  Buffer.concat(await collect(home.unload("LEDGER", { format: "csv", segment }))).toString();

const FILES = {
  "ACCOUNT.csv": "ID,OWNER\n2,BO\n1,AL\n",
  "posting.CSV": "ID,_rank,DAY,AMOUNT\n1,1,05,2.00\n2,,01,3\n1,0,05,-1.5\n",
  "MEMO.csv": "ACCOUNT.ID,POSTING.DAY,POSTING._rank,TEXT\n1,05,1,B\n1,05,1,A\n",
};

describe("a directory of CSV files", () => {
  it("loads in any order of rows, and unloads with each ancestor's key", async () => {
    const { home } = await ledger();
    await home.load("LEDGER", folder(FILES));
    expect([
      await csvOf(home, "account"),
      await csvOf(home, "POSTING"),
      await csvOf(home, "MEMO"),
    ]).toEqual([
      "ID,OWNER\n1,AL\n2,BO\n",
      "ACCOUNT.ID,_rank,DAY,AMOUNT\n1,0,05,-1.50\n1,1,05,2.00\n2,0,01,3.00\n",
      FILES["MEMO.csv"],
    ]);
  });

  it("keeps bytes that no field names, and takes edits to the fields", async () => {
    const { home, map } = await ledger();
    const data = bytes("00042c c1d5d54040404040 40404040 7f");
    await home.update("LEDGER", [{ op: "insert", path: [], segment: "ACCOUNT", data }]);
    await map();
    const directory = join(scratchDirectory(), "new");
    const [{ file }] = (await home.unloadCsv("LEDGER", directory)).files;
    writeFileSync(file, `${readFileSync(file, "utf8").replace(",ANN,X'", ",BO,X'")}7,AL,7,AL,1\n`);
    await home.load("LEDGER", directory);
    expect(await contentOf(home, "LEDGER")).toEqual([
      "ACCOUNT 00007fc1d34040404040400000100c40",
      "ACCOUNT 00042cc2d6404040404040404040407f",
    ]);
  });

  it.each([
    [
      "ACCOUNT.csv",
      "ID,OWNER\n1,AL\n\n2,TOO LONG A NAME",
      "BAD_VALUE",
      /csv:4: OWNER: .*; shorten it/,
    ],
    ["ACCOUNT.csv", 'ID,OWNER\n1,"A\nB"\n2.5,B', "BAD_VALUE", /csv:4: ID: .*steps of 1; round/],
    ["ACCOUNT.csv", "ID,OWNR\n1,AL", "UNKNOWN_FIELD", /csv:1: .*did you mean OWNER/],
    ["ACCOUNT.csv", "ID,id\n1,1", "BAD_CSV", /csv:1: there are two columns for ID; remove/],
    ["ACCOUNT.csv", "OWNER\nAL", "MISSING_FIELD", /csv:2: .*give ID/],
    ["ACCOUNT.csv", "ID,OWNER\n,AL", "BAD_VALUE", /csv:2: ID is empty; give a value/],
    ["ACCOUNT.csv", "ID,OWNER\n1,AL,JR", "BAD_CSV", /csv:2: the row has 3 values .*; give one/],
    ["ACCOUNT.csv", "1,AL,JR", "BAD_CSV", /csv:1: .*\(ID, OWNER\); .*--columns/],
    ["ACCOUNT.csv", 'ID,OWNER\n1,"AL\n2,BO\n', "BAD_CSV", /csv:2: a quote is opened .*; close it/],
    ["ACCOUNT.csv", 'ID,OWNER\n1,AL\n2,B"O\n', "BAD_CSV", /csv:3: a quote is out of place/],
    ["ACCOUNT.csv", Buffer.from("ID,OWNER\n1,É", "latin1"), "BAD_ENCODING", /csv:2: .*CSV UTF-8/],
    ["ACCOUNT.csv", "ID,OWNER\n1,A\n2,B\n1,C", "DUPLICATE_KEY", /ACCOUNT.csv:4: .*twice/],
    ["ACCOUNT.csv", "ID,_data\n1,X'00'", "BAD_VALUE", /csv:2: _data: .*restore or empty it/],
    [
      "ACCOUNT.csv",
      "ID\n1",
      "PARENT_NOT_FOUND",
      /posting.CSV:3: no ACCOUNT row .*\(ACCOUNT.ID=2\)/,
    ],
    ["posting.CSV", "DAY\n05", "BAD_CSV", /CSV:1: there is no column ACCOUNT.ID/],
    ["posting.CSV", "ID,DAY,_rank\n1,05,1\n1,05,1", "AMBIGUOUS_PATH", /MEMO.csv:2: .*_rank/],
    ["MEMOS.csv", "", "UNKNOWN_SEGMENT", /MEMOS.csv: .*did you mean MEMO/],
  ])("with %s as %j is refused, and changes nothing", async (name, content, code, message) => {
    const { home } = await ledger();
    const head = await headOf(home);
    await expect(home.load("LEDGER", folder({ ...FILES, [name]: content }))).rejects.toMatchObject(
      refusedWith(code, message),
    );
    expect(await headOf(home)).toBe(head);
  });

  it("is warned of when it lacks a segment type that the database held", async () => {
    const { home } = await ledger();
    const directory = folder(FILES);
    expect((await home.load("LEDGER", directory)).warnings).toEqual([]);
    const { warnings } = await home.load("LEDGER", join(directory, "ACCOUNT.csv"));
    expect(warnings).toEqual([expect.stringContaining("no CSV file for POSTING, MEMO")]);
  });

  it("is not replaced by an empty file without a word", async () => {
    const { home } = await ledger();
    await home.load("LEDGER", folder(FILES));
    const { warnings } = await home.load("LEDGER", text("", "a.unload"));
    expect(warnings).toEqual([expect.stringMatching(/^a.unload: the file is empty/)]);
  });

  it("is asked for where one file cannot stand for the database", async () => {
    const { home } = await ledger();
    await expect(home.load("LEDGER", join(folder(FILES), "MEMO.csv"))).rejects.toMatchObject(
      refusedWith("BAD_CSV", /load the directory/),
    );
    await expect(home.load("LEDGER", folder({}))).rejects.toMatchObject(
      refusedWith("BAD_CSV", /no CSV files/),
    );
    await expect(csvOf(home)).rejects.toMatchObject(refusedWith("USAGE", /--out.*--segment/));
  });
});

describe("a CSV file", () => {
  it("is read as spreadsheets and people save it", async () => {
    const { home, fields } = await ledger();
    for (const content of [
      '1,"É, B"',
      '\ufeffowner, id\r\n"É, B", 1\r\n,\r\n\r\n',
      'ID, OWNER\n1, "E\u0301, B"',
      "sep=;\nID;OWNER;\n1;É, B;\n",
      Buffer.from("\ufeffID\tOWNER\r\n+1\tÉ, B\r\n", "utf16le"),
    ]) {
      await home.load("LEDGER", text(content));
      expect(await fields()).toEqual([{ ID: "1", OWNER: "É, B" }]);
    }
  });

  it("is warned of when its header comes again", async () => {
    const { home } = await newHome();
    await home.define(["examples/orders.dbd"]);
    const { warnings } = await home.load("ORDERDB", text("ORDERNO\n1\nORDERNO\n", "a.csv"));
    expect(warnings).toEqual([expect.stringMatching(/^a.csv:3: the row repeats the header/)]);
  });

  it("shows a repeated key as text too", async () => {
    const { home } = await newHome();
    await home.define(["examples/orders.dbd"]);
    await expect(
      home.load("ORDERDB", text("ORDERNO\nAb-1\nAb-1\n", "a.csv")),
    ).rejects.toMatchObject(
      refusedWith("DUPLICATE_KEY", /X'C18260F140404040' \("Ab-1"\) occurs twice/),
    );
  });

  it("keeps formulas as text, and numbers as numbers", async () => {
    const { home, fields } = await ledger();
    const owners = ["=1+1", "+A1", "-2", "@SUM(A)", " =A1", "'=A1", "'TIS", "A;=B"];
    const insert = (OWNER, n) => ({
      op: "insert",
      path: [],
      segment: "ACCOUNT",
      fields: { ID: -n - 1, OWNER },
    });
    await home.update("LEDGER", owners.map(insert));
    const csv = await csvOf(home, "ACCOUNT");
    expect(csv).toBe(
      `ID,OWNER\n-1,'=1+1\n-2,'+A1\n-3,'-2\n-4,'@SUM(A)\n-5,' =A1\n-6,''=A1\n-7,'TIS\n-8,"A;=B"\n`,
    );
    await home.load("LEDGER", text(csv));
    expect((await fields()).map(({ OWNER }) => OWNER)).toEqual(owners);
  });
});

it("maps, loads and unloads from the command line", async () => {
  const { home, directory } = await ledger();
  await home.close();
  const cli = commandLine();
  const run = (args, input) => cli.run([...args.split(" "), "--home", directory], input);
  expect(run("map ledger account -", ACCOUNT_COPYBOOK).stdout).toMatch(
    /ACCT-BALANCE +12 +4 +packed, scale 2/,
  );
  expect(run("load LEDGER - --columns ACCT-BALANCE,ID", "1.25,7").code).toBe(0);
  expect(run("unload LEDGER --format csv --out files").stdout).toContain("MEMO.csv");
  expect(readFileSync(join(cli.directory, "files/ACCOUNT.csv"), "utf8")).toContain("\n7,,7,,1.25,");
  expect(run("unload LEDGER --segment ACCOUNT --out one.csv").code).toBe(0);
  expect(readFileSync(join(cli.directory, "one.csv"), "utf8")).toContain("\n7,,7,,1.25,");
  expect(run("map LEDGER ACCOUNT -", "05 SHORT-ONE PIC X.")).toMatchObject({
    code: 4,
    stderr: expect.stringContaining("the last 15 stay unnamed"),
  });
  expect([run("map LEDGER ACCOUNT").code, run("map LEDGER ACCOUNT --remove").code]).toEqual([8, 0]);
});
