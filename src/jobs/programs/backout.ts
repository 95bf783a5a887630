import type { Home } from "../../api/home.js";
import { placeOn } from "../../formats/text/cards.js";
import { nearest } from "../../formats/text/nearest.js";
import { refusalAt } from "../../formats/text/place.js";
import { program } from "../program.js";
import type { StepContext } from "../step-context.js";
import { controlCards } from "./subject.js";

const LOG = "IMSLOGR";
const INERT = /^(ABEND|ABENDMSG|BYPASS|READBACK)\b/;

/** The events on the log that the step names: an earlier step's IEFRDER, or one in RECON. */
async function spanOf(step: StepContext, home: Home) {
  const { dsn = "" } = step.identity(LOG) ?? {};
  const written = step.run.logs.get(dsn);
  if (written) return written;
  const { logs } = await home.recon();
  const log = logs.find(({ dataSets }) => dataSets.some((each) => each.dsn === dsn));
  if (log) return { from: log.start, to: log.stop ?? undefined };
  const similar = nearest(
    dsn,
    logs.flatMap(({ dataSets }) => dataSets.map((each) => each.dsn)),
  );
  const remedy = similar ? `did you mean ${similar}?` : "LIST.LOG shows those that it has";
  throw step.refuse("UNKNOWN_LOG", `RECON has no log ${dsn}; ${remedy}`, LOG);
}

export const DFSBBO00 = program({
  name: "DFSBBO00",
  async check(step) {
    step.has(LOG);
    const parts = step.at.step.dds.get(LOG) ?? [];
    if (parts.length !== 1 || !step.identity(LOG)) {
      step.lacks("MISSING_KEYWORD", `${LOG} must name the one log to back out; give it a DSN`, LOG);
    }
    for (const card of step.has("SYSIN") ? controlCards(await step.cards("SYSIN")) : []) {
      const [idle] = INERT.exec(card.text.trim()) ?? [];
      const cause = `${card.text.trim()} is not supported; "reconlog backout JOB --to WHEN" stops at a checkpoint`;
      if (!idle) throw refusalAt(placeOn(card, 1), "UNSUPPORTED_KEYWORD", cause);
      step.run.inert.add(idle);
    }
  },
  async run(_, step, home) {
    const jobs = new Set<string>();
    for await (const { type, job } of home.events(await spanOf(step, home))) {
      if (type.startsWith("Segment")) jobs.add(job);
    }
    const [job, another] = jobs;
    if (!job)
      throw step.refuse(
        "NOTHING_TO_BACK_OUT",
        `the log in ${LOG} holds no update; name another`,
        LOG,
      );
    if (another) {
      const cause = `the log in ${LOG} holds the updates of ${[...jobs].join(", ")}`;
      throw step.refuse("USAGE", `${cause}; choose one with "reconlog backout JOB"`, LOG);
    }
    const result = await home.backOut(job);
    step.say(`Backed out ${result.undone} updates of ${job} to ${result.db} (job ${result.job}).`);
    return { code: 0, result };
  },
});
