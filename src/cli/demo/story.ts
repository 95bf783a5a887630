import { toHex } from "../../../events/values.js";
import { createHome, type Home, type Segment } from "../../index.js";
import type { Output } from "../output.js";
import { describeAudit } from "../reports/audit.js";
import { dataSetsOf, historyRows, historyTable, logRows } from "../reports/recon.js";
import { describeTakeover } from "../reports/reorg.js";
import { describeSimulation } from "../reports/simulation.js";
import { statisticsTable } from "../reports/statistics.js";
import { bold, count, indent, paragraphs, time } from "../text.js";
import { DB, DBD_FILE, generateOrders, noteData, ORDERS, orderData, orderKey } from "./orders.js";

const UPDATES = { wear: 60_000, meanwhile: 5000, afterCopy: 2000 };

/** Runs the demo through the library's own API, and narrates what comes back. */
export async function tellStory(
  directory: string,
  output: Output,
  { log, updates = UPDATES }: { log?: string; updates?: typeof UPDATES },
): Promise<void> {
  const home = await createHome(directory, { log });
  let chapter = 0;
  const tell: Tell = (title, ...parts) =>
    output.say(`${bold(`${++chapter}. ${title}`)}\n\n${indent(paragraphs(...parts))}\n`);
  try {
    const loaded = await loadOrders(home, tell);
    await fragment(home, tell, output, updates.wear);
    const reorganization = await reorganize(home, tell, output, updates.meanwhile);
    await showRecon(home, tell, reorganization.job);
    const record = await lookBack(home, tell, loaded.job);
    const audit = await auditReorganization(home, tell, output, reorganization.job);
    const simulation = await loseNewestCopy(home, tell, output, updates.afterCopy);
    const next = [
      `recon ${DB}`,
      `history ${DB} ${record.key}`,
      `check ${DB} --at before:${reorganization.job}`,
      `simulate ${DB} --sweep`,
    ];
    const results = { loaded, reorganization, record, audit, simulation };
    output.result({ home: directory, db: DB, ...results }, () =>
      paragraphs(
        "The home is yours to explore:",
        indent(
          [`export RECONLOG_HOME=${directory}`, ...next.map((line) => `npx reconlog ${line}`)].join(
            "\n",
          ),
        ),
      ),
    );
  } finally {
    await home.close();
  }
}

type Tell = (title: string, ...paragraphs: (string | false)[]) => void;

async function loadOrders(home: Home, tell: Tell) {
  await home.define([DBD_FILE], { highKeys: [toHex(orderKey(ORDERS / 2))] });
  const loaded = await home.load(DB, { name: "generated orders", content: generateOrders() });
  const segments = Object.entries(loaded.segments).map(([name, n]) => `${count(n)} ${name}`);
  tell(
    "Load a database",
    `${DB} is a PHIDAM database in two partitions: ${segments.join(", ")} segments.\n` +
      `The load and its image copies end at position @${loaded.position} of the log.`,
  );
  return loaded;
}

async function fragment(home: Home, tell: Tell, output: Output, wear: number): Promise<void> {
  const columns = { Loaded: (await home.check(DB)).statistics };
  for (const seed of [1, 2]) {
    await home.workload(DB, { updates: wear / 2, seed, onProgress: output.progress });
    Object.assign(columns, { [`+${count((seed * wear) / 2)}`]: (await home.check(DB)).statistics });
  }
  tell(`Fragment it with ${count(wear)} inserts, replaces and deletes`, statisticsTable(columns));
}

async function reorganize(home: Home, tell: Tell, output: Output, updates: number) {
  const result = await home.reorganize(DB, {
    meanwhile: () => home.workload(DB, { updates, seed: 3 }),
    onProgress: output.progress,
  });
  const { ok } = await home.check(DB);
  if (!ok) output.raise(12);
  tell(
    `Reorganize it online while ${count(updates)} more updates arrive`,
    statisticsTable({ Before: result.before, After: result.after }),
    `${describeTakeover(result)}\nThe pointer check afterwards ${ok ? "is clean" : "FAILED"}.`,
  );
  return result;
}

async function showRecon(home: Home, tell: Tell, job: string): Promise<void> {
  const report = await home.reconOf(DB);
  let since = "";
  for await (const started of home.events({ from: `before:${job}`, type: "TakeoverStarted" })) {
    since = time(started.time);
  }
  const rows = [...historyRows(dataSetsOf(report)), ...logRows(report.logs)];
  const numbers = report.partitions?.map(({ name, reorgNumber }) => `${name} ${reorgNumber}`);
  tell(
    "See what takeover wrote to RECON",
    historyTable(rows.filter(([at]) => String(at) > since)),
    `Reorganization numbers: ${numbers?.join(", ")}.`,
  );
}

async function lookBack(home: Home, tell: Tell, loadJob: string) {
  // The workload deletes some orders, so take the first that is still there.
  let order = 1;
  while ((await home.record(DB, orderKey(order))).length === 0) order++;
  const key = orderKey(order);
  const path = [{ segment: "ORDER", key }];
  await home.update(DB, [
    { op: "replace", path, data: orderData(order, "SHIPPED") },
    { op: "insert", path, segment: "NOTE", data: noteData("LEFT WITH THE PORTER") },
  ]);
  const describe = (segments: Segment[]) =>
    segments.map(
      ({ segment, level, fields }) =>
        `${"  ".repeat(level)}${segment.padEnd(6)}${Object.values(fields).join("  ")}`,
    );
  const at = `after:${loadJob}`;
  const [now, before] = [await home.record(DB, key), await home.record(DB, key, { at })];
  tell(
    "Read a record as it was before all that",
    ["Now:", ...describe(now)].join("\n"),
    [`At ${at}:`, ...describe(before)].join("\n"),
  );
  const plain = (segments: Segment[]) =>
    segments.map(({ segment, fields }) => ({ segment, fields }));
  return { key: toHex(key), now: plain(now), before: plain(before) };
}

export async function auditReorganization(home: Home, tell: Tell, output: Output, job: string) {
  const audit = await home.audit(job, { onProgress: output.progress });
  if (audit.reorganizations[0]?.verdict !== "clean") output.raise(12);
  tell("Audit the reorganization by deriving it again from the log", describeAudit(audit));
  return audit;
}

export async function loseNewestCopy(
  home: Home,
  tell: Tell,
  output: Output,
  updates = UPDATES.afterCopy,
) {
  // No copy rolls forward across a reorganization, so the one to fall back on is the takeover's own.
  const { copies } = await home.copy(DB);
  await home.workload(DB, { updates, seed: 4 });
  const lose = copies.map(({ dsn }) => dsn);
  const simulation = await home.simulate(DB, { lose, onProgress: output.progress });
  if (!simulation.verified) output.raise(12);
  tell(
    "Rehearse a recovery with the newest image copy lost",
    `After another image copy and ${count(updates)} more updates, the database and that copy are ` +
      "taken to be gone.",
    describeSimulation(simulation),
  );
  return simulation;
}
