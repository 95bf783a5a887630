/** Reads the buffer pool and user exit statements of DFSVSMxx and DFSDFxxx. */

import { basename } from "node:path";
import { refusal } from "../../events/errors.js";
import { type Card, memberText, placeOn, readCards } from "../formats/text/cards.js";
import { refusalAt } from "../formats/text/place.js";
import { decodeText } from "../formats/text/text.js";
import { type ExitDefinition, readExitDefinitions } from "../routines/exitdef.js";
import {
  type Assignment,
  assignment,
  osamSubpool,
  type Refuse,
  type SubpoolRequest,
  sharedPool,
  vsamSubpool,
} from "./statements.js";

export type Request = SubpoolRequest | Assignment;

export interface Member {
  readonly name: string;
  /** By name. All of DFSVSMxx is one section, whose name is empty. */
  readonly sections: ReadonlyMap<string, readonly Request[]>;
  readonly exits: readonly ExitDefinition[];
  readonly warnings: readonly string[];
}

const STATEMENT_COLUMNS = 72;
const NO_POOL_ID = { id: "", fix: "N/N/N" };

const refuser =
  (card: Card): Refuse =>
  (reason) => {
    throw refusalAt(placeOn(card, 1), "BAD_POOL_DEFINITION", reason);
  };

const depthOf = (text: string) => text.split("(").length - text.split(")").length;
const operandsOf = (text: string) =>
  text
    .replace(/^\(|\)$/g, "")
    .replace("(", ",")
    .split(",");

/** Without comments and blanks. A statement goes on while a parenthesis is open. */
function statementsOf(cards: readonly Card[]): Card[] {
  const statements: Card[] = [];
  let open: Card | undefined;
  let depth = 0;
  let inComment = false;
  for (const card of cards) {
    const columns = card.text.slice(0, STATEMENT_COLUMNS);
    if (!inComment && /^[*#]/.test(columns)) continue;
    const line: string = `${inComment ? "/*" : ""}${columns}`.replace(/\/\*.*?\*\//g, " ");
    inComment = line.includes("/*");
    const tight = line.replace(/\/\*.*/, "").replace(/\s*([=(,<])\s*|\s+(?=[)>])/g, "$1");
    const [word] = tight.trim().toUpperCase().split(/\s/);
    if (!word) continue;
    open = { ...(open ?? card), text: (open?.text ?? "") + word };
    depth += depthOf(word);
    if (depth > 0) continue;
    statements.push(open);
    depth = 0;
    open = undefined;
  }
  if (open) refuser(open)("a parenthesis is still open at the end; close it by column 72");
  return statements;
}

export function readMember(bytes: Uint8Array, file: string): Member {
  const name = basename(file).toUpperCase().replace(/\..*/, "");
  if (!/^(DFSVSM[A-Z\d@#$]{2}|DFSDF[A-Z\d@#$]{3})$/.test(name)) {
    const reason = "the file's name is the member's; call it DFSVSMxx or DFSDFxxx";
    throw refusal("BAD_POOL_DEFINITION", `${file}: ${reason}`);
  }
  const initial = name.startsWith("DFSVSM");
  let requests: Request[] | undefined = initial ? [] : undefined;
  const sections = new Map(requests && [["", requests]]);
  const warnings: string[] = [];
  let [section, pool] = ["", NO_POOL_ID];
  const statements = statementsOf(readCards(memberText(decodeText(bytes, file), file), file));
  for (const card of statements) {
    const refuse = refuser(card);
    const header = /^<SECTION=(.*)>$/.exec(card.text)?.[1];
    if (header !== undefined) {
      if (initial) refuse("DFSVSMxx has no sections; put them in a DFSDFxxx member");
      if (sections.has(header)) refuse(`section ${header} is there twice; rename one`);
      section = header;
      requests = /^[OV]SAM/.test(header) ? [] : undefined;
      if (requests) sections.set(header, requests);
      continue;
    }
    const [, keyword = "", text = ""] = /^([^=,]*)[=,]?(.*)$/.exec(card.text) ?? [];
    const allows = (method: string) => initial || section.startsWith(method);
    if (!requests) {
      if (!section && /^(IOBF|POOLID|VSRBF|DBD)$/.test(keyword)) {
        refuse(`${keyword} is in no section; put <SECTION=OSAMxxx> or <SECTION=VSAMxxx> above it`);
      }
    } else if (keyword === "DBD") requests.push(assignment(operandsOf(text), refuse));
    else if (keyword === "IOBF" && allows("OSAM")) {
      requests.push(osamSubpool(operandsOf(text), refuse));
    } else if (keyword === "VSRBF" && initial) {
      requests.push(vsamSubpool(operandsOf(text), pool, refuse));
    } else if (keyword === "POOLID" && allows("VSAM")) {
      const nested = /,VSRBF=\(([^()]*)\)/g;
      pool = sharedPool(operandsOf(text.replace(nested, "")), refuse);
      const subpools = [...text.matchAll(nested)].map(([, each = ""]) => each.split(","));
      if (!initial && subpools.length === 0) {
        refuse("POOLID names no subpool; write POOLID=(id,VSRBF=(size,buffers))");
      }
      for (const operands of subpools) requests.push(vsamSubpool(operands, pool, refuse));
    } else if (initial) warnings.push(`${file}:${card.line}: ${keyword} has no effect here`);
    else {
      const own = allows("OSAM") ? "IOBF=(size,buffers)" : "POOLID=(id,VSRBF=(size,buffers))";
      refuse(`${keyword} does not belong in ${section}, which takes ${own} and DBD`);
    }
  }
  return { name, sections, exits: readExitDefinitions(statements), warnings };
}
