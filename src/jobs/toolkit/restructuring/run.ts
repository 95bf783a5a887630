/** Runs a CONVERT or MAINTAIN step, and writes its listing and its files. */

import { setTimeout as sleep } from "node:timers/promises";
import { damage, ReconlogError } from "../../../../events/errors.js";
import { planReports } from "../../../haldb/planning/report.js";
import type { RestructureOptions } from "../../../haldb/restructuring/options.js";
import type { RestructuringResult } from "../../../haldb/restructuring/restructure.js";
import { definitionsIn } from "../../catalog.js";
import { settlePending } from "../../online-reorg/pending.js";
import type { Outcome } from "../../program.js";
import type { Work } from "../command.js";
import { type Stated, writePlan, writeReports } from "../planning/keywords.js";
import type { Running } from "./keywords.js";

export interface Order {
  readonly kind: "convert" | "maintain";
  readonly stated: Stated & Running & { DBDBACKUP?: string; DBRCBACK?: string; NEWDBD?: string };
  readonly options: RestructureOptions;
}

export async function runOrder(order: Order, work: Work): Promise<Outcome> {
  const { home, messages } = work;
  const { stated, options } = order;
  const { DBD: db, RESTART, TAKEOVER } = stated;
  const conduct = conductOf(work);
  const settled = await settlePending({
    home,
    messages,
    conduct,
    db,
    stated: { RESTART, TAKEOVER },
  });
  if (settled) return settled;
  if (stated.ICOFF && options.online)
    messages.say("1181W", "an online job needs its image copies, so ICOFF(Y) is passed over");
  const former = stated.DBDBACKUP ? (await definitionsIn(home)).sources : {};
  const result = await perform(order, work);
  report(result, work);
  try {
    await writeFiles(order, result, former, work);
    if (stated.PTRCHECK && result.outcome === "reorganized") await checkPointers(db, work);
  } catch (error) {
    if (!(error instanceof ReconlogError) || result.outcome === "rehearsed") throw error;
    // 8 would say that nothing has changed.
    throw new ReconlogError(error.code, error.message, 12);
  }
  return messages.ending(result);
}

const conductOf = ({ step }: Work) => ({
  signal: step.run.settings.signal,
  onProgress: step.run.settings.onProgress,
});

/** The step before may have ended within the second that the copies are named after. */
async function perform({ kind, stated, options }: Order, work: Work) {
  const attempt = () => work.home[kind](stated.DBD, { ...options, ...conductOf(work) });
  return attempt().catch(async (error) => {
    if (error.code !== "BAD_NAME_TEMPLATE" || !options.names?.copy?.includes("&TIME1")) throw error;
    await sleep(1000);
    return attempt();
  });
}

function report(result: RestructuringResult, { messages }: Work): void {
  const { db, job, outcome, captured, applied, pauseMs } = result;
  for (const { db: name, partitions, deleted } of result.databases) {
    for (const { name: partition, highKey, roots } of partitions) {
      const key = `X'${highKey.toUpperCase()}'`;
      messages.say("1000I", `${name} ${partition}: high key ${key}, ${roots} roots when planned.`);
    }
    if (deleted.length > 0) messages.say("1000I", `${name} loses ${deleted.join(", ")}.`);
  }
  if (result.online)
    messages.say("1519I", `Job ${job} captured ${captured} updates, and applied ${applied}.`);
  for (const { ddn, dsn } of result.copies) messages.say("1000I", `Copied ${ddn} to ${dsn}.`);
  messages.warn(result.warnings);
  if (outcome === "rehearsed")
    messages.say("1000I", "TAKEOVER(N): the new partitions were sound, and are not kept.");
  else if (outcome === "delayed")
    messages.say("1529W", `takeover is delayed, and ${db} is stopped; finish with RESTART(AUTO)`);
  else messages.say("1000I", `Job ${job} took over, which took ${pauseMs.toFixed(1)} ms.`);
}

async function writeFiles(
  { stated }: Order,
  { commands, databases, definitions, formerRegistration }: RestructuringResult,
  former: Readonly<Record<string, string>>,
  { step }: Work,
): Promise<void> {
  const sources = definitions.map(({ source }) => source);
  await writeReports(step, planReports(databases, { unloads: true }));
  await writePlan(step, stated, { commands, sources });
  const { "TAKEOVER.FILE": takeoverFile, NEWDBD, DBRCBACK, DBDBACKUP } = stated;
  await writePlan(step, { DBRCOUT: takeoverFile, DBDSOURCE: NEWDBD }, { commands, sources });
  const replaced = formerRegistration.flatMap(
    (each) => /^INIT\.DB DBD\((.+?)\)/.exec(each)?.[1] ?? [],
  );
  const names = new Set([...definitions.map(({ db }) => db), ...replaced]);
  await writePlan(
    step,
    { DBRCOUT: DBRCBACK, DBDSOURCE: DBDBACKUP },
    { commands: formerRegistration, sources: [...names].flatMap((db) => former[db] || []) },
  );
}

async function checkPointers(db: string, { home, messages }: Work): Promise<void> {
  const [finding] = (await home.check(db)).findings;
  if (finding)
    throw damage("POINTER_CHECK_FAILED", `${finding.message}; "reconlog check ${db}" shows all`);
  messages.say("1000I", "The pointer check is clean.");
}
