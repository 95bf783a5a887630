import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { insertStore } from "../support/dbds.js";
import { contentOf, hex, jsonLines, reopen, scratchDirectory } from "../support/homes.js";
import { sampleHome } from "./sample.js";

const built = (path) => fileURLToPath(new URL(`../../dist/src/${path}.js`, import.meta.url));
const MAIN = built("cli/main");

const sample = sampleHome();

/** In a process group of its own, as at a terminal. */
function start(args, env = {}) {
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env }, detached: true });
  onTestFinished(() => child.kill("SIGKILL"));
  const errors = [];
  child.stderr.on("data", (chunk) => errors.push(chunk));
  const ended = once(child, "close").then(([code]) => ({ code, stderr: errors.join("") }));
  const interrupt = () => process.kill(-child.pid, "SIGINT") && ended;
  return { child, ended, interrupt };
}

const listing = (directory) => expect.poll(() => fs.readdirSync(directory), { timeout: 60_000 });

const unit = (key) =>
  jsonLines([{ ...insertStore(key), data: hex(insertStore(key).data) }, { op: "commit" }]);

it("stops following the log, quietly, once the reader has left", async () => {
  const { child, ended } = start([MAIN, "--home", sample.directory, "log", "--follow"]);
  child.stdout.destroy();
  expect(await ended).toEqual({ code: 0, stderr: "" });
});

it("stops a feed whose acknowledgements nobody reads, with standard error closed too", async () => {
  const directory = sample.copy();
  const { child, ended } = start([MAIN, "--home", directory, "apply", "SHOP", "-"]);
  child.stdout.destroy();
  child.stderr.destroy();
  child.stdin.write(unit(5));
  expect((await ended).code).toBe(4);
  expect(await contentOf(reopen(directory), "SHOP")).toHaveLength(sample.content.length + 1);
});

it.runIf(fs.existsSync("/dev/full"))("says so when standard output has no room", () => {
  const full = fs.openSync("/dev/full", "w");
  onTestFinished(() => fs.closeSync(full));
  const args = [MAIN, "--home", sample.directory, "unload", "SHOP"];
  const { status, stderr } = spawnSync(process.execPath, args, { stdio: ["ignore", full, "pipe"] });
  expect([status, String(stderr)]).toEqual([
    8,
    expect.stringMatching(/^reconlog: standard output: the disk is full.*IO_ERROR]\n$/),
  ]);
});

it("leaves no temporary directory on Ctrl-C", async () => {
  const TMPDIR = scratchDirectory();
  const { interrupt } = start([MAIN, "--home", sample.copy(), "log", "import", "-"], { TMPDIR });
  await expect
    .poll(() => String(fs.readdirSync(TMPDIR, { recursive: true })), { timeout: 60_000 })
    .toContain("log.sqlite");
  await interrupt();
  await listing(TMPDIR).toEqual([]);
});

it("leaves an output file as it was on Ctrl-C, behind a link too", async () => {
  const directory = scratchDirectory();
  const [file, link] = [join(directory, "file"), join(directory, "link")];
  fs.writeFileSync(file, "earlier");
  fs.symlinkSync(file, link);
  const program = `
    (await import(${JSON.stringify(built("ports/janitor"))})).employJanitor();
    await (await import(${JSON.stringify(built("ports/save-file"))})).saveFile(process.argv[1], process.stdin);`;
  const { child, interrupt } = start(["--input-type=module", "--eval", program, link]);
  child.stdin.write("the first half");
  await listing(directory).toHaveLength(3);
  await interrupt();
  await listing(directory).toEqual(["file", "link"]);
  expect(fs.readFileSync(link, "utf8")).toBe("earlier");
});
