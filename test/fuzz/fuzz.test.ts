/** The fuzzer finds faults that are planted in a parser. */
import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { refusal } from "../../events/errors.js";
import { fuzzRound } from "./fuzz.js";

const parser = (fault) => () => ({
  weight: 10,
  samples: ["SIZE=12\n"],
  read(input) {
    const [, keyword, value] = /^(\w+)=(.*)\n/.exec(input) ?? [];
    if (!keyword) throw refusal("BAD_SYNTAX", "write KEYWORD=value");
    fault(keyword, value);
  },
});
const depthOf = (text, at = 0) => (/[([{]/.test(text[at]) ? 1 + depthOf(text, at + 1) : 0);

it.each([
  [
    "an unchecked count",
    (_, value) => /^-?\d+$/.test(value) && Array(Number(value)),
    /Invalid array length/,
  ],
  ["an inherited key", (keyword) => ({ SIZE: [] })[keyword]?.push(1), /push is not a function/],
  ["unbounded recursion", (_, value) => depthOf(value.repeat(50)), /call stack/],
])("finds %s, and gives the seed that finds it again", async (_, fault, message) => {
  const failures = await fuzzRound("planted", parser(fault), 7);
  expect(failures[0]).toMatch(message);
  expect(failures[0]).toContain("RECONLOG_FUZZ_SEED=7 ");
  const inputsOf = (all) => all.map((failure) => failure.split("\n").at(-1));
  expect(inputsOf(await fuzzRound("planted", parser(fault), 7))).toEqual(inputsOf(failures));
});

it("finds nothing in a sound parser", async () => {
  expect(
    await fuzzRound(
      "sound",
      parser(() => {}),
      7,
    ),
  ).toEqual([]);
});

it("ends an endless loop, and names its seed", () => {
  const module = new URL("watchdog.js", import.meta.url);
  const script = `import("${module}").then(({ watchdog }) => { watchdog(1).starting("seed 7"); for (;;); })`;
  const { stderr, status } = spawnSync(process.execPath, ["-e", script], {
    encoding: "utf8",
    timeout: 60_000,
  });
  expect(stderr).toBe("hangs: seed 7\n");
  expect(status).not.toBe(0);
});
