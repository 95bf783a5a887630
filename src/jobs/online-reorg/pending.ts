/** RESTART and TAKEOVER(BACKOUT): what a REORG does about a job that was delayed or interrupted. */
import { refusal } from "../../../events/errors.js";
import type { Outcome } from "../program.js";
import { abended } from "./messages.js";
import type { Work } from "./work.js";

type Pending = Pick<Work, "home" | "messages" | "conduct" | "db"> & {
  readonly stated: Partial<Pick<Work["stated"], "RESTART" | "TAKEOVER" | "NEWDBD">>;
};

/** Gives the step's outcome if the pending job was all that there was to do. */
export async function settlePending(work: Pending): Promise<Outcome | undefined> {
  const { home, messages, conduct, db, stated } = work;
  const { RESTART = "N", TAKEOVER = "Y", NEWDBD } = stated;
  const pending = (await home.reorganizations()).find(
    (each) => each.db === db && each.state !== "running",
  );
  if (!pending) return undefined;
  const { job, phase } = pending;
  messages.say("1146I", `Job ${job} is pending, in the ${phase} phase.`);

  // As on z/OS, only a job that reached takeover stands in the way of a new one.
  const recorded = phase === "Takeover" || phase === "Completion";
  const resumes = RESTART === "AUTO" && (TAKEOVER === "Y" || TAKEOVER === "BACKOUT");
  const backsOut = TAKEOVER === "BACKOUT" && RESTART === "N" && !NEWDBD && recorded;
  if (recorded && !resumes && !backsOut && RESTART !== "OVERRIDE") {
    const remedy = "finish it with TAKEOVER(Y) RESTART(AUTO), or clear it with TAKEOVER(BACKOUT)";
    throw refusal("RESTART_PENDING", `job ${job} on ${db} has not ended; ${remedy}`);
  }
  if (resumes) messages.say("1140I", `Job ${job} is resumed.`);
  const result = await home.restartReorganization(db, { ...conduct, backOut: !resumes });
  messages.warn(result.warnings);
  const completed = result.restarted.some(
    (each) => each.job === job && each.outcome === "completed",
  );
  if (backsOut && completed)
    messages.say("1651I", `Job ${job} had taken over, so it cannot be backed out.`);
  const state = completed
    ? "has taken over, and is complete"
    : "is cleared, and the original is still the database";
  messages.say("1000I", `Job ${job} ${state}.`);
  if (completed && RESTART !== "OVERRIDE") return messages.ending(result);
  return backsOut
    ? { code: 4, ...abended("1"), reason: `job ${job} was backed out`, result }
    : undefined;
}
