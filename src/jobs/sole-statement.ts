import { type ControlStatement, readStatements } from "../formats/control/statements.js";
import type { Card } from "../formats/text/cards.js";
import { suggestion } from "../formats/text/nearest.js";
import { refusalAt } from "../formats/text/place.js";
import type { StepContext } from "./step-context.js";

export const statementsIn = (cards: readonly Card[]): ControlStatement[] =>
  readStatements(cards.filter(({ text }) => !text.startsWith("*")));

/** The one command that a step's DD may hold. */
export function soleStatement(
  cards: readonly Card[],
  step: StepContext,
  dd: string,
  verbs: readonly string[],
): ControlStatement {
  const [statement, next] = statementsIn(cards);
  if (!statement)
    throw step.refuse("EMPTY_DECK", `${dd} is empty; write one of ${verbs.join(", ")}`, dd);
  const { verb, place } = statement;
  if (!verbs.includes(verb)) {
    throw refusalAt(place, "UNKNOWN_COMMAND", `${verb} is no command; ${suggestion(verb, verbs)}`);
  }
  if (statement.fault) throw statement.fault;
  if (!next) return statement;
  throw verbs.includes(next.verb)
    ? refusalAt(
        next.place,
        "SECOND_COMMAND",
        `a step has one command; give this ${next.verb} a step of its own`,
      )
    : refusalAt(
        next.place,
        "BAD_CONTINUATION",
        `${next.verb || "this card"} continues nothing; end the card before it with a blank and a hyphen`,
      );
}
