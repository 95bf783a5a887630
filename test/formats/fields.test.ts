import { describe, expect, it } from "vitest";
import type { SegmentDefinition } from "../../events/definitions.js";
import { Fields } from "../../src/formats/columns/fields.js";
import { dbdOf, shop } from "./fixtures.js";

function decode(hex: string, statements: string[], encoding?: string) {
  const dbd = dbdOf(shop(...statements));
  const root = dbd.segments[0] as SegmentDefinition;
  return new Fields(dbd, root, { encoding }).decode(Buffer.from(hex, "hex"));
}

const ZONED = "INTERNALTYPECONVERTER=ZONEDDECIMAL";

describe("the fields of a DBD", () => {
  it.each([
    ["TYPE=C", "", "40c1824040", " Ab"],
    ["TYPE=C", "", "c100", "X'C100'"],
    ["TYPE=C", "ENCODING=UTF-8", "c3a920", "é"],
    ["TYPE=C", "ENCODING=UTF-8", "c3", "X'C3'"],
    ["TYPE=C", "ENCODING=Cp930", "c1", "c1"],
    ["TYPE=X", "", "0aff", "0aff"],
    ["TYPE=P", "", "00120c", "120"],
    ["TYPE=P", "", "000d", "0"],
    ["TYPE=P", "", "4040", "X'4040'"],
    ["TYPE=P", "", "1a2c", "X'1A2C'"],
    ["TYPE=H", "", "fffe", "-2"],
    ["TYPE=F", "", "00010000", "65536"],
    ["DATATYPE=DECIMAL(5,2)", "", "00007d", "-0.07"],
    ["DATATYPE=DECIMAL(19,0)", "", "9999999999999999999f", "9999999999999999999"],
    ["DATATYPE=DECIMAL(3,1)", ZONED, "f1f2d3", "-12.3"],
    ["DATATYPE=DECIMAL(3,1)", ZONED, "40f2f3", "X'40F2F3'"],
    ["DATATYPE=DECIMAL(4,2)", "INTERNALTYPECONVERTER=SHORT", "0101", "2.57"],
    ["TYPE=C,DATATYPE=LONG", "", "8000000000000000", "-9223372036854775808"],
    ["DATATYPE=USHORT", "", "fffe", "65534"],
    ["DATATYPE=DATE", "INTERNALTYPECONVERTER=CHAR", "f2f0f2f4f0f1f0f2", "20240102"],
    ["DATATYPE=DOUBLE", "", "4110000000000000", "4110000000000000"],
  ])("reads %s %s X'%s' as %j", (type, marshal, hex, value) => {
    const field = `FIELD NAME=F,START=1,BYTES=${hex.length / 2},${type}`;
    expect(decode(hex, [field, `DFSMARSH ${marshal}`])).toEqual({ F: value });
  });

  it("takes the caller's code page", () => {
    expect(decode("4a", ["FIELD NAME=F,START=1,BYTES=1"], "273")).toEqual({ F: "Ä" });
  });

  it("leaves out containers, cases, system fields and fields beyond the data", () => {
    const values = decode("c1c2", [
      "FIELD EXTERNALNAME=PAIR,START=1,BYTES=2,DATATYPE=STRUCT",
      "FIELD EXTERNALNAME=SECOND_HALF,RELSTART=2,BYTES=1,PARENT=PAIR",
      "FIELD EXTERNALNAME=MAYBE,START=1,BYTES=1,CASENAME=ONE",
      "FIELD NAME=/CK1,START=1,BYTES=1",
      "FIELD NAME=BEYOND,START=2,BYTES=2",
    ]);
    expect(values).toEqual({ SECOND_HALF: "B" });
  });

  it("shows every occurrence of arrays, and of arrays within them", () => {
    const values = decode("c1f1f2c2f3f4", [
      "FIELD EXTERNALNAME=ROWS,START=1,BYTES=6,MAXOCCURS=2,DATATYPE=ARRAY",
      "FIELD EXTERNALNAME=TAG,RELSTART=1,BYTES=1,PARENT=ROWS",
      "FIELD EXTERNALNAME=CELLS,RELSTART=2,BYTES=2,MAXOCCURS=2,PARENT=ROWS,DATATYPE=ARRAY",
      "FIELD EXTERNALNAME=CELL,RELSTART=1,BYTES=1,PARENT=CELLS",
    ]);
    expect(Object.entries(values).join(" ")).toBe(
      "TAG(1),A CELL(1,1),1 CELL(1,2),2 TAG(2),B CELL(2,1),3 CELL(2,2),4",
    );
  });

  it("keeps both fields where one's NAME is the other's EXTERNALNAME", () => {
    const fields = [
      "FIELD NAME=A,EXTERNALNAME=B,START=1,BYTES=1",
      "FIELD EXTERNALNAME=A,START=2,BYTES=1",
    ];
    expect(decode("f1f2", fields)).toEqual({ B: "1", A: "2" });
  });
});
