/** The REORG command. */
import { isIndex } from "../../../events/definitions.js";
import { damage, ReconlogError } from "../../../events/errors.js";
import type { ReorganizationOptions } from "../../api/methods/reorganizing.js";
import type { GroupResult } from "../../reorg/group.js";
import type { TakeoverWindow } from "../../reorg/options.js";
import { definitionsIn } from "../catalog.js";
import type { Outcome } from "../program.js";
import { abended } from "./messages.js";
import { fitNames } from "./naming.js";
import { settlePending } from "./pending.js";
import { listCopies, takeCopies, type Work, writeUnloads } from "./work.js";

export const POLICY_DD = "POLICY";

const TAKEOVERS = { Y: "yes", BACKOUT: "yes", N: "no", DELAY: "delay" } as const;
const MODES = { Y: "if-needed", "Y,REORGDIAG": "always", "Y,DIAGONLY": "diagnose" } as const;
const POLICIES_BY = { DBTYPE: "type", DBDNAME: "database", NAME: "name" } as const;
/** The vendor's policy for every full-function type, which the policies by type stand in for. */
const ALL_TYPES = "SYS.DBDTYPE.FFDBALL";

export async function reorg(work: Work): Promise<Outcome> {
  const { home, db, stated, messages } = work;
  const settled = await settlePending(work);
  if (settled) return settled;
  if (stated.DBDLIST) await listDbd(work, stated.DBDLIST);
  if ((stated.INITIALIZE ?? "N") !== "N") {
    const result = await home.initialize(db, {
      ...work.selection,
      onProgress: work.conduct.onProgress,
    });
    messages.say(
      "1000I",
      `Emptied ${work.selection.partition?.join(", ") ?? db} (job ${result.job}).`,
    );
    listCopies(work, result, false);
    messages.warn(result.warnings);
    return messages.ending(result);
  }
  const options = await optionsOf(work);
  const { CONDREORG = "N" } = stated;
  if (CONDREORG !== "N") return conditionally(work, options, MODES[CONDREORG]);
  const result = await home.reorganize(db, options);
  await conclude(work, result);
  return messages.ending(result);
}

async function optionsOf(work: Work): Promise<ReorganizationOptions> {
  const { home, db, stated, step, newDbdDd } = work;
  const takeover = TAKEOVERS[stated.TAKEOVER ?? "Y"];
  const window = takeover === "yes" ? windowFrom(stated["TAKEOVER.WINDOW"]) : undefined;
  if (stated["TAKEOVER.WINDOW"] && !window) step.run.inert.add("TAKEOVER.WINDOW");
  const dbd = stated.READONLY && (await definitionsIn(home)).databases[db];
  const options = {
    ...work.selection,
    ...{ takeover, window, start: stated.DBSTART, rebuildIndexes: stated.PSINDEXBLD },
    readOnly: stated.READON || (dbd && isIndex(dbd)),
    keepOld: stated.DELETE === false,
    newDbd: newDbdDd ? step.inputs(newDbdDd) : undefined,
    onlineChange: stated.NEWDBD === "*STAGING" ? false : stated.ONLINECHANGE,
  };
  return { ...options, ...work.conduct, names: await fitNames(work.naming, db, options, home) };
}

/** A window without a beginning is open from now. */
const windowFrom = (window?: Partial<TakeoverWindow>): TakeoverWindow | undefined =>
  window && { ...window, begin: window.begin ?? new Date().toTimeString().slice(0, 5) };

async function listDbd({ home, db, step }: Work, dd: string): Promise<void> {
  const source = (await definitionsIn(home)).sources[db];
  if (source && !(await step.write(dd, () => [Buffer.from(source)]))) step.say(source);
}

async function conditionally(
  work: Work,
  options: ReorganizationOptions,
  mode: (typeof MODES)[keyof typeof MODES],
): Promise<Outcome> {
  const { home, db, stated, step, messages } = work;
  const policy = step.has(POLICY_DD) ? await step.deck(POLICY_DD) : undefined;
  const byType = !policy && stated["CR.POLICYNM"]?.toUpperCase() === ALL_TYPES;
  const { report, ...result } = await home.reorganizeConditionally(db, {
    ...options,
    ...{ mode, policy, evaluateIndexes: stated["CR.EVALINDEX"] },
    policyBy: byType ? "type" : POLICIES_BY[stated["CR.POLICYBY"] ?? "DBTYPE"],
    policyName: byType ? undefined : stated["CR.POLICYNM"],
    statistics: stated["CR.DIAGDATAFROM"] === "REPOSITORY" ? "stored" : "fresh",
  });
  const { before, after, reorganization, position } = result;
  if (before.needed) messages.say("1611I", `The policy calls for a reorganization of ${db}.`);
  else messages.say("1612I", `${db} needs no reorganization.`);
  if (mode === "always") messages.say("1615I", "REORGDIAG reorganizes it in any case.");
  if (stated["CR.PRINTRPRT"] !== false) step.say(report);
  if (reorganization) {
    await conclude(work, { ...reorganization, warnings: result.warnings });
    if (after?.needed) messages.say("1613I", "Some limits of the policy are still exceeded.");
    else if (after)
      messages.say("1614I", "No limit that calls for a reorganization is exceeded now.");
    return messages.ending(result);
  }
  messages.warn(result.warnings);
  if (mode === "if-needed" && stated["CR.IC"] === "ALWAYS") {
    messages.say("1627I", "CR.IC(ALWAYS) copies it in any case.");
    await takeCopies(work);
  }
  if (mode === "if-needed" && stated["CR.UNLOAD"] === "ALWAYS") {
    messages.say("1628I", "CR.UNLOAD(ALWAYS) unloads it in any case.");
    await writeUnloads(work, `@${position}`);
  }
  return messages.ending(result);
}

async function conclude(work: Work, result: GroupResult): Promise<void> {
  const { home, db, stated, messages } = work;
  const { job, outcome, captured, applied, pauseMs } = result;
  messages.say("1519I", `Job ${job} captured ${captured} updates, and applied ${applied}.`);
  for (const each of [result, ...result.related]) listCopies(work, each, true);
  messages.warn(result.warnings);
  if (outcome === "rehearsed")
    messages.say("1000I", "TAKEOVER(N): the shadow was sound, and is not kept.");
  if (outcome === "delayed") {
    messages.say("1532I", `Job ${job} can be restarted.`);
    messages.say(
      "1529W",
      `takeover is delayed, and ${db} is stopped; finish with TAKEOVER(Y) RESTART(AUTO)`,
    );
  }
  const takenOver = outcome === "reorganized";
  if (takenOver)
    messages.say(
      "1000I",
      `The shadow of ${db} took over; writers were held for ${pauseMs.toFixed(1)} ms.`,
    );
  try {
    if (takenOver && stated.NEWDBD) await reportNewDbd(work);
    await writeUnloads(work, `before:${job}`);
    if (!takenOver || !stated.PTRCHECK) return;
    const { ok, findings } = await home.check(db, { onProgress: work.conduct.onProgress });
    if (!ok)
      throw damage(
        "POINTER_CHECK_FAILED",
        `${findings[0]?.message}; "reconlog check ${db}" shows all`,
      );
    messages.say("1000I", "The pointer check is clean.");
  } catch (error) {
    if (!(error instanceof ReconlogError) || outcome === "rehearsed") throw error;
    // 8 would say that nothing has changed.
    throw new ReconlogError(error.code, error.message, 12, abended(takenOver ? "2" : "F"));
  }
}

async function reportNewDbd({ home, db, stated, messages }: Work): Promise<void> {
  messages.say("1145I", `${db} has its new DBD.`);
  if (!(await home.reconOf(db)).flags.prohibitAuthorization) return;
  const id = stated.NEWDBD === "*STAGING" ? "1708W" : "1578W";
  messages.say(id, `${db} stays stopped, so that its programs can be changed too`);
}
