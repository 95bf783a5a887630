import type { Input } from "../api/input.js";
import type { Card } from "../formats/text/cards.js";
import { codePage } from "../formats/text/code-page.js";
import { CARD_COLUMNS } from "../formats/text/text.js";

/**
 * Cards for a `Home` method, as a job of comments and one DD. Each card so keeps its line, and the
 * method's messages point into the user's file.
 */
export function asInput(cards: readonly Card[], ebcdic: boolean): Input {
  const { file = "the deck", line: first = 1 } = cards[0] ?? {};
  const lines = first > 1 ? [...Array(first - 2).fill("//*"), "//SYSIN DD DATA,DLM=~~"] : [];
  for (const card of cards) {
    while (card.file === file && lines.length < card.line - 1) lines.push("");
    lines.push(card.text);
  }
  // A DL/I deck in EBCDIC may hold binary values, which only the same code page gives back.
  const fixed = ebcdic && lines.every((line) => line.length <= CARD_COLUMNS);
  const content = fixed
    ? codePage().encode(lines.map((line) => line.padEnd(CARD_COLUMNS)).join(""))
    : `${lines.join("\n")}\n`;
  return { name: file, content };
}
