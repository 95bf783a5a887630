import { readFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { GROUP_LETTERS } from "../../events/layout.js";
import { LIMITS } from "../../events/limits.js";
import { PDF_MAX_DATA_SETS } from "../../events/pdf.js";
import { checkDefinitions } from "../../src/api/definitions.js";
import { DEFAULT_POOL_BYTES } from "../../src/api/open-site.js";
import { layoutOf } from "../../src/formats/copybook/copybook.js";
import { MAX_LINE_BYTES } from "../../src/formats/text/stream.js";
import { STORAGE_BYTES } from "../../src/pools/pools.js";
import { SHADOW_POOL_BYTES } from "../../src/reorg/build-shadow.js";
import { parsePolicies } from "../../src/reorg/conditional/policy-file.js";
import { SOURCE_POOL_BYTES } from "../../src/reorg/reload.js";
import { LIMITS as SERVER } from "../../src/server/protocol.js";
import { parseScenario } from "../../src/simulation/scenario-file.js";
import { check } from "../jobs/jobs.js";
import { dbd } from "../support/dbds.js";
import { collect, jsonLines, newHome, refusedWith, text } from "../support/homes.js";

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));

describe("the page of limits", () => {
  const UNITS = { KB: 2 ** 10, MB: 2 ** 20, GB: 2 ** 30 };
  const page = readFileSync(new URL("../../docs/limits.md", import.meta.url), "utf8");
  const figuresIn = (cell) =>
    [...cell.matchAll(/(\d+(?:,\d{3})*)(?: ([KMG]B))?/g)].map(
      ([, digits, unit]) => Number(digits.replaceAll(",", "")) * (UNITS[unit] ?? 1),
    );
  const rows = [...page.matchAll(/^\| (.*) \| (.*\d.*) \|$/gm)];
  const { RMNAME, FRSPC, ...stated } = Object.fromEntries(
    rows.map(([, item, cell]) => [item, figuresIn(cell)]),
  );

  it("has the figures of the source", () =>
    expect(stated).toEqual({
      Hierarchy: [LIMITS.segmentTypes, LIMITS.levels],
      Segment: [LIMITS.segmentBytes],
      Key: [LIMITS.keyBytes],
      "Data set groups": [GROUP_LETTERS.length],
      Block: [LIMITS.minBlockBytes, LIMITS.maxBlockBytes],
      "Data set": [LIMITS.dataSetBytes],
      Partitions: [LIMITS.partitionsPerDatabase, PDF_MAX_DATA_SETS],
      "Unit of work": [LIMITS.updatesPerUnitOfWork, LIMITS.bytesPerUnitOfWork],
      "DBD, PSB, copybook, job, deck or listing": [LIMITS.sourceBytes],
      "Line of CSV, JSON Lines or a feed": [MAX_LINE_BYTES],
      Routine: [LIMITS.routineBytes],
      "Scenario or policy": [LIMITS.yamlBytes, LIMITS.yamlDepth],
      "Lists in parentheses": [LIMITS.macroListDepth, LIMITS.controlListDepth],
      Job: [LIMITS.stepsPerJob, LIMITS.jclDepth],
      "JCL statement": [LIMITS.jclStatementCharacters, LIMITS.conditionWords],
      "DFSDDLT0 deck": [LIMITS.callsPerDeck],
      "Operator command": [LIMITS.operatorCommandCharacters],
      Request: [SERVER.headerBytes, SERVER.jsonBytes, SERVER.uploadBytes],
      "At once": [SERVER.connections, SERVER.reads],
      "General buffer pool": [DEFAULT_POOL_BYTES],
      "Building a shadow": [SHADOW_POOL_BYTES + SOURCE_POOL_BYTES],
      "Defined [subpools](pools.md)": [STORAGE_BYTES],
    }));

  it("has the highest RMNAME and FRSPC that a DBD may give", async () => {
    const parsed = ([anchors, blocks, bytes, frequency, percent]) =>
      checkDefinitions([
        text(
          dbd(
            `DBD NAME=A,ACCESS=HDAM,RMNAME=(DFSHDC40,${anchors},${blocks},${bytes})`,
            `DATASET DD1=A1,FRSPC=(${frequency},${percent})`,
            "SEGM NAME=A,PARENT=0,BYTES=2",
            "FIELD NAME=(K,SEQ,U),START=1,BYTES=2",
          ),
        ),
      ]);
    const highest = [...RMNAME, RMNAME[1], ...FRSPC];
    await parsed(highest);
    for (const [at, value] of highest.entries()) {
      await expect(parsed(highest.with(at, value + 1))).rejects.toMatchObject({ exitCode: 8 });
    }
  });
});

it("defines, loads and unloads a DBD of over a megabyte and 2,500 fields", async () => {
  const names = times(3000, (n) => `F${n}`);
  const source = dbd(
    "DBD NAME=WIDE,ACCESS=(PHIDAM,OSAM)",
    "SEGM NAME=ROW,PARENT=0,BYTES=3004",
    "FIELD NAME=(KEY,SEQ,U),START=1,BYTES=4",
    ...names.map(
      (name, n) =>
        `FIELD NAME=${name},EXTERNALNAME=COLUMN_${n},START=${5 + n},BYTES=1,TYPE=C,DATATYPE=CHAR`,
    ),
  );
  expect(source.length).toBeGreaterThan(2 ** 20);
  const rows = times(3, (row) => ({
    segment: "ROW",
    fields: {
      KEY: `K00${row}`,
      ...Object.fromEntries(names.map((name, n) => [name, `${(n + row) % 10}`])),
    },
  }));
  const { home } = await newHome();
  const unloaded = async (format) => Buffer.concat(await collect(home.unload("WIDE", { format })));
  await home.define([text(source)]);
  await home.load("WIDE", text(jsonLines(rows), "wide.jsonl"));
  for (const format of ["csv", "hd"])
    await home.load("WIDE", text(await unloaded(format), `wide.${format}`));
  const lines = `${await unloaded("jsonl")}`.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject(rows);
});

describe("input that would take all of the stack, the memory or the day", () => {
  const STEP = "//S EXEC PGM=IEFBR14";

  it.each([
    [
      "a symbol that doubles",
      ["// SET A=XX", times(40, () => "// SET A=&A&A"), STEP],
      /set from itself/,
    ],
    ["a deep condition", [`// IF ${"(".repeat(20_000)}RC=0 THEN`, STEP, "// ENDIF"], /1000 words/],
    [
      "a condition without end",
      ["// IF RC=0", times(9000, () => "// OR RC=0"), STEP],
      /32768 char/,
    ],
    ["operands without end", [`${STEP},`, times(9000, () => "// TIME=1,")], /32768 char/],
    ["deep IF statements", [times(16, () => "// IF RC=0 THEN"), STEP], /nest over 15/],
    [
      "procedures that multiply and have no step",
      [
        "//P0 PROC",
        "// PEND",
        ...times(14, (n) => [`//P${n + 1} PROC`, ...times(9, () => `// EXEC P${n}`), "// PEND"]),
        "// EXEC P14",
      ],
      /P0 has no step/,
    ],
  ])("is refused in JCL: %s", (_, cards, message) =>
    expect(check(...cards)).rejects.toMatchObject(refusedWith("BAD_JCL", message)),
  );

  it("is read where it is only a long comment", async () => {
    const comment = times(20_000, () => `${"//  and so on".padEnd(71)}X`);
    expect((await check(`${`${STEP} why`.padEnd(71)}X`, comment)).steps).toHaveLength(1);
  });

  it.each([parseScenario, parsePolicies])("is refused in YAML", (parse) => {
    expect(() => parse(`a:\n  b: ${"[".repeat(20_000)}`, "f")).toThrow(
      "f:2: this is nested over 32",
    );
    expect(() => parse("a: 1\n".repeat(60_000), "f")).toThrow("f: over 256 KB");
  });

  it("draws no warning from the YAML library", () => {
    const warn = vi.spyOn(process, "emitWarning");
    expect(() => parseScenario("[a]: 1\n", "f")).toThrow("f:1:");
    expect(warn).not.toHaveBeenCalled();
  });

  it("is refused in a picture", () => {
    const layout = (picture) => () =>
      layoutOf({ file: "f", source: `01 A PIC ${picture}.\n` }, { name: "A", bytes: 9 });
    expect(layout("X(65535)".repeat(9000))).toThrow("longer than any segment");
    expect(layout("9(65535)X")).toThrow("the copybook has 65536 bytes");
  });

  it("is refused in an operator command", async () => {
    const { home } = await newHome();
    await expect(home.command(`/DIS DB ${"*%".repeat(50_000)}`)).rejects.toMatchObject(
      refusedWith("BAD_COMMAND", /16384/),
    );
    await expect(home.command(`/DIS DB ${"*%".repeat(8000)}`)).rejects.toMatchObject(
      refusedWith("UNKNOWN_DATABASE"),
    );
  });
});
