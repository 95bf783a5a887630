import { expect, it } from "vitest";
import { readStatements } from "../../src/formats/control/statements.js";
import { readDecks } from "../../src/formats/text/cards.js";

const read = (text) => readDecks(text, "deck").flatMap(readStatements);
const plain = (value) => (Array.isArray(value) ? `(${value.map(plain)})` : value.text);
const spelled = ({ verb, operands }) =>
  [verb, ...operands.map(({ keyword, values }) => keyword + (values ? plain(values) : ""))].join(
    " ",
  );

it.each([
  ["a.b k (1) , l", ["A.B K(1) L"]],
  ["A K(1)-\n\n  L -\n -\n M", ["A K(1) L M"]],
  ["A K(AB+\n   CD)", ["A K(ABCD)"]],
  ["A K('it''s -\n -\nx /* y */')", ["A K(it's  x /* y */)"]],
  ["A K((1,2) (3,,4)) L()", ["A K((1,2),(3,,4)) L()"]],
  ["/* don't */\nA /* b */ K - /* c */\n /* d */\n L", ["A K L"]],
  ["A /* a comment -\n that goes on */\nB", ["A", "B"]],
  ["A /* never closed\nB", ["A", "B"]],
  [`${"A K -".padEnd(72)}00000010\n${" L".padEnd(72)}DBR00020`, ["A K L"]],
  ["//J JOB\n//SYSIN DD *\n A K\n/*\n//S2 EXEC\n//SYSIN DD *\n B", ["A K", "B"]],
])("reads %j", (text, statements) => expect(read(text).map(spelled)).toEqual(statements));

it.each([
  ["A K(1\nB", /^deck:1:4: .*never closed/],
  ["A -\n K('x)\nB", /^deck:2:4: .*quote/],
  ["A K(1))\nB", /^deck:1:7: .*brackets/],
  ["A K(((((1)))))\nB", /nested/],
  ["B\nA K -", /^deck:2:5: .*no card follows/],
])("places the fault in %j, and reads the other statement", (text, fault) => {
  const faults = Object.fromEntries(read(text).map((each) => [each.verb, each.fault?.message]));
  expect(faults).toEqual({ A: expect.stringMatching(fault), B: undefined });
});
