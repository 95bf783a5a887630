import type { LogicalChild } from "../../../events/definitions.js";
import { codePage } from "../text/code-page.js";
import type { Argument } from "./argument.js";
import type { Statement } from "./statement.js";

export function readLogicalChild(statement: Statement, ownDbd: string): LogicalChild {
  const naming = statement.need("NAME");
  return {
    segment: naming.first().name(),
    // A Fast Path index may be spread over a list of databases; the first stands for them all.
    dbd: naming.items()[1]?.first().name() ?? ownDbd,
    pointer: statement.get("POINTER")?.oneOf(["SNGL", "DBLE", "NONE", "INDX", "SYMB"]),
    pair: statement.get("PAIR")?.name(),
    indexField: statement.get("INDEX")?.first().fieldName(),
  };
}

export function withIndexedField(
  child: LogicalChild | undefined,
  statement: Statement,
): LogicalChild {
  if (!child) {
    throw statement.fault("XDFLD has no LCHILD before it; add the LCHILD that names its index");
  }
  const xdfld = {
    name: statement.need("NAME").fieldName(),
    segment: statement.get("SEGMENT")?.name(),
    search: fieldNames(statement.need("SRCH")),
    subsequence: fieldNames(statement.get("SUBSEQ")),
    duplicateData: fieldNames(statement.get("DDATA")),
    nullValue: byteOf(statement.get("NULLVAL")),
    constant: byteOf(statement.get("CONST")),
  };
  const exit = statement.get("EXTRTN");
  if (exit)
    statement.warn(`EXTRTN ${exit.name()} is not run; only NULLVAL suppresses entries`, exit);
  // A Fast Path index may have several XDFLD statements, and a definition has room for one.
  return child.xdfld ? child : { ...child, xdfld };
}

const fieldNames = (list: Argument | undefined): string[] =>
  list?.items().flatMap((item) => item?.fieldName() ?? []) ?? [];

/** A one-byte self-defining term, in hex. */
function byteOf(argument: Argument | undefined): string | undefined {
  if (!argument) return undefined;
  const text = argument.text();
  const [, type = "", body = text] = /^([BCX])'(.+)'$/i.exec(text) ?? [];
  const character = body.replace(/(['&])\1/, "$1");
  const value = {
    B: /^[01]+$/.test(body) ? Number.parseInt(body, 2) : undefined,
    X: /^[0-9a-f]+$/i.test(body) ? Number.parseInt(body, 16) : undefined,
    C: character.length === 1 ? codePage().encode(character)[0] : undefined,
    "": /^\d+$/.test(body) ? Number(body) : { BLANK: 0x40, ZERO: 0 }[body.toUpperCase()],
  }[type.toUpperCase()];
  if (value !== undefined && value <= 0xff) return value.toString(16).padStart(2, "0");
  throw argument.fault("is not one byte; write it as X'00', C'Z', a number, BLANK or ZERO");
}
