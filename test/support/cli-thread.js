/** Runs command lines one after another, so that the product is loaded once and not for each. */
import { Readable } from "node:stream";
import { parentPort, workerData } from "node:worker_threads";

const written = { stdout: [], stderr: [] };

for (const name of ["stdout", "stderr"]) {
  process[name].write = (chunk, ...rest) => {
    written[name].push(Buffer.from(chunk));
    if (typeof rest.at(-1) === "function") process.nextTick(rest.at(-1));
    return true;
  };
}

function answer(code) {
  const [stdout, stderr] = Object.values(written).map((chunks) => Buffer.concat(chunks.splice(0)));
  workerData.answers.postMessage({ code, stdout, stderr });
  Atomics.store(workerData.answered, 0, 1);
  Atomics.notify(workerData.answered, 0);
}

// The caller is blocked, and could not hear of the thread's end in any other way.
process.on("uncaughtExceptionMonitor", (error) => process.stderr.write(`${error.stack}\n`));
process.on("exit", () => answer(undefined));

parentPort.on("message", async ({ args, input, env }) => {
  const { run } = await import("../../dist/src/cli/program.js");
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  const value = Readable.from(input?.length ? [Buffer.from(input)] : [], { objectMode: false });
  Object.defineProperty(process, "stdin", { value, configurable: true });
  const code = await run(args);
  for (const stream of [process.stdout, process.stderr]) stream.removeAllListeners("error");
  answer(code);
});
