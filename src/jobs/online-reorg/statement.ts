/** Reads the one command in HRFSYSIN, with what PARM adds to it. */

import { bind } from "../../formats/control/grammar.js";
import { name } from "../../formats/control/parameters.js";
import { type ControlStatement, readStatements } from "../../formats/control/statements.js";
import type { Card } from "../../formats/text/cards.js";
import { nearest } from "../../formats/text/nearest.js";
import { refusalAt } from "../../formats/text/place.js";
import { nameOr } from "../keyword-values.js";
import { soleStatement } from "../sole-statement.js";
import type { StepContext } from "../step-context.js";
import { COMMANDS, type Command, KEYWORDS, type Stated } from "./keywords.js";

export interface Order {
  readonly command: Command;
  readonly text: string;
  readonly db: string;
  readonly selection: { readonly partition?: string[]; readonly partitionCount?: number };
  readonly stated: Stated;
}

export const isCommand = (verb = ""): verb is Command => COMMANDS.includes(verb as Command);

export function readOrder(cards: readonly Card[], step: StepContext): Order {
  const statement = soleStatement(cards, step, "HRFSYSIN", COMMANDS);
  const command = statement.verb as Command;
  const stated = bindKeywords(command, statement, step);
  requireAgreement(stated, statement);
  return { command, text: statement.text, stated, ...targetOf(stated, statement, step) };
}

function bindKeywords(command: Command, statement: ControlStatement, step: StepContext): Stated {
  for (const { keyword, place } of statement.operands) {
    const row = KEYWORDS[keyword];
    if (!row) {
      const similar = nearest(keyword, Object.keys(KEYWORDS));
      const remedy = similar ? `did you mean ${similar}?` : "docs/jobs.md lists those that it has";
      throw refusalAt(place, "UNKNOWN_KEYWORD", `${command} has no keyword ${keyword}; ${remedy}`);
    }
    if (!row.commands.includes(command)) {
      throw refusalAt(
        place,
        "UNKNOWN_KEYWORD",
        `${keyword} is for ${row.commands.join(" and ")}, not ${command}; remove it`,
      );
    }
    if (row.support === "refused")
      throw refusalAt(place, "UNSUPPORTED_KEYWORD", `${keyword} is not supported; ${row.note}`);
    if (row.support === "no effect") step.run.inert.add(keyword);
  }
  return bind({ name: command, parameters: KEYWORDS }, statement, undefined) as Stated;
}

function requireAgreement(stated: Stated, { operands, place }: ControlStatement): void {
  const has = (keyword: string) => operands.some((operand) => operand.keyword === keyword);
  const { TAKEOVER = "Y", INITIALIZE = "N", CONDREORG = "N", NEWDBD, PARTITION = "*" } = stated;
  const [emptied, conditional] = [INITIALIZE !== "N", CONDREORG !== "N"];
  const exclusions: [string, string, unknown][] = [
    ["PARTITION", "PARTLIST", stated.PARTITION && stated.PARTLIST],
    ["CONDREORG", "NEWDBD", conditional && NEWDBD],
    ["CONDREORG", "TAKEOVER(N)", conditional && TAKEOVER === "N"],
    ["INITIALIZE", "CONDREORG", emptied && conditional],
    ["INITIALIZE", "NEWDBD", emptied && NEWDBD],
    ["INITIALIZE", `TAKEOVER(${TAKEOVER})`, emptied && (TAKEOVER === "N" || TAKEOVER === "DELAY")],
    ["INITIALIZE", "TAKEOVER.WINDOW", emptied && stated["TAKEOVER.WINDOW"]],
    ["INITIALIZE", "DELETE(N)", emptied && stated.DELETE === false],
  ];
  const companions: [string, string, unknown][] = [
    ["PARTNUM", "PARTITION with a name", stated.PARTNUM && PARTITION === "*"],
    ["IC2DSN", "ICNUM(2)", stated.IC2DSN && stated.ICNUM !== 2],
    ["ICNUM(2)", "IC2DSN", stated.ICNUM === 2 && stated.IC1DSN && !stated.IC2DSN && !stated.ICHLQ],
    ["CR.POLICYNM", "CR.POLICYBY(NAME)", stated["CR.POLICYNM"] && stated["CR.POLICYBY"] !== "NAME"],
    [
      "CR.POLICYBY(NAME)",
      "CR.POLICYNM",
      stated["CR.POLICYBY"] === "NAME" && !stated["CR.POLICYNM"],
    ],
    ["ADDBGRP", "ADXCFGRP", has("ADDBGRP") && !has("ADXCFGRP")],
  ];
  const placeOf = (first: string) =>
    operands.find(({ keyword }) => keyword === first.split("(")[0])?.place ?? place;
  for (const [first, second, broken] of exclusions) {
    if (broken)
      throw refusalAt(
        placeOf(first),
        "CONFLICTING_KEYWORDS",
        `${first} and ${second} exclude each other; remove one`,
      );
  }
  for (const [first, second, broken] of companions) {
    if (broken)
      throw refusalAt(placeOf(first), "MISSING_COMPANION", `${first} needs ${second}; add it`);
  }
}

function targetOf(stated: Stated, { place, verb }: ControlStatement, step: StepContext) {
  const { file, line } = step.at.step.place;
  const [parmStatement] = readStatements([{ file, line, text: `PARM ${step.at.parm}` }]);
  const parameters = { DBD: name(), PARTITION: nameOr("*") };
  const parm = bind({ name: "PARM", parameters }, parmStatement as ControlStatement, undefined);
  const merged = (keyword: "DBD" | "PARTITION") => {
    const [own, given] = [stated[keyword], parm[keyword]];
    if (own?.startsWith("&") && !given) {
      step.lacks(
        "MISSING_KEYWORD",
        `${keyword}(${own}) takes its value from PARM; give PARM='${keyword}(name)', or --parm`,
      );
    } else if (own && given && !own.startsWith("&") && own !== given) {
      throw refusalAt(
        place,
        "CONFLICTING_KEYWORDS",
        `${keyword} is ${own} here and ${given} in PARM; remove one`,
      );
    }
    return given ?? own;
  };
  const [db, named = "*"] = [merged("DBD"), merged("PARTITION")];
  if (!db) throw refusalAt(place, "MISSING_DBD", `${verb} names no database; add DBD(name)`);
  if (stated.PARTLIST && named !== "*") {
    throw refusalAt(
      place,
      "CONFLICTING_KEYWORDS",
      "PARTLIST and the PARTITION in PARM exclude each other; remove one",
    );
  }
  const selection =
    named === "*"
      ? { partition: stated.PARTLIST }
      : { partition: [named], partitionCount: stated.PARTNUM };
  return { db, selection };
}
