import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { describe, expect, it } from "vitest";
import { COMMANDS } from "../../src/cli/command-table.js";
import { Context } from "../../src/cli/context.js";
import { Output } from "../../src/cli/output.js";
import { commandLine } from "../support/cli.js";
import { scratchDirectory } from "../support/homes.js";

const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));

/** The product's modules and the packages that a run loads, as V8's coverage lists them. */
function loadedBy(...args) {
  const directory = scratchDirectory();
  const env = { ...process.env, NODE_V8_COVERAGE: directory };
  execFileSync(process.execPath, [MAIN, ...args], { env });
  const names = readdirSync(directory)
    .flatMap((file) => JSON.parse(readFileSync(join(directory, file), "utf8")).result)
    .filter(({ url }) => url.startsWith("file:"))
    .map(
      ({ url }) => (/.*\/node_modules\/([^/]+)/.exec(url) ?? /.*\/dist\/(.*)\.js$/.exec(url))[1],
    );
  return [...new Set(names)].sort();
}

describe("start-up", () => {
  it("loads no command for --help", () => {
    expect(loadedBy("--help")).toEqual([
      "commander",
      "events/errors",
      "picocolors",
      "src/cli/command-table",
      "src/cli/context",
      "src/cli/main",
      "src/cli/output",
      "src/cli/program",
      "src/cli/progress-line",
      "src/cli/text",
      "src/formats/figures",
      "src/ports/janitor",
    ]);
  });

  it("loads neither other commands nor their capabilities for recon", () => {
    const { home, json } = commandLine();
    json(["init"]);
    const loaded = loadedBy("recon", "--home", home);
    const matching = (pattern) => loaded.filter((name) => pattern.test(name));
    expect(matching(/^src\/cli\/commands\//)).toEqual(["src/cli/commands/recon"]);
    expect(matching(/^(zod|yaml|pg|@eventstore|csv-\w+)$/)).toEqual([]);
    expect(matching(/^src\/(audit|haldb|history|jobs|simulation|tuning|workload)\//)).toEqual([]);
    expect(matching(/^src\/formats\/(assembler|generation|copybook)\//)).toEqual([]);
  });

  it("finds a declaration for each command in the table", async () => {
    const context = new Context(new Output(false), () => undefined);
    for (const [name, { load }] of Object.values(COMMANDS).flatMap(Object.entries)) {
      const command = new Command(name);
      (await load())(command, context);
      expect(command.description(), name).not.toBe("");
    }
  });
});
