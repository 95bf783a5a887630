import { ReconlogError } from "../../../events/errors.js";
import { placeOn } from "../../formats/text/cards.js";
import { suggestion } from "../../formats/text/nearest.js";
import { refusalAt } from "../../formats/text/place.js";
import { userHeaderLayout } from "../../formats/unload/user-header.js";
import { controlCards } from "../programs/subject.js";
import type { StepContext } from "../step-context.js";
import {
  ALIASES,
  DEFAULTS,
  KEYWORDS,
  REFUSED,
  REPEATABLE,
  type Settings,
  WITHOUT_EFFECT,
} from "./keywords.js";

export interface Statement {
  readonly keyword: string;
  readonly text: string;
  readonly settings: Settings;
}

export const settingsOf = (statements: readonly Statement[]): Settings =>
  Object.assign({}, DEFAULTS, ...statements.map(({ settings }) => settings));

export async function readStatements(step: StepContext): Promise<Statement[]> {
  const statements: Statement[] = [];
  for (const card of step.has("FRRIN") ? controlCards(await step.cards("FRRIN")) : []) {
    for (const { 0: text, index } of card.text.matchAll(/\S+/g)) {
      const fault = (code: string, cause: string) =>
        refusalAt(placeOn(card, index + 1), code, cause);
      const [, name = "", value = ""] = /^(\w+)=(.+)$/.exec(text) ?? [];
      const keyword = ALIASES[name] ?? name;
      if (!name)
        throw fault("BAD_VALUE", `${text} is no statement; write KEYWORD=value without blanks`);
      if (REFUSED[keyword])
        throw fault("UNSUPPORTED_KEYWORD", `${keyword} is refused: ${REFUSED[keyword]}`);
      if (WITHOUT_EFFECT.includes(keyword)) {
        // The first of these can hide a second that matters.
        if (value.includes("="))
          throw fault("BAD_VALUE", `${text} has two keywords; put a blank between`);
        step.run.inert.add(keyword);
        continue;
      }
      const row = KEYWORDS[keyword];
      if (!row) {
        const remedy = suggestion(keyword, [...Object.keys(KEYWORDS), ...WITHOUT_EFFECT]);
        throw fault("UNKNOWN_KEYWORD", `FRRIN has no keyword ${keyword}; ${remedy}`);
      }
      const repeats = statements.some((earlier) => earlier.keyword === keyword);
      if (repeats && !REPEATABLE.includes(keyword))
        throw fault("DUPLICATE_KEYWORD", `${keyword} is given twice; remove one`);
      const settings = row.read(value.replace(/^\((.*)\)$/, "$1"), settingsOf(statements));
      if (!settings) {
        const why = repeats ? "is not allowed, or clashes with an earlier one" : "is not allowed";
        throw fault("BAD_VALUE", `${text} ${why}; give ${row.expected}`);
      }
      statements.push({ keyword, text, settings });
    }
  }
  const { userHeader } = settingsOf(statements);
  try {
    if (userHeader) userHeaderLayout(userHeader);
  } catch (error) {
    throw error instanceof ReconlogError ? step.refuse(error.code, error.message, "FRRIN") : error;
  }
  return statements;
}
