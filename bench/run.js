import { constants, cpus } from "node:os";
import { parseArgs } from "node:util";
import { MEASUREMENTS } from "./plan.js";
import { asJson, asText, format, summarize } from "./report.js";
import { Workspace } from "./workspace.js";

const groups = new Set(Object.values(MEASUREMENTS).map(({ group }) => group));
const COMPARED = ["append", "replay", "reorg"];
const USAGE = `Usage: npm run bench -- [--json] [--rounds N] [--segments N] [--only NAME]...
  --json        ends with one line of ratios
  --rounds N    how often each measurement runs (5)
  --segments N  roots in the database (1000000)
  --only NAME   a group: ${[...groups].join(", ")} (all but load)
                or a measurement: ${Object.keys(MEASUREMENTS).join(", ")}`;

function readFlags() {
  const { values } = parseArgs({
    options: {
      help: { type: "boolean" },
      json: { type: "boolean" },
      rounds: { type: "string", default: "5" },
      segments: { type: "string", default: "1000000" },
      only: { type: "string", multiple: true, default: COMPARED },
    },
  });
  const count = (flag) => {
    if (/^[1-9]\d*$/.test(values[flag])) return Number(values[flag]);
    throw new Error(`--${flag} takes a whole number from 1, not "${values[flag]}"`);
  };
  const unknown = values.only.find(
    (name) => !groups.has(name) && !Object.hasOwn(MEASUREMENTS, name),
  );
  if (unknown !== undefined) throw new Error(`--only: nothing is named "${unknown}"`);
  return { ...values, rounds: count("rounds"), segments: count("segments") };
}

/** The measurements that were asked for and can run, and the peers that they have or lack. */
async function choose(only) {
  const [names, peers, missing] = [[], {}, {}];
  for (const [name, { group, peer }] of Object.entries(MEASUREMENTS)) {
    if (!only.includes(name) && !only.includes(group)) continue;
    const version = await peer?.version();
    if (version) peers[peer.name] = version;
    if (version || !peer) names.push(name);
    else missing[peer.name] = peer.install;
  }
  return { names, peers, missing };
}

async function runRounds(workspace, names, { rounds, segments }) {
  for (const name of names.filter((name) => MEASUREMENTS[name].prepare)) {
    console.error(`Preparing ${name}`);
    await workspace.prepare(name, segments);
  }
  const results = [];
  for (let round = 1; round <= rounds; round++) {
    const result = {};
    // Each side goes first in turn, so that a drift of the machine favours neither.
    for (const name of round % 2 ? names : names.toReversed()) {
      result[name] = await workspace.measure(name, segments);
      const shown = Object.entries(result[name]).map(([key, value]) => `${key} ${format(value)}`);
      console.error(`${round}/${rounds} ${name.padEnd(15)}${shown.join("  ")}`);
    }
    results.push(result);
  }
  return results;
}

async function bench({ only, json, rounds, segments }) {
  const workspace = new Workspace();
  try {
    const { names, peers, missing } = await choose(only);
    for (const [name, install] of Object.entries(missing)) {
      console.error(`${name} is missing, so its ratios are left out. Install: ${install}`);
    }
    if (workspace.inMemory) {
      console.error("The temporary directory is in memory, where a sync is free. Set TMPDIR.");
    }
    const summary = summarize(await runRounds(workspace, names, { rounds, segments }));
    const machine = `${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}`;
    console.log((json ? asJson : asText)(summary, { machine, peers, missing, rounds, segments }));
  } catch (error) {
    console.error(error.message);
    process.exitCode = workspace.signal ? 128 + constants.signals[workspace.signal] : 12;
  } finally {
    workspace.remove();
  }
}

let flags;
try {
  flags = readFlags();
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(8);
}
if (flags.help) console.log(USAGE);
else await bench(flags);
