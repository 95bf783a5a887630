import { isMap, isScalar, isSeq, type Node } from "yaml";
import { suggestion } from "../../formats/text/nearest.js";
import { parseYaml } from "../../formats/yaml.js";
import { ELEMENT_NAMES, type Element } from "./elements.js";

export type Limits = Readonly<Partial<Record<Element, number>>>;

export interface Policy {
  readonly name: string;
  readonly types: readonly string[];
  readonly databases: readonly string[];
  readonly minBlocks: number;
  readonly reorganize: Limits;
  readonly warn: Limits;
}

const TYPES = ["HDAM", "HIDAM", "PHDAM", "PHIDAM", "HISAM", "SHISAM", "INDEX", "PSINDEX"];
const SETTINGS = ["types", "databases", "minBlocks", "reorganize", "warn"];

export function parsePolicies(text: string, file: string): Policy[] {
  const { document, badAt } = parseYaml(text, file, "BAD_POLICY");
  const bad = (node: unknown, cause: string) => badAt((node as Node)?.range?.[0] ?? 0, cause);

  function entries(node: unknown, what: string, known?: readonly string[]): [string, unknown][] {
    if (!isMap(node)) throw bad(node, `${what} takes lines of the form "name: value"; indent them`);
    return node.items.map(({ key, value }) => {
      const name = String(key);
      if (!known || known.includes(name)) return [name, value ?? key];
      throw bad(key, `${what} has no ${name}; ${suggestion(name, known)}`);
    });
  }

  function number(node: unknown, what: string): number {
    if (isScalar(node) && typeof node.value === "number" && node.value >= 0) return node.value;
    throw bad(node, `${what} is not a number from 0; write one, without a unit`);
  }

  const claimed = new Map<string, string>();
  function names(node: unknown, policy: string, what: string, known?: readonly string[]) {
    return (isSeq(node) ? node.items : node ? [node] : []).map((item) => {
      if (!isScalar(item) || !item.value) throw bad(item, `${what} takes names; write [A, B]`);
      const name = String(item.value).toUpperCase();
      if (known && !known.includes(name)) {
        throw bad(item, `there is no type ${name}; ${suggestion(name, known)}`);
      }
      const other = claimed.get(`${what} ${name}`);
      if (other) throw bad(item, `${name} has the policy ${other} already; keep one of the two`);
      claimed.set(`${what} ${name}`, policy);
      return name;
    });
  }

  const limits = (node: unknown, what: string): Limits =>
    Object.fromEntries(
      (node ? entries(node, what, ELEMENT_NAMES) : []).map(([name, limit]) => [
        name,
        number(limit, name),
      ]),
    );

  const [syntax] = document.errors;
  if (syntax) throw badAt(syntax.pos[0], `${syntax.message}; this is not valid YAML`);
  const [top] = isMap(document.contents) ? entries(document.contents, "a file", ["policies"]) : [];
  if (!top) throw badAt(0, 'there are no policies; start from "reconlog reorg --print-policy"');
  return entries(top[1], "policies").map(([name, node]) => {
    const settings = Object.fromEntries(entries(node, `the policy ${name}`, SETTINGS));
    if (!settings.reorganize && !settings.warn) {
      throw bad(node, `the policy ${name} has no limits; add some under reorganize or warn`);
    }
    return {
      name,
      types: names(settings.types, name, "types", TYPES),
      databases: names(settings.databases, name, "databases"),
      minBlocks: settings.minBlocks ? number(settings.minBlocks, "minBlocks") : 0,
      reorganize: limits(settings.reorganize, "reorganize"),
      warn: limits(settings.warn, "warn"),
    };
  });
}
