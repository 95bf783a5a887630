import { tmpdir } from "node:os";
import { describe, expect, it, onTestFinished } from "vitest";
import { toHex } from "../../events/values.js";
import { readListing } from "../../src/dbrc/import/read-listing.js";
import { readStatements } from "../../src/formats/control/statements.js";
import { readDeckText } from "../../src/formats/ddlt0/deck-text.js";
import { readDeck } from "../../src/formats/ddlt0/read-deck.js";
import { parseDefinitions } from "../../src/formats/generation/definitions.js";
import { readSegments } from "../../src/formats/segments/source.js";
import { readDecks } from "../../src/formats/text/cards.js";
import { codePage } from "../../src/formats/text/code-page.js";
import { decodeText } from "../../src/formats/text/text.js";
import { decodeYaml } from "../../src/formats/text/yaml-text.js";
import { readSource } from "../../src/jobs/source.js";
import { readMember } from "../../src/pools/members.js";
import { nodeFileSystem } from "../../src/ports/node-file-system.js";
import { parsePolicies } from "../../src/reorg/conditional/policy-file.js";
import { parseScenario } from "../../src/simulation/scenario-file.js";
import { FileStorage } from "../../src/storage/file-storage.js";
import { collect, newHome, refusedWith, text } from "../support/homes.js";
import { dbdOf, deck, flatten, inChunks, rejectionOf } from "./fixtures.js";

const DBD = deck(
  "DBD NAME=SHOP,ACCESS=(HDAM,OSAM),RMNAME=(DFSHDC40,2,50)",
  "DATASET DD1=SHOPA",
  "SEGM NAME=STORE,PARENT=0,BYTES=12",
  "FIELD NAME=(ID,SEQ,U),START=1,BYTES=2,TYPE=C",
  "FIELD NAME=TOWN,START=3,BYTES=6,TYPE=C",
  "FIELD NAME=RENT,START=9,BYTES=4,TYPE=P,DATATYPE=DECIMAL(7,3)",
  "DBDGEN",
);
const dbd = dbdOf(DBD);
const CSV = 'ID,RENT,TOWN\nA1,1234.5,"Bo, N"\nb2,-0.25,York\n';
const STORES = ["c1f1c2966b40d5401234500c", "82f2e896999240400000250d"];

const lines = (source) => source.split("\n").slice(0, -1);
const each = (source, change) => `${lines(source).map(change).join("\n")}\n`;
const utf16 = (source) => Buffer.from(source, "utf16le");
const ebcdic = (source, page = "1047") => Buffer.from(codePage(page).encode(source));
const records = (source) => lines(source).reduce((all, line) => all + line.padEnd(80), "");
const numbered = (source) =>
  each(source, (line, n) => line.padEnd(72) + String(100 * n + 100).padStart(8, "0"));
const printed = (source) => each(source, (line, n) => ("10"[n] ?? " ") + line);
const inJob = (source) =>
  `//COPY JOB (1),'A'\n//S1 EXEC PGM=IEBGENER\n//SYSIN DD DUMMY\n//SYSUT1 DD *\n${source}/*\n//\n`;

const VARIATIONS = {
  "no change": (source) => source,
  "a byte order mark": (source) => `\ufeff${source}`,
  "UTF-16LE": (source) => utf16(`\ufeff${source}`),
  "UTF-16BE": (source) => utf16(`\ufeff${source}`).swap16(),
  "UTF-16LE without a mark": utf16,
  "UTF-16BE without a mark": (source) => utf16(source).swap16(),
  "EBCDIC with X'15'": (source) => ebcdic(source),
  "EBCDIC with X'25'": (source) => ebcdic(source, "037"),
  "EBCDIC with CRLF and Ctrl-Z": (source) =>
    Buffer.concat([ebcdic(source.replaceAll("\n", "\r\n"), "037"), Buffer.of(0x1a)]),
  "EBCDIC in unbroken records": (source) => ebcdic(records(source)),
  CRLF: (source) => source.replaceAll("\n", "\r\n"),
  CR: (source) => source.replaceAll("\n", "\r"),
  NEL: (source) => source.replaceAll("\n", "\u0085"),
  "Ctrl-Z": (source) => `${source}\x1a`,
  "no last line end": (source) => source.slice(0, -1),
  "blank lines": (source) => `\n${source.replaceAll("\n", "\n\n")}  \n`,
  "lower case": (source, kind) => source.replace(kind.caseless ?? /.*/gs, (s) => s.toLowerCase()),
  "sequence numbers": numbered,
  "carriage control": printed,
  "wrapping JCL": inJob,
  "wrapping JCL, numbered, in unbroken EBCDIC": (source) =>
    ebcdic(records(numbered(inJob(source)))),
};

async function segmentsIn(bytes, options = {}, size = 7) {
  const storage = new FileStorage(nodeFileSystem, tmpdir(), "temporary");
  onTestFinished(() => storage.close());
  const spill = () => storage.scratch();
  const source = await readSegments(inChunks(bytes, size), "in", dbd, { spill, ...options });
  return (await flatten(source.batches)).map(({ data }) => toHex(data));
}

const homes = new Map();
/** One home serves all the variations of a kind, and is closed with its test. */
async function homeOf(kind) {
  if (homes.has(kind)) return homes.get(kind);
  const { home } = await newHome();
  await home.define([text(DBD)]);
  await home.load("SHOP", text(CSV));
  return homes.set(kind, home).get(kind);
}

const definitionIn = (bytes) => parseDefinitions(bytes, "in")[0].definition;
const DBRC = "INIT.DB DBD(SHOP) -\n  SHARELVL(1)\nLIST.DB ALL\n";

const KINDS = {
  DBD: { source: DBD, read: definitionIn, value: { name: "SHOP", segments: dbd.segments } },
  PSB: {
    source: deck(
      "PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=A,KEYLEN=2",
      "SENSEG NAME=STORE,PARENT=0",
      "PSBGEN PSBNAME=SHOPPSB,LANG=COBOL",
    ),
    read: definitionIn,
    value: { name: "SHOPPSB", pcbs: [{ segments: [{ name: "STORE" }] }] },
  },
  copybook: {
    source: each("01 REC.\n  05 CODE-1 PIC XX.\n  05 REST PIC X(10).\n", (l) => `       ${l}`),
    async read(content) {
      const home = await homeOf("copybook");
      await home.unmap("SHOP", "STORE").catch(() => {});
      await home.map("SHOP", "STORE", text(content));
      return (await home.record("SHOP", "A1"))[0].fields["CODE-1"];
    },
    value: "A1",
  },
  "DBRC deck": {
    source: DBRC,
    read: (bytes) =>
      readDecks(decodeText(bytes, "in"), "in")
        .flatMap(readStatements)
        .map(({ verb, operands }) => [verb, operands.length]),
    value: [
      ["INIT.DB", 2],
      ["LIST.DB", 1],
    ],
  },
  "DFSDDLT0 deck": {
    source: "L        ISRT  STORE\nL   0004 DATA  b2Yo\n",
    caseless: /^.{15}|STORE/gm,
    read: (bytes) => JSON.stringify(readDeck(readDeckText(bytes, "in").cards)),
    value: expect.stringMatching(/"ISRT".*STORE.*b2Yo/),
  },
  JCL: {
    source: `//J JOB (1)\n//S EXEC PGM=DSPURX00\n//SYSIN DD *\n${DBRC}/*\n`,
    not: /JCL/,
    read: async (content) => (await readSource(text(content))).jobs,
    value: [{ name: "J", steps: [{ name: "S", program: "DSPURX00" }] }],
  },
  "bare deck": {
    source: DBRC,
    not: /JCL/,
    read: async (content) => (await readSource(text(content))).jobs,
    value: [{ steps: [{ program: "DSPURX00" }] }],
  },
  "RECON listing": {
    source: `${"-".repeat(60)}\n DB\n  DBD=SHOP    DMB#=2    TYPE=IMS\n  SHARE LEVEL=1\n`,
    read: (bytes) =>
      readListing(decodeText(bytes, "in"), () => ({})).map(({ title, fields }) => [
        title,
        fields.lines.map((line) => line.replace(/ +/g, " ")).join(" "),
      ]),
    // A listing is printed output, which is neither typed nor edited.
    not: /lower case|number/,
    value: [["DB", expect.stringMatching(/^DBD=SHOP DMB#=2 TYPE=IMS SHARE LEVEL=1( \/|$)/)]],
  },
  "PROCLIB member": {
    source: "IOBF=(4096,20)\nVSRBF=2048,10\n",
    read: (bytes) => JSON.stringify(readMember(bytes, "DFSVSM00").sections.get("")),
    value: expect.stringMatching(/4096.*20.*2048.*10/),
  },
  CSV: {
    source: CSV,
    caseless: /^.*/,
    // A digit before a row cannot be told from its first value.
    not: /carriage/,
    read: segmentsIn,
    value: [STORES[1], STORES[0]],
  },
  "JSON Lines": {
    source: `{"segment":"STORE","data":"${STORES[0]}"}\n{"segment":"STORE","fields":{"ID":"b2","TOWN":"York","RENT":"-.25"}}\n`,
    caseless: /STORE|TOWN/g,
    read: segmentsIn,
    value: STORES,
  },
  "change feed": {
    source: `{"op":"delete","path":[{"segment":"STORE","value":"b2"}]}\n{"op":"insert","path":[],"segment":"STORE","fields":{"ID":"b2"}}\n`,
    caseless: /STORE|ID/g,
    async read(bytes) {
      const home = await homeOf("feed");
      const commits = await collect(home.apply("SHOP", text(inChunks(bytes, 5))));
      return [commits.length, (await home.record("SHOP", "b2"))[0].fields.TOWN];
    },
    value: [1, ""],
  },
  scenario: {
    source: "name: Lost Copy\ndatabase: SHOP\nsteps: [copy, simulate]\n",
    caseless: /SHOP/,
    read: (bytes) => parseScenario(decodeYaml(bytes, "in"), "in"),
    value: {
      name: "Lost Copy",
      database: "SHOP",
      steps: [{ action: "copy" }, { action: "simulate" }],
    },
  },
  policy: {
    source: "policies:\n  Splits:\n    databases: [SHOP]\n    warn: {freePercent: 5}\n",
    caseless: /SHOP/,
    read: (bytes) => parsePolicies(decodeYaml(bytes, "in"), "in"),
    value: [{ name: "Splits", databases: ["SHOP"], warn: { freePercent: 5 } }],
  },
};

it.each(Object.entries(KINDS))("a %s is the same however it arrives", async (_, kind) => {
  for (const [name, vary] of Object.entries(VARIATIONS)) {
    if (kind.not?.test(name)) continue;
    const value = await (async () => kind.read(Buffer.from(vary(kind.source, kind))))().catch(
      String,
    );
    expect.soft({ value }, name).toMatchObject({ value: kind.value });
  }
});

describe("a CSV file", () => {
  it.each([
    ["semicolons and decimal commas", "ID;RENT;TOWN\nA1;1234,5;Bo, N\nb2;-0,25;York"],
    ["no header", 'A1;"Bo, N";1234,5\nb2;York;-0,250'],
    ["thousands", 'ID,RENT,TOWN\nA1,"1,234.50","Bo, N"\nb2,-0.250,York'],
    ["thousands by points", "ID;RENT;TOWN\nA1;1.234,50;Bo, N\nb2;-,25;York"],
    ["signs last", 'ID,RENT,TOWN\nA1,1234.5+,"Bo, N"\nb2,0.25-,York'],
    ["a negative in parentheses", CSV.replace("-0.25", "(0.25)")],
    ["a title", `Stores\n${CSV}`],
    ["a title of two rows", `"Stores, 2024",,\nMade,today,\n,,\n${CSV}`],
    ["a title and tabs", "Stores, by ID\nID\tRENT\tTOWN\nA1\t1234.5\tBo, N\nb2\t-.25\tYork"],
  ])("is read with %s", async (_, csv) => {
    expect(await segmentsIn(Buffer.from(csv))).toEqual([STORES[1], STORES[0]]);
  });

  it("says so when what stands above its header may be a row", async () => {
    const warnings = [];
    await segmentsIn(Buffer.from(`42,,\n${CSV}`), { warn: (warning) => warnings.push(warning) });
    expect(warnings).toEqual(["in:1: the row is above the header, and was not loaded"]);
  });
});

describe("what a file leaves open", () => {
  const town = (name) => `ID,TOWN\nA1,${name}\n`;
  const rent = (number) => `ID;RENT\nA1;${number}\n`;
  const json = '{"segment":"STORE","fields":{"ID":"A1","TOWN":"[x]"}}\n';

  it.each([
    [rent("1,234"), /^in:2: RENT: .*--decimal comma/, { decimal: "comma" }, { RENT: "1.234" }],
    [rent("1,234"), /may be 1.234 or 1234/, { decimal: "point" }, { RENT: "1234.000" }],
    [rent("1.200"), /may be 1200 or 1.200/, { decimal: "comma" }, { RENT: "1200.000" }],
    [
      Buffer.from(town("Köln"), "latin1"),
      /^in:2: .*not UTF-8.*--file-encoding/,
      { fileEncoding: "windows-1252" },
      { TOWN: "Köln" },
    ],
    [
      ebcdic(town("Köln"), "273"),
      /^in:2: .*X'6A' is "¦" in Cp037 but "ö" in Cp273.*--file-encoding/,
      { fileEncoding: "273" },
      { TOWN: "Köln" },
    ],
    [ebcdic(json, "037"), /^in:1: .*--file-encoding/, { fileEncoding: "037" }, { TOWN: "[x]" }],
  ])("is refused until an option settles it (%#)", async (content, message, options, fields) => {
    const { home } = await newHome();
    await home.define([text(DBD)]);
    await expect(home.load("SHOP", text(content, "in"))).rejects.toMatchObject(
      refusedWith(expect.stringMatching(/BAD_ENCODING|AMBIGUOUS_NUMBER/), message),
    );
    await home.load("SHOP", text(content), options);
    expect((await home.record("SHOP", "A1"))[0].fields).toMatchObject(fields);
  });

  it("is settled by the same options wherever segments are read", async () => {
    const { home } = await newHome();
    await home.define([text(DBD)]);
    const input = text(Buffer.from("ID;TOWN;RENT\nA1;Köln;1,234\n", "latin1"));
    for (const read of [
      (options) => home.reload("SHOP", input, options),
      (options) => home.tuneUnload("SHOP", input, { blocks: [5], ...options }),
      (options) => collect(home.sortUnload("SHOP", input, options)),
      (options) => home.analyzeUnload("SHOP", input, { partitionCount: 1, ...options }),
    ]) {
      expect(await rejectionOf(read({}))).toMatch(/^BAD_ENCODING/);
      expect(await rejectionOf(read({ fileEncoding: "latin1" }))).toMatch(/^AMBIGUOUS_NUMBER/);
      expect(await rejectionOf(read({ fileEncoding: "latin1", decimal: "comma" }))).toBe(
        "accepted",
      );
    }
    const feed = Buffer.from(
      '{"op":"replace","path":[{"segment":"STORE","value":"A1"}],"fields":{"TOWN":"Åre"}}',
      "latin1",
    );
    await collect(home.apply("SHOP", text(feed), { fileEncoding: "latin1" }));
    expect((await home.record("SHOP", "A1"))[0].fields).toEqual({
      ID: "A1",
      TOWN: "Åre",
      RENT: "1.234",
    });
  });

  it("is never settled by replacing a character", async () => {
    const read = (bytes, options) => rejectionOf(segmentsIn(Buffer.from(bytes), options));
    expect(await read(Buffer.from(town("\x80"), "latin1"), { fileEncoding: "cp1252" })).toMatch(
      /^CHARACTER_NOT_IN_CODE_PAGE in:2: TOWN: Cp1047 has no "€"/,
    );
    expect(await read(town("K\ufffdln"))).toMatch(/^BAD_ENCODING in:2:/);
    expect(await read(utf16(town("\ud800")))).toMatch(/^BAD_ENCODING in:2:/);
    expect(await read(rent("1,5"), { decimal: "point" })).toMatch(/does not fit --decimal point/);
  });
});
