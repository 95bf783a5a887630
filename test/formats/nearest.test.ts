import { expect, it } from "vitest";
import { nearest } from "../../src/formats/text/nearest.js";

it.each([
  ["feild", "FIELD"],
  ["DD", "DD1"],
  ["POINTR", "POINTER"],
  ["X", undefined],
  ["SOMETHING", undefined],
])("the nearest match for %s is %s", (word, expected) => {
  expect(nearest(word, ["FIELD", "DD1", "PTR", "POINTER", "C"])).toBe(expected);
});
