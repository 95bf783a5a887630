import { Command } from "commander";
import { expect, it } from "vitest";
import { UPCASTERS } from "../../events/versions.js";
import { Home } from "../../src/api/home.js";
import { COMMANDS } from "../../src/cli/command-table.js";
import { blocksOf, linesOf, PAGES, page, rowsOf, spansOf, wordsOf } from "./pages.js";

const program = new Command().option("--home <DIR>").option("--json").option("--help");
for (const [name, { load }] of Object.values(COMMANDS).flatMap(Object.entries)) {
  (await load())(program.command(name), { output: {} });
}

const subcommand = (command, word) => command.commands.find((each) => each.name() === word);
const flagsOf = (command) => command.options.map(({ long }) => long);
const flagsUnder = (command) => [...flagsOf(command), ...command.commands.flatMap(flagsUnder)];
const flagsIn = (words) => words.flatMap((word) => /^\[?(--[a-z-]+)/.exec(word)?.[1] ?? []);

function faultsOfCommand(words) {
  let command = program;
  const known = flagsOf(program);
  for (const word of words[0] === "--home" ? words.slice(2) : words) {
    const named = subcommand(command, word);
    const needsOne = command.commands.length > 0 && command.registeredArguments.length === 0;
    if (!named && needsOne && /^[a-z]/.test(word)) return [`no command ${word}`];
    if (!named) break;
    command = named;
    known.push(...flagsOf(command));
  }
  return flagsIn(words).flatMap((flag) => (known.includes(flag) ? [] : `no flag ${flag}`));
}

/** Prose also leaves out the program's name, or names a flag alone. */
function faultsOf(line, path) {
  const words = wordsOf(line);
  if (words[0] === "reconlog") return faultsOfCommand(words.slice(1));
  const haldb = path.includes("haldb/") && subcommand(subcommand(program, "haldb"), words[0]);
  if (haldb) return faultsOfCommand(["haldb", ...words]);
  if (subcommand(program, words[0])) return faultsOfCommand(words);
  if (!line.startsWith("--") || path.endsWith("performance.md")) return [];
  const known = flagsUnder(program);
  return flagsIn(words).flatMap((flag) => (known.includes(flag) ? [] : `no flag ${flag}`));
}

const wrongNames = ({ path, text }) =>
  [
    ...blocksOf(text).flatMap(({ body }) => body.match(/\breconlog [a-z-].*/g) ?? []),
    ...spansOf(text),
  ].flatMap((line) => faultsOf(line, path).map((fault) => `${path}: ${fault} in "${line}"`));

it("names only commands and flags that exist", () => expect(PAGES.flatMap(wrongNames)).toEqual([]));

it("finds planted commands and flags", () => {
  const text =
    "```sh\nreconlog audit DB --pitr\nreconlog haldb shrink DB\n```\n" +
    "`reconlog reorg DB --dry-run`, `log --check`, `--no-such`";
  expect(wrongNames({ path: "planted.md", text })).toEqual([
    'planted.md: no flag --pitr in "reconlog audit DB --pitr"',
    'planted.md: no command shrink in "reconlog haldb shrink DB"',
    'planted.md: no flag --check in "log --check"',
    'planted.md: no flag --no-such in "--no-such"',
  ]);
});

const firstColumn = (text) => rowsOf(text).flatMap(([cell]) => spansOf(cell));

it("lists every command", () => {
  const listed = firstColumn(page("docs/commands.md").text).map((span) => wordsOf(span)[0]);
  expect(listed).toEqual(expect.arrayContaining(program.commands.map((each) => each.name())));
});

it("lists every event type once", () => {
  const listed = firstColumn(page("docs/events.md").text).filter((name) => /^[A-Z]/.test(name));
  expect(listed.sort()).toEqual(Object.keys(UPCASTERS).sort());
});

it("lists only methods that a home has", () => {
  const [, table] = page("docs/library.md").text.split("| `Home` method |");
  const listed = firstColumn(table).map((span) => span.replace(/\(.*/, ""));
  expect(listed).toContain("verifyLog");
  expect(listed.filter((name) => !(name in Home.prototype))).toEqual([]);
});

it("gives the package's own scripts and version in the README", () => {
  const { scripts, version } = JSON.parse(page("package.json").text);
  const { text } = page("README.md");
  const named = linesOf(text).flatMap((line) => /npm (?:run |(?=test))(\w+)/.exec(line)?.[1] ?? []);
  expect(Object.keys(scripts)).toEqual(expect.arrayContaining(["demo", "test", ...named]));
  expect(text).toContain(`reconlog-${version}.tgz`);
});
