import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { scratchDirectory } from "../support/homes.js";
import { ROOT, wordsOf } from "./pages.js";

/** A reader's directory: it has the examples, and the package as if installed. */
export function workplace() {
  const directory = scratchDirectory();
  cpSync(join(ROOT, "examples"), join(directory, "examples"), { recursive: true });
  mkdirSync(join(directory, "node_modules"));
  symlinkSync(ROOT, join(directory, "node_modules/reconlog"));
  writeFileSync(join(directory, "package.json"), '{"type":"module"}');

  const env = { RECONLOG_ACTOR: "dba", TMPDIR: process.env.TMPDIR };
  const node = (...args) =>
    spawnSync(process.execPath, args, {
      cwd: directory,
      env,
      encoding: "utf8",
      maxBuffer: 2 ** 26,
    });

  /** Gives each `{line, cwd}` its `code` and `stdout`. */
  function run(commands) {
    for (const { line } of commands) expect(line).toMatch(/^reconlog /);
    const lines = commands.map(({ cwd = directory, line }) => [cwd, ...wordsOf(line).slice(1)]);
    const { status, stdout, stderr } = node(`${ROOT}test/docs/run-lines.js`, JSON.stringify(lines));
    expect(status, stderr).toBe(0);
    const parts = stdout.split("\0");
    const ran = commands.map((command, at) => ({
      ...command,
      stdout: parts[2 * at],
      code: Number(parts[2 * at + 1]),
    }));
    return { ran, stderr };
  }
  return { directory, node, run };
}
