import { describe, expect, it } from "vitest";
import type { Dbd } from "../../events/definitions.js";
import { toHex } from "../../events/values.js";
import { parseDefinitions } from "../../src/formats/generation/definitions.js";
import { readSegments } from "../../src/formats/segments/source.js";
import { codePage } from "../../src/formats/text/code-page.js";
import { unloadRecords } from "../../src/formats/unload/records.js";
import { HdUnloadWriter } from "../../src/formats/unload/writer.js";
import { withoutSamples } from "../support/samples.js";
import { dbdOf, flatten, inChunks, rejectionOf, sampleBytes, shop } from "./fixtures.js";

const TYPES = ["SEGM NAME=SHELF,PARENT=STORE,BYTES=3", "SEGM NAME=ITEM,PARENT=SHELF,BYTES=(9,2)"];
const dbd = dbdOf(shop(...TYPES));
const SEGMENTS = [
  [1, "f1".repeat(40)],
  [2, "000a0d"],
  [3, "0002"],
  [3, "0005009800"],
  [2, "009800"],
  [1, "00".repeat(40)],
] as const;

const writer = new HdUnloadWriter(dbd);
const records = [
  writer.header(),
  ...SEGMENTS.map(([code, hex], index) => writer.segment(code, index, Buffer.from(hex, "hex"))),
  writer.trailer(),
];

function block(members: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), ...members]);
  bytes.writeUInt16BE(bytes.length);
  return bytes;
}

const withRdws = Buffer.concat(records);
const framings = (all: Uint8Array[]) =>
  [
    ["RDWs", Buffer.concat(all)],
    ["BDWs and RDWs", Buffer.concat([block(all.slice(0, 3)), block(all.slice(3))])],
    ["no descriptors", Buffer.concat(all.map((record) => record.subarray(4)))],
  ] as const;
const FRAMINGS = framings(records);

async function read(bytes: Uint8Array, size?: number, against = dbd) {
  const source = await readSegments(inChunks(bytes, size), "in", against, {});
  const segments = await flatten(source.batches);
  return segments.map(({ segment, data, place }) => [source.where(place), segment, toHex(data)]);
}

describe.each(FRAMINGS)("an HD unload with %s", (_, bytes) => {
  it.each([1, 5, 64, 4096])("is read in chunks of %i bytes", async (size) => {
    expect(await read(bytes, size)).toEqual(
      SEGMENTS.map(([code, hex], n) => [`in: record ${n + 2}`, dbd.segments[code - 1]?.name, hex]),
    );
  });

  it("is refused wherever it is cut", async () => {
    for (let length = 1; length < bytes.length; length++) {
      expect(await rejectionOf(read(bytes.subarray(0, length)))).toMatch(
        /^UNLOAD_TRUNCATED in: record \d+ at byte \d+: /,
      );
    }
  });

  it("gives a sort the same records, and no sort a part of them", async () => {
    const sortable = (part) => flatten(unloadRecords(inChunks(part, 50), "in"));
    expect(Buffer.concat(await sortable(bytes))).toEqual(withRdws);
    for (const length of [5, 20, 200, bytes.length - 1]) {
      expect(await rejectionOf(sortable(bytes.subarray(0, length)))).toMatch(/^UNLOAD_TRUNCATED/);
    }
  });

  it("is refused with data after the trailer", async () => {
    expect(await rejectionOf(read(Buffer.concat([bytes, bytes])))).toContain(
      `UNLOAD_DATA_AFTER_TRAILER in: record 9 at byte ${bytes.length}:`,
    );
  });

  it("is refused after translation to ASCII", async () => {
    for (const encoding of ["latin1", "utf8"] as const) {
      const translated = Buffer.from(codePage().decode(bytes), encoding);
      expect(await rejectionOf(read(translated))).toMatch(/^UNLOAD_TRANSFERRED_AS_TEXT/);
    }
  });

  it("is read or refused whichever byte is damaged", async () => {
    for (let at = 0; at < bytes.length; at++) {
      for (const value of [0, 0xff]) {
        const damaged = Buffer.from(bytes).fill(value, at, at + 1);
        expect(await rejectionOf(read(damaged))).toMatch(/^accepted$|^[A-Z_]+ in:/);
      }
    }
  });
});

describe("an HD unload", () => {
  it("is refused when a record is missing", async () => {
    expect(await rejectionOf(read(Buffer.concat(records.toSpliced(3, 1))))).toMatch(
      /^UNLOAD_COUNT_MISMATCH in: record 7 .* counts 2 ITEM segments but the file holds 1/,
    );
  });

  it("is refused when line ends were put between its records", async () => {
    const bytes = Buffer.concat(
      records.flatMap((record) => [record.subarray(4), Buffer.from("\r\n")]),
    );
    expect(await rejectionOf(read(bytes))).toMatch(/^UNLOAD_TRANSFERRED_AS_TEXT in: record 2/);
  });

  it("needs a DBD that has all its segment types, and allows it more", async () => {
    expect(await rejectionOf(read(withRdws, 99, dbdOf(shop())))).toMatch(
      /^UNLOAD_WRONG_DBD in: record 1 at byte 0: the header lists SHELF/,
    );
    const grown = dbdOf(shop("SEGM NAME=NEW,PARENT=STORE,BYTES=2", ...TYPES));
    expect(await read(withRdws, 99, grown)).toEqual(await read(withRdws));
  });

  it("says which partitions it holds, in every framing", async () => {
    const scope = { kind: "partitions", names: ["SHOP01"] } as const;
    for (const [, bytes] of framings(records.with(0, new HdUnloadWriter(dbd).header(scope)))) {
      expect((await readSegments(inChunks(bytes, 9), "in", dbd, {})).scope).toEqual(scope);
      expect(await read(bytes, 9)).toEqual(await read(withRdws));
    }
  });

  it("has statistics for every level in its trailer", () => {
    const trailer = Buffer.from(records.at(-1) as Uint8Array);
    const row = (type: number) =>
      [8, 12, 20, 24].map((at) => trailer.readUInt32BE(8 + 40 * type + at));
    expect([row(0), row(1), row(2)]).toEqual([
      [1, 2, 4, 4],
      [2, 2, 2, 2],
      [2, 2, 0, 0],
    ]);
  });

  it("closes its input when it is refused", async () => {
    let closed = false;
    async function* endless() {
      try {
        for (;;) yield withRdws;
      } finally {
        closed = true;
      }
    }
    await rejectionOf(flatten((await readSegments(endless(), "in", dbd, {})).batches));
    expect(closed).toBe(true);
  });
});

describe("JSON Lines", () => {
  it("are read with their line numbers", async () => {
    const text = '\n{"segment":"SHELF","data":"C1c2C3","note":1}\r\n';
    expect(await read(Buffer.from(text), 3)).toEqual([["in:2", "SHELF", "c1c2c3"]]);
    expect(await read(Buffer.from(`\ufeff${text}`, "utf16le"))).toEqual([
      ["in:2", "SHELF", "c1c2c3"],
    ]);
  });

  it("may be empty", async () => {
    expect(await read(Buffer.alloc(0))).toEqual([]);
  });

  it.each([
    ['{"segment":"SHELF"', "BAD_JSON in:1:"],
    ["null", 'BAD_SEGMENT_LINE in:1: the line has no "segment"'],
    ['{"segment":"SHELF","data":12}', 'the line has no "data"'],
    ['{"segment":"SHELV","data":""}', "did you mean SHELF?"],
    ['{"segment":"SHELF","data":"c1c"}', "odd number of digits"],
    ['{"segment":"SHELF","data":"c1 c"}', 'BAD_HEX in:1: character 3 of "data"'],
    ["\x1f\0 something else altogether", "UNKNOWN_SEGMENT_FORMAT"],
  ])("refuse %j", async (line, message) => {
    expect(await rejectionOf(read(Buffer.from(line)))).toContain(message);
  });
});

it.skipIf(withoutSamples)("the CardDemo unload is written back byte for byte", async () => {
  const [parsed] = parseDefinitions(sampleBytes("carddemo/dbd/DBPAUTP0.dbd"), "dbd");
  const cardDemo = parsed?.definition as Dbd;
  const original = sampleBytes("carddemo/unload/AWS.M2.CARDDEMO.IMSDATA.DBPAUTP0.dat");
  const source = await readSegments(inChunks(original, 1000), "unload", cardDemo, {});
  const rewriter = new HdUnloadWriter(cardDemo);
  const written = [rewriter.header()];
  let at = original.readUInt16BE(0);
  for (const { segment, data } of await flatten(source.batches)) {
    const code = cardDemo.segments.findIndex(({ name }) => name === segment) + 1;
    written.push(rewriter.segment(code, original.readUInt32BE(at + 35), data));
    at += original.readUInt16BE(at);
  }
  expect(toHex(Buffer.concat([...written, rewriter.trailer()]))).toBe(toHex(original));
});
