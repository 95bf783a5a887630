import { type Dbd, isPartitioned, type SegmentDefinition } from "../../../events/definitions.js";
import { LIMITS } from "../../../events/limits.js";
import { standInWarning } from "../../../events/routine-events.js";
import type { Argument } from "./argument.js";
import type { Statement } from "./statement.js";

/** What a SEGM statement says by itself. */
export type SegmentHead = Omit<
  SegmentDefinition,
  "level" | "group" | "key" | "fields" | "lchildren"
>;

type Owner = Pick<Dbd, "name" | "access">;

const PHYSICAL_POINTERS = ["TWIN", "TWINBWD", "NOTWIN", "HIER", "HIERBWD"] as const;
const POINTERS = [...PHYSICAL_POINTERS, "LTWIN", "LTWINBWD", "LPARNT", "CTR", "PAIRED"] as const;
const SHORT_POINTERS = {
  T: "TWIN",
  TB: "TWINBWD",
  NT: "NOTWIN",
  H: "HIER",
  HB: "HIERBWD",
  LT: "LTWIN",
  LTB: "LTWINBWD",
  LP: "LPARNT",
  C: "CTR",
} as const;

export function readSegment(statement: Statement, dbd: Owner): SegmentHead {
  const name = statement.need("NAME").name();
  const source = sourcesOf(statement.get("SOURCE"), dbd);
  const [rules, insertRule] = statement.get("RULES")?.items(2) ?? [];
  const compression = statement.get("COMPRTN")?.items()[0];
  if (compression) {
    statement.warn(standInWarning("compression", compression.name()), compression);
  }
  return {
    name,
    externalName: statement.get("EXTERNALNAME")?.word(),
    ...parentsOf(statement, dbd),
    ...(source ? { bytes: 0 } : lengthsOf(statement.need("BYTES"))),
    pointer: pointerOf(statement, name),
    insertRule:
      insertRule?.oneOf(["FIRST", "LAST", "HERE"], { F: "FIRST", L: "LAST", H: "HERE" }) ?? "LAST",
    logicalRules: (
      rules?.matching(/^[PLVB]{1,3}$/, "three of P, L, V and B, as in RULES=(LLL,LAST)") ?? ""
    ).padEnd(3, "L"),
    encoding: statement.encoding(),
    compression: compression?.name(),
    source,
  };
}

function lengthsOf(argument: Argument) {
  const bytes = argument.first().number(1, LIMITS.segmentBytes);
  // Source that was generated from a DBD library gives a fixed length a minimum of 0.
  const minBytes = argument.items(2)[1]?.number(0, LIMITS.segmentBytes) || undefined;
  if (minBytes !== undefined && minBytes > bytes) {
    throw argument.fault(
      `has a minimum of ${minBytes} above its maximum of ${bytes}; write BYTES=(maximum,minimum)`,
    );
  }
  return { bytes, minBytes };
}

function pointerOf(statement: Statement, name: string): SegmentDefinition["pointer"] {
  const argument = statement.get("POINTER");
  const given = argument?.items().map((item) => item?.oneOf(POINTERS, SHORT_POINTERS)) ?? [];
  const [pointer = "TWIN", other] = PHYSICAL_POINTERS.filter((known) => given.includes(known));
  if (argument && other) throw argument.fault(`has both ${pointer} and ${other}; choose one`);
  if (pointer === "HIER" || pointer === "HIERBWD") {
    statement.warn(`the hierarchic pointers of ${name} are stored as twin pointers`, argument);
  }
  return pointer;
}

function parentsOf(
  statement: Statement,
  dbd: Owner,
): Pick<SegmentHead, "parent" | "childPointers" | "logicalParent"> {
  const argument = statement.get("PARENT");
  const [first, second] = argument?.items(2) ?? [];
  // PARENT=(A,DBLE) is PARENT=((A,DBLE)) with a pair of parentheses saved.
  const isFlat = !first?.isList && !second?.isList && /^(SNGL|DBLE)$/.test(second?.word() ?? "");
  const [physical, pointers] = isFlat ? [first, second] : (first?.items(2) ?? []);
  const parent = physical?.name();
  return {
    parent: parent === "0" ? undefined : parent,
    childPointers: pointers?.oneOf(["SNGL", "DBLE"]) ?? "SNGL",
    logicalParent: second && !isFlat ? logicalParentOf(second, dbd) : undefined,
  };
}

function logicalParentOf(argument: Argument, dbd: Owner) {
  const [, storage, database] = argument.items(3);
  const segment = argument.first().name();
  const stored = storage?.oneOf(["VIRTUAL", "PHYSICAL"], { V: "VIRTUAL", P: "PHYSICAL" });
  return {
    segment,
    dbd: database?.name() ?? dbd.name,
    keyStored: stored === "PHYSICAL" || isPartitioned(dbd),
  };
}

function sourcesOf(argument: Argument | undefined, dbd: Owner): SegmentDefinition["source"] {
  if (!argument) return undefined;
  const sources = argument.first().isList ? argument.items(2) : [argument];
  return sources
    .filter((source) => source !== undefined)
    .map((source) => {
      const [, part, database] = source.items(3);
      return {
        segment: source.first().name(),
        dbd: database?.name() ?? dbd.name,
        part: part?.oneOf(["KEY", "DATA"], { K: "KEY", D: "DATA" }) ?? "DATA",
      };
    });
}
