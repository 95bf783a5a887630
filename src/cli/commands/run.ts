import { buffer } from "node:stream/consumers";
import { InvalidArgumentError } from "commander";
import type { Home } from "../../api/home.js";
import type { Input } from "../../api/input.js";
import type { JobResult } from "../../jobs/run-job.js";
import { type Declare, examples, inputOf, interruptibly } from "../context.js";
import { indent, paragraphs, table } from "../text.js";

type Binding = [name: string, path: string];

interface Flags {
  dd?: Binding[];
  check?: boolean;
  parm?: string;
  register: boolean;
}

function binding(text: string, earlier: Binding[] = []): Binding[] {
  const [, name, path] = /^([\w@#$.]+)=(.+)$/s.exec(text) ?? [];
  if (name && path) return [...earlier, [name.toUpperCase(), path]];
  throw new InvalidArgumentError("Write it as DD=PATH or STEP.DD=PATH");
}

async function filesOf(bindings: readonly Binding[]) {
  const files: Record<string, Input[]> = {};
  for (const [name, path] of bindings) {
    // A deck is read twice, to check it and to run it, and standard input can be read only once.
    const input =
      path === "-" ? { name: "standard input", content: await buffer(process.stdin) } : path;
    files[name] = [...(files[name] ?? []), input];
  }
  return files;
}

const summary = ({ steps, withoutEffect, highestCode }: JobResult, checked = false) =>
  paragraphs(
    table(
      ["Job", "Step", "Program", "Code"],
      steps.map(({ job, name, program, code }) => [job, name, program, code]),
    ),
    ...steps.map(({ name, listing }) => checked && listing !== "" && `${name}\n${indent(listing)}`),
    withoutEffect.length > 0 && `Accepted, without effect here: ${withoutEffect.join(" ")}`,
    checked
      ? "Syntax and keywords are sound. Nothing was run."
      : `The highest code is ${highestCode}.`,
  );

export const runJob: Declare = (command, context) =>
  command
    .description(
      "Runs the steps of HRFREORG, DBRC, DFSDDLT0, DBDGEN, PSBGEN and the standard utilities. Every " +
        "step is checked before the first runs. A job reaches only the files that --dd binds. The " +
        "exit code is the highest of the steps'.",
    )
    .argument("<FILE>")
    .option("--dd <NAME=PATH>", "bind a DD or a STEP.DD to a file; repeat it for more", binding)
    .option("--check", "only validate syntax and keywords; needs no home")
    .option("--parm <TEXT>", "the PARM of a bare deck, such as the PSB of a DFSDDLT0 deck")
    .option("--no-register", "DBDGEN leaves registration in RECON to a later INIT.DB")
    .addHelpText(
      "after",
      examples(
        "run reorg.jcl --check",
        "run unload.jcl --dd DFSURGU1=orders.unload",
        "run calls.txt --parm ORDERPSB",
      ),
    )
    .action(async (file: string, { dd = [], ...flags }: Flags) => {
      const { output } = context;
      const jobs = await import("../../jobs/run-job.js");
      const options = {
        ...flags,
        dd: await filesOf(dd),
        onProgress: output.progress,
        onLine: (line: string) => output.say(line),
      };
      const run = (home?: Home) =>
        interruptibly((signal) => jobs.runJob(inputOf(file), { ...options, signal, home }));
      const result = await (flags.check ? run() : context.withHome(run));
      if (!flags.check) output.say("");
      output.result(result, () => summary(result, flags.check));
      for (const { name, code, reason, refusal } of result.steps) {
        if (code > 0)
          output.note(
            `step ${name} ended with ${code}: ${reason}${refusal ? ` [${refusal}]` : ""}`,
          );
      }
      for (const warning of result.warnings) output.warn(warning);
      output.raise(result.highestCode);
    });
