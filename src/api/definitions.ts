import { isLeft } from "fp-ts/lib/Either.js";
import type { Definition } from "../../events/definitions.js";
import type { Sourced } from "../catalog/define.js";
import { linked } from "../catalog/link.js";
import { decideStorable } from "../catalog/lookup.js";
import { parseDefinitions } from "../formats/generation/definitions.js";
import { bytesOf, type Input, nameOf } from "./input.js";

export interface Definitions {
  readonly definitions: readonly Definition[];
  /** What the source asks for that reconlog does differently, or cannot store. */
  readonly warnings: readonly string[];
}

export async function readSources(inputs: readonly Input[], encoding?: string) {
  const sourced: Sourced[] = [];
  const warnings: string[] = [];
  for (const input of inputs) {
    const file = nameOf(input);
    for (const parsed of parseDefinitions(await bytesOf(input), file, encoding)) {
      const { definition, source } = parsed;
      sourced.push({ definition, source, file });
      for (const warning of parsed.warnings) warnings.push(warning);
      const storable = definition.kind === "dbd" && decideStorable(definition);
      // An organization that cannot be stored is refused on use. Any other fault is worth knowing now.
      if (storable && isLeft(storable) && storable.left.code !== "UNSUPPORTED_ORGANIZATION") {
        warnings.push(`${file}: ${storable.left.message}`);
      }
    }
  }
  return { sourced, definitions: sourced.map(({ definition }) => definition), warnings };
}

/** Parses DBD and PSB source without a home, and holds the DBDs against each other. */
export async function checkDefinitions(
  inputs: readonly Input[],
  { encoding }: { encoding?: string } = {},
): Promise<Definitions> {
  const { definitions, warnings } = await readSources(inputs, encoding);
  const dbds = definitions.filter((definition) => definition.kind === "dbd");
  const databases = Object.fromEntries(dbds.map((dbd) => [dbd.name, dbd]));
  for (const dbd of dbds) linked(dbd, databases);
  return { definitions, warnings };
}
