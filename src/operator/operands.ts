/** The names and keywords that follow `DB`. */
import { primaryIndexOf } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import { withPartitions } from "../../projections/recon/queries.js";
import type { DbRecord } from "../../projections/recon/records.js";
import type { State } from "../../projections/state.js";
import { nearest } from "../formats/text/nearest.js";
import { badCommand, type Issued } from "./command.js";

export interface Operands {
  readonly names: readonly string[];
  readonly keywords: ReadonlySet<string>;
  readonly access?: string;
}

const KEYWORDS = ["GLOBAL", "LOCAL", "NOFEOV", "ACCESS", "STOPPED"];
const ACCESSES = ["RO", "RD", "UP", "EX"];

export function readOperands(issued: Issued, allowed: readonly string[]): Operands {
  const words = issued.operands.toUpperCase().match(/[^\s,=()]+/g) ?? [];
  const names: string[] = [];
  const keywords = new Set<string>();
  let access: string | undefined;
  for (let word = words.shift(); word; word = words.shift()) {
    if (!KEYWORDS.includes(word)) names.push(word);
    else if (allowed.includes(word)) keywords.add(word);
    else throw badCommand(issued, `${word} does not go with it; it takes ${allowed.join(", ")}`);
    if (word !== "ACCESS") continue;
    access = words.shift() ?? "";
    if (!ACCESSES.includes(access)) {
      throw badCommand(issued, `ACCESS needs one of ${ACCESSES.join(", ")}; write ACCESS=UP`);
    }
  }
  if (names.length === 0) throw badCommand(issued, "no database is named; name some, or ALL");
  if (keywords.has("GLOBAL") && keywords.has("LOCAL")) {
    throw badCommand(issued, "GLOBAL and LOCAL exclude each other; leave one out");
  }
  return { names, keywords, access };
}

/** A HALDB stands for its partitions too, and a HIDAM database for its primary index. */
export function recordsNamed(state: State, names: readonly string[]): DbRecord[] {
  const { recon, catalog } = state;
  const records = names.flatMap((name) => matching(state, name));
  const governed = records.flatMap((record) => {
    const dbd = catalog.databases[record.name];
    const index = dbd && recon.databases[primaryIndexOf(dbd)?.dbd ?? ""];
    return [...withPartitions(recon, record), ...(index ? [index] : [])];
  });
  return [...new Set(governed)];
}

/** In a name, `*` stands for any characters and `%` for one. */
function matching({ recon, catalog }: State, name: string): DbRecord[] {
  const all = Object.values(recon.databases);
  if (name === "ALL") return all;
  const source = name.replace(/\*+|\W/g, (mark) =>
    mark.startsWith("*") ? ".*" : mark === "%" ? "." : `\\${mark}`,
  );
  const pattern = new RegExp(`^${source}$`);
  const found = all.filter((record) => pattern.test(record.name));
  if (found.length > 0) return found;
  if (catalog.databases[name]) {
    const cause = `${name} is not registered in RECON, which would record this`;
    throw refusal("NOT_REGISTERED", `${cause}; register it with INIT.DB`);
  }
  const similar = nearest(name, [...Object.keys(recon.databases), ...KEYWORDS]);
  const remedy = similar ? `did you mean ${similar}?` : '"/DISPLAY DB ALL" lists those it has';
  throw refusal("UNKNOWN_DATABASE", `RECON has no database or partition ${name}; ${remedy}`);
}
