import { encodeFields, valuesByColumn } from "../../src/formats/columns/encode.js";
import { Fields } from "../../src/formats/columns/fields.js";
import { layoutOf } from "../../src/formats/copybook/copybook.js";
import { dbd } from "../support/dbds.js";
import { collect, hex, newHome, text } from "../support/homes.js";

export const bytes = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");

export const cobol = (...lines) => lines.map((line) => `       ${line}\n`).join("");

/** A copybook laid over a keyless segment. With `minBytes`, its length is variable. */
export function mapped(source, size, { minBytes, record } = {}) {
  const segment = { name: "SEG", level: 1, bytes: size, minBytes, fields: [] };
  const { layout, warnings } = layoutOf({ file: "a.cpy", source, record }, segment);
  const fields = new Fields({}, segment, { maps: { SEG: [layout] } });
  return {
    warnings,
    fields,
    decode: (digits) => fields.decode(bytes(digits)),
    encode: (values, old) =>
      hex(encodeFields(fields, valuesByColumn(fields, values), old && bytes(old))),
  };
}

export const ledgerDbd = (accountBytes = 16) =>
  dbd(
    "DBD NAME=LEDGER,ACCESS=(HIDAM,OSAM)",
    "DATASET DD1=LEDGER1,SIZE=1024",
    `SEGM NAME=ACCOUNT,PARENT=0,BYTES=${accountBytes}`,
    "FIELD NAME=(ID,SEQ,U),START=1,BYTES=3,TYPE=P",
    "FIELD NAME=OWNER,START=4,BYTES=8,TYPE=C",
    "LCHILD NAME=(ENTRY,LEDGERX),POINTER=INDX",
    "SEGM NAME=POSTING,PARENT=ACCOUNT,BYTES=6",
    "FIELD NAME=(DAY,SEQ,M),START=1,BYTES=2,TYPE=C",
    "FIELD NAME=AMOUNT,START=3,BYTES=4,DATATYPE=DECIMAL(7,2)",
    "SEGM NAME=MEMO,PARENT=POSTING,BYTES=(14,4)",
    "FIELD NAME=TEXT,START=3,BYTES=12,TYPE=C",
  );

export const ACCOUNT_COPYBOOK = cobol(
  "05 ACCT-ID PIC 9(5) COMP-3.",
  "05 ACCT-OWNER PIC X(8).",
  "05 ACCT-BALANCE PIC S9(5)V99 COMP-3.",
  "05 FILLER PIC X.",
);

export async function ledger() {
  const { home, directory } = await newHome();
  await home.define([text(ledgerDbd())]);
  await home.load("LEDGER", text(""));
  return {
    home,
    directory,
    map: () => home.map("LEDGER", "ACCOUNT", text(ACCOUNT_COPYBOOK)),
    fields: async (at) => (await collect(home.segments("LEDGER", { at }))).map((s) => s.fields),
  };
}
