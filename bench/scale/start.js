// How long the command line takes to start, against a Node that runs nothing.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { median } from "./stopwatch.js";

const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));
const ROUNDS = 11;

// Reading extra certificates slows both sides alike, which would flatter the ratio.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

function timeOf(args, expected) {
  const started = performance.now();
  assert.match(execFileSync(process.execPath, args, { env }).toString(), expected);
  return performance.now() - started;
}

export const steps = {
  commands({ directory }) {
    timeOf([MAIN, "init", "--home", directory], /Created/);
    const rounds = Array.from({ length: ROUNDS }, () => [
      timeOf(["--eval", ""], /^$/),
      timeOf([MAIN, "--help"], /Usage: reconlog/),
      timeOf([MAIN, "recon", "--home", directory], /RECON is empty/),
    ]);
    const [nodeMs, helpMs, reconMs] = [0, 1, 2].map((at) => median(rounds.map((all) => all[at])));
    return { nodeMs, helpMs, reconMs };
  },
};

export function measure(_segments, inScratch) {
  const { nodeMs, helpMs } = inScratch("of", (run) => run("commands"));
  return [{ name: "--help against a bare node", value: helpMs / nodeMs, atMost: 3 }];
}
