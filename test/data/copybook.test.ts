import { describe, expect, it } from "vitest";
import { refusalOf } from "../formats/fixtures.js";
import { cobol, mapped } from "./ledger.js";

const item = (clauses, size) => mapped(cobol(`05 F ${clauses}.`), size);
const places = ({ fields }) =>
  fields.columns.map(({ name, offset }) => `${name}@${offset}`).join(" ");

describe("an item", () => {
  it.each([
    ["PIC X(3)", "c18240", "Ab"],
    ["PIC X(3) JUSTIFIED RIGHT", "40c182", "Ab"],
    ["PIC 999", "f0f4f2", "42"],
    ["PIC S99V9", "f1f2d3", "-12.3"],
    ["PIC S99 SIGN IS LEADING", "d1f2", "-12"],
    ["PIC S99 LEADING SEPARATE CHARACTER", "4ef1f2", "12"],
    ["PIC S99 SIGN TRAILING SEPARATE", "f1f260", "-12"],
    ["PICTURE IS S9(4)V99 USAGE IS COMPUTATIONAL-3", "0012345d", "-123.45"],
    ["PACKED-DECIMAL PIC 9(3)", "007f", "7"],
    ["PIC S9(29)V99 COMP-3", `${"9".repeat(31)}c`, `${"9".repeat(29)}.99`],
    ["PIC S9(4) COMP", "fffe", "-2"],
    ["PIC 9(3)V99 BINARY", "00000101", "2.57"],
    ["PIC S9(18) COMP-5", "7fffffffffffffff", "9223372036854775807"],
    ["PIC 99PPP", "f1f2", "12000"],
    ["PIC VPP9", "f5", "0.005"],
    ["PIC Z9.9CR", "40f14bf5c3d9", " 1.5CR"],
    ["COMP-1", "41100000", "41100000"],
    ["PIC N(2)", "00410042", "00410042"],
    ["PIC S9(3) COMP-3", "4040", "X'4040'"],
    ["PIC S9(2) COMP-3", "123c", "X'123C'"],
    ["PIC 9(3) COMP-3", "123d", "X'123D'"],
    ["PIC X(8)", "e77dc3f17d404040", "X'C1'"],
  ])("%s reads X'%s' as %j, and writes it back", (clauses, digits, value) => {
    const { decode, encode, warnings } = item(clauses, digits.length / 2);
    expect([decode(digits), encode({ F: value }), warnings]).toEqual([{ F: value }, digits, []]);
  });

  it.each([
    ["PIC X(2)", 2, "abc", "takes 3 bytes and the field has 2; shorten it"],
    ["PIC X(2)", 2, "日", "Cp1047 has no"],
    ["PIC S9(2)V99 COMP-3", 3, "100", "from -99.99 to 99.99"],
    ["PIC S9(2)V99 COMP-3", 3, "1.005", "steps of 0.01"],
    ["PIC S9(2)V99 COMP-3", 3, 1.5, "put it in quotes"],
    ["PIC S9(2)V99 COMP-3", 3, "X'40'", "give 6 hex digits"],
    ["PIC 99", 2, "-1", "from 0 to 99"],
    ["PIC 99", 2, "1,5", "is not a number"],
    ["PIC 99", 2, "1e1", "is not a number"],
    ["PIC 99", 2, "", "is empty"],
    ["PIC 99PP", 2, "150", "steps of 100"],
    ["PIC S9(4) COMP", 2, "32768", "from -32768 to 32767"],
    ["PIC S9(18) COMP", 8, 2 ** 53, "put it in quotes"],
  ])("%s in %i bytes refuses %j", (clauses, size, value, cause) => {
    const refused = refusalOf(() => item(clauses, size).encode({ F: value }));
    expect(refused).toMatch(/^[A-Z_]+ F[: ]/);
    expect(refused).toContain(cause);
  });
});

describe("a copybook", () => {
  const LINES = [
    "01  REC.",
    "    05  KIND      PIC X VALUE 'A. *> '.",
    "        88  KNOWN VALUES 'A', 'B' 'D' THRU 'F'.",
    "    05  FILLER    PIC X(2) VALUE ALL '*'.",
    "    05  PIC X.",
    "EJECT",
    "    05  TOTAL     PIC S9(3)V9",
    "                  COMP-3 VALUE -1.5.",
    "66  OTHER RENAMES KIND.",
  ];
  const numbered = LINES.map(
    (line, n) => `${`${n}00`.padStart(6, "0")} ${line.padEnd(65)}REC0001${n}`,
  );

  it.each([
    ["in fixed format", `      * A remark. With 'quotes\n      /\n${cobol(...LINES)}`],
    ["with sequence numbers", `* REMARK\n000001*REMARK\n${numbered.join("\n")}`],
    ["as unbroken cards", numbered.join("")],
    ["with change marks", LINES.map((line) => `CR1234 ${line}`).join("\n")],
    ["in free format and lower case", `*> remark\n${LINES.join(" *> why\n").toLowerCase()}`],
    ["with tabs", LINES.map((line) => `\t${line.replace(/ {2,}/g, "\t")}`).join("\n")],
    ["without an 01 level", cobol(...LINES.slice(1))],
    ["without its last full stop", cobol(...LINES.slice(0, -1)).replace(/\.\n$/, "")],
    ["that runs past column 72", cobol(...LINES).replace("COMP-3", `${" ".repeat(45)}COMP-3`)],
    [
      "with a continued literal",
      cobol(...LINES).replace("'A. *> '", "'ONE. \n      -    'TWO. 05 NO PIC X.'"),
    ],
  ])("is read %s", (_, source) => {
    expect(mapped(source, 7).decode("c1 5c5c 40 00015d")).toEqual({ KIND: "A", TOTAL: "-1.5" });
  });

  it("passes usage and sign down from groups, and qualifies names that repeat", () => {
    const source = cobol(
      "05 OLD COMP-3. 10 AMT PIC S9(3).",
      "05 NEW SIGN LEADING SEPARATE. 10 AMT PIC S9.",
    );
    expect(mapped(source, 4).decode("001c 60f2")).toEqual({
      "AMT OF OLD": "1",
      "AMT OF NEW": "-2",
    });
  });

  it("subscripts tables, and leaves slack bytes before synchronized items", () => {
    const source = cobol(
      "05 ROW OCCURS 2 TIMES ASCENDING KEY IS N INDEXED BY I J.",
      "   10 C PIC X OCCURS 2.",
      "   10 N PIC S9(9) COMP SYNC.",
      "   10 FILLER PIC X.",
      "05 Z PIC X.",
    );
    expect(places(mapped(source, 25))).toBe(
      "C(1,1)@0 C(1,2)@1 N(1)@4 C(2,1)@12 C(2,2)@13 N(2)@16 Z@24",
    );
  });

  it("takes one of several records by name", () => {
    const source = cobol("01 A. 05 X1 PIC X.", "01 B. 05 X2 PIC X.");
    expect(refusalOf(() => mapped(source, 1))).toContain("a.cpy:2:8: a second record starts here");
    expect(places(mapped(source, 1, { record: "b" }))).toBe("X2@0");
  });

  it("is refused with code in column 7", () => {
    expect(refusalOf(() => mapped("00010005 A PIC X.", 1))).toContain(
      'a.cpy:1:7: column 7 holds "0"',
    );
  });

  it("is refused if too long, and warned of if too short", () => {
    expect(refusalOf(() => item("PIC X(9)", 8))).toMatch(
      /^COPYBOOK_TOO_LONG a.cpy: .*9 bytes .* has 8/,
    );
    expect(item("PIC X(5)", 8).warnings).toEqual([expect.stringContaining("last 3 stay unnamed")]);
  });

  it.each([
    [["05 A PIC X", "05 B PIC X."], "2:8: the entry before this one has no full stop; add one"],
    [["05 A PIC X.", "88 Y VALUE 'Y'", "05 B PIC X."], "3:8: the entry before this one has no"],
    [["05 A PIC 9 COMP3."], "1:19: COMP3 is not a clause that reconlog knows; did you mean"],
    [["05 A PIC X(0)."], "1:17: X(0) is not a picture; write it like"],
    [["05 A PIC X COMP-3."], "1:17: X is not the picture of a number"],
    [["05 A PIC 9(19) COMP."], "1:17: 9(19) has more than 18 digits"],
    [["05 A."], "1:8: A has no picture and no members; add PIC"],
    [["05 A PIC X.", "10 B PIC X."], "2:8: A has a picture, so nothing can be under it"],
    [["05 A PIC X.", "05 B REDEFINES C PIC X."], "2:23: C is not the item before this one"],
    [["05 A PIC X VALUE 'OPEN.", "05 B PIC X."], "1:25: the literal is not closed"],
    [["05 N PIC X.", "05 A PIC X OCCURS 2 DEPENDING N."], "2:38: N cannot be a counter"],
    [["COPY OTHER."], "1:8: COPY is not followed; put the member's text in its place"],
    [["MOVE A TO B."], "1:8: an entry starts with MOVE, not with a level number"],
    [[], "1:1: there are no data items"],
  ])("%j is refused with its place, cause and remedy", (lines, message) => {
    expect(refusalOf(() => mapped(cobol(...lines), 99))).toContain(`BAD_COPYBOOK a.cpy:${message}`);
  });
});

describe("REDEFINES", () => {
  const { decode, encode } = mapped(
    cobol("05 D PIC X(4).", "05 P REDEFINES D.", "  10 Y PIC 99.", "  10 M PIC 99.", "05 Z PIC X."),
    5,
  );

  it("shows both readings, and takes either", () => {
    expect(decode("f2f6f0f1c1")).toEqual({ D: "2601", Y: "26", M: "1", Z: "A" });
    expect([encode({ D: "2601" }), encode({ Y: 26, M: 1 })]).toEqual(["f2f6f0f140", "f2f6f0f140"]);
  });

  it("lets the reading that changed prevail, and refuses two that disagree", () => {
    expect(encode({ D: "2601", Y: "27" }, "f2f6f0f1c1")).toBe("f2f7f0f1c1");
    expect(refusalOf(() => encode({ D: "2601", Y: "27" }))).toMatch(
      /^FIELDS_DISAGREE D "2601" and Y "27"/,
    );
  });
});

describe("OCCURS DEPENDING ON", () => {
  const LINES = ["05 N PIC 9.", "05 T PIC X OCCURS 0 TO 3 DEPENDING ON N.", "05 Z PIC X."];
  const fixed = mapped(cobol(...LINES), 5);

  it("moves what follows the table", () => {
    expect(fixed.decode("f1c1e94040")).toEqual({ N: "1", "T(1)": "A", Z: "Z" });
    expect(fixed.encode({ "t(2)": "B", Z: "Z" })).toBe("f240c2e940");
    expect(fixed.encode({ N: 3, "T(3)": "C" }, "f1c1e94040")).toBe("f3c140c3e9");
    expect(fixed.encode({ N: 0 }, "f1c1e94040")).toBe("f0e9404040");
  });

  it("shows a counter beyond the table as marked hex, and refuses one as input", () => {
    expect(fixed.decode("f7c1e94040")).toEqual({ N: "X'F7'" });
    expect(refusalOf(() => fixed.encode({ N: 7 }))).toContain("N: 7 is not a count of its table");
    expect(refusalOf(() => fixed.encode({ N: 1, "T(2)": "B" }))).toContain("while N is 1");
  });

  it.each([[["05 LL PIC S9(4) COMP."]], [[]]])("sets a variable length, after %j", (first) => {
    const { encode, decode, warnings } = mapped(cobol(...first, ...LINES), 7, { minBytes: 4 });
    expect(warnings).toEqual([]);
    expect(encode({ "T(1)": "A", Z: "Z" })).toBe("0005f1c1e9");
    expect(encode({ ...decode("0005f1c1e9"), N: 2, "T(2)": "B" }, "0005f1c1e9")).toBe(
      "0006f2c1c2e9",
    );
    expect(encode({ N: 0 }, "0005f1c1e9")).toBe("0004f0e9");
  });
});
