/** Reads the USER_EXITS section of DFSDFxxx. */
import { type Card, placeOn } from "../formats/text/cards.js";
import { refusalAt } from "../formats/text/place.js";

export const EXIT_TYPES = ["INITTERM", "PPUE", "RESTART", "ICQSEVNT", "ICQSSTEV"] as const;

export type ExitType = (typeof EXIT_TYPES)[number];

export interface ExitDefinition {
  readonly type: ExitType;
  /** In the order in which they run. */
  readonly names: readonly string[];
  readonly card: Card;
}

/** `statements` are a member's, without comments and blanks. */
export function readExitDefinitions(statements: readonly Card[]): ExitDefinition[] {
  const definitions: ExitDefinition[] = [];
  let section: string | undefined;
  for (const card of statements) {
    const bad = (reason: string) => refusalAt(placeOn(card, 1), "BAD_EXIT_DEFINITION", reason);
    const header = /^<SECTION=(.*)>$/.exec(card.text)?.[1];
    section = header ?? section;
    if (header !== undefined) continue;
    if (section !== "USER_EXITS") {
      if (!card.text.startsWith("EXITDEF")) continue;
      throw bad("EXITDEF is outside its section; put <SECTION=USER_EXITS> above it");
    }
    const [, word, list] = /^EXITDEF=\(TYPE=(\w+),EXITS=\(([^()]+)\)\)$/.exec(card.text) ?? [];
    if (!list) throw bad("this is no exit definition; write EXITDEF=(TYPE=type,EXITS=(a,b))");
    const type = EXIT_TYPES.find((each) => each === word);
    if (!type) throw bad(`there is no exit type ${word}; use one of ${EXIT_TYPES.join(", ")}`);
    if (definitions.some((each) => each.type === type)) {
      throw bad(`${type} is defined twice; list all of its routines in one EXITS`);
    }
    definitions.push({ type, names: list.split(","), card });
  }
  return definitions;
}
