// node bench/scale.js [--only NAME]... [--segments N] [--json]
// How cost grows with data, history and awkward shapes. Ends with 1 if a target is missed.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const SUBJECTS = ["data", "history", "shapes", "start", "partitions"];
const STEP = fileURLToPath(new URL("scale/step.js", import.meta.url));

const { values: flags } = parseArgs({
  options: {
    only: { type: "string", multiple: true, default: SUBJECTS },
    segments: { type: "string", default: "1000000" },
    json: { type: "boolean" },
  },
});
const segments = Number(flags.segments);
const unknown = flags.only.find((name) => !SUBJECTS.includes(name));
if (unknown) refuse(`--only takes one of ${SUBJECTS.join(", ")}, not ${unknown}`);
if (!(segments >= 10_000 && segments % 10_000 === 0))
  refuse("--segments takes a multiple of 10000");

function refuse(reason) {
  console.error(reason);
  process.exit(8);
}

const format = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
const print = (value, text) => console.log(flags.json ? JSON.stringify(value) : text);

/** Gives `work` a way to run steps that share a scratch directory, each in a process of its own. */
function inScratch(subject, label, work) {
  const directory = mkdtempSync(join(tmpdir(), "reconlog-bench-"));
  try {
    return work((step, given) => {
      const args = [STEP, subject, step, JSON.stringify({ directory, ...given })];
      const figures = JSON.parse(execFileSync(process.execPath, args).toString());
      const shown = Object.entries(figures).map(([key, value]) => `${key} ${format(value)}`);
      const name = `${subject} ${label} ${step}`;
      print({ name, ...figures }, `${name.padEnd(36)}${shown.join("  ")}`);
      return figures;
    });
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

if (!flags.json) console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}\n`);
const results = [];
for (const subject of flags.only) {
  const { measure } = await import(`./scale/${subject}.js`);
  const found = measure(segments, (label, work) => inScratch(subject, label, work));
  results.push(...found.map((result) => ({ subject, ...result })));
}
if (!flags.json) console.log();
for (const result of results) {
  const { subject, name, value, atMost = Infinity, atLeast = 0 } = result;
  const met = value <= atMost && value >= atLeast;
  const target = atLeast > 0 ? `at least ${format(atLeast)}` : `at most ${format(atMost)}`;
  const figure = `${`${subject}: ${name}`.padEnd(56)}${format(value).padStart(8)}`;
  print({ ...result, met }, `${figure}  ${target}${met ? "" : "  MISSED"}`);
  if (!met) process.exitCode = 1;
}
