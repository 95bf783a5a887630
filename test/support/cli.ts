import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { scratchDirectory } from "./homes.js";

const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));
const PATIENCE_MS = 120_000;

function asProcess(args, input, options) {
  const all = { ...options, input, maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], all);
  return { code: status, stdout, stderr };
}

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL("cli-thread.js", import.meta.url), {
    workerData: { answers: port2, answered },
    transferList: [port2],
    execArgv: [],
  });
  worker.unref();
  return { worker, answers: port1, answered };
}

const shared = { thread: undefined };

function onThread(args, input, { cwd, env }) {
  shared.thread ??= startThread();
  const { worker, answers, answered } = shared.thread;
  const before = process.cwd();
  process.chdir(cwd);
  Atomics.store(answered, 0, 0);
  worker.postMessage({ args, input, env });
  Atomics.wait(answered, 0, 0, PATIENCE_MS);
  process.chdir(before);
  const { code, stdout, stderr = "" } = receiveMessageOnPort(answers)?.message ?? {};
  if (code !== undefined) return { code, stdout: Buffer.from(stdout), stderr: Buffer.from(stderr) };
  shared.thread = undefined;
  worker.on("error", () => {}).terminate();
  throw new Error(`reconlog ${args.join(" ")} hung or crashed: ${Buffer.from(stderr)}`);
}

/**
 * The built command line, working in a directory of its own. `start` gives a process. The others
 * share a thread, unless `processes` asks for one each: to see that it exits, or starts afresh.
 */
export function commandLine({ processes = false } = {}) {
  const directory = scratchDirectory();
  const home = join(directory, "home");
  const options = {
    cwd: directory,
    env: { ...process.env, RECONLOG_HOME: home, RECONLOG_ACTOR: "tester" },
  };
  const run = (args, input) => {
    const { code, stdout, stderr } = (processes ? asProcess : onThread)(args, input, options);
    return { code, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  };
  /** The JSON values that a command prints. It must end with 0. */
  const lines = (args, input) => {
    const { code, stdout, stderr } = run([...args, "--json"], input);
    if (code !== 0) throw new Error(`reconlog ${args.join(" ")} ended with ${code}: ${stderr}`);
    return stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  };
  const json = (args, input) => lines(args, input)[0];
  const start = (args) => spawn(process.execPath, [MAIN, ...args], options);
  return { directory, home, run, lines, json, start };
}
