/** HRFREORG, the program of the Online Reorganization Facility. */
import { logicalGroupOf } from "../../../projections/catalog/relations.js";
import { checkDefinitions } from "../../api/definitions.js";
import type { OnProgress } from "../../home/progress.js";
import { definitionsIn } from "../catalog.js";
import { Messages } from "../messages.js";
import { type Outcome, program } from "../program.js";
import { statementsIn } from "../sole-statement.js";
import type { StepContext } from "../step-context.js";
import type { Command } from "./keywords.js";
import { explain } from "./messages.js";
import { readNaming } from "./naming.js";
import { POLICY_DD, reorg } from "./reorg.js";
import { isCommand, readOrder } from "./statement.js";
import { type Plan, takeCopies, type Work, writeUnloads } from "./work.js";

const UNLOAD_DDS = ["DFSUINPT", "DFSURGU1"];

async function check(step: StepContext): Promise<Plan> {
  const order = readOrder(await step.cards("HRFSYSIN"), step);
  const { command, stated } = order;
  const given = command === "IMAGECOPY" ? [] : UNLOAD_DDS.filter((dd) => step.has(dd));
  const essential = command === "UNLOAD" || stated["CR.UNLOAD"] === "ALWAYS";
  const unloads = essential && given.length === 0 ? UNLOAD_DDS.slice(0, 1) : given;
  if (unloads[0] && (stated.INITIALIZE ?? "N") !== "N") {
    throw step.refuse(
      "UNLOAD_NOT_DUMMY",
      `INITIALIZE writes no unload; make ${unloads[0]} a DUMMY`,
      unloads[0],
    );
  }
  for (const dd of unloads) await step.willWrite(dd, { essential });
  if (stated.DBDLIST) await step.willWrite(stated.DBDLIST);
  if ((stated.CONDREORG ?? "N") !== "N" && step.has(POLICY_DD)) await step.willRead(POLICY_DD);
  const newDbdDd = stated.NEWDBD?.replace("*", "");
  if (newDbdDd && (await step.willRead(newDbdDd))) await checkDefinitions(step.inputs(newDbdDd));
  return { ...order, unloads, newDbdDd, naming: await readNaming(order, step) };
}

const COMMANDS: Readonly<Record<Command, (work: Work) => Promise<Outcome>>> = {
  REORG: reorg,
  async UNLOAD(work) {
    const { position } = await work.home.reconOf(work.db);
    await writeUnloads(work, `@${position}`);
    return work.messages.ending({ position });
  },
  async IMAGECOPY(work) {
    const { home, db, stated, messages } = work;
    const databases = stated.DBALL ? logicalGroupOf(await definitionsIn(home), db) : [db];
    return messages.ending(await takeCopies(work, databases));
  },
};

/** A line at each new phase, and with MONITOR one every so many minutes. */
function monitor(messages: Messages, minutes = 0, show?: OnProgress): OnProgress {
  const phases = new Set<string>();
  let last = Date.now();
  return (progress) => {
    show?.(progress);
    const { phase, done, total, unit } = progress;
    if (!phases.has(phase)) messages.say("1541I", `${phase} began at ${new Date().toISOString()}.`);
    phases.add(phase);
    if (!minutes || Date.now() - last < 60_000 * minutes) return;
    last = Date.now();
    const figures =
      done === undefined ? "under way" : `${done}${total ? ` of ${total}` : ""} ${unit}`;
    messages.say("1542I", `${phase}: ${figures}.`);
  };
}

export const HRFREORG = program({
  name: "HRFREORG",
  deck: { dd: "HRFSYSIN", recognizes: (cards) => isCommand(statementsIn(cards)[0]?.verb) },
  check,
  explain,
  run(plan, step, home) {
    const messages = new Messages(step, "HRF");
    messages.say("1001I", plan.text);
    const { signal, onProgress } = step.run.settings;
    const conduct = { signal, onProgress: monitor(messages, plan.stated.MONITOR, onProgress) };
    return COMMANDS[plan.command]({ ...plan, step, home, messages, conduct });
  },
});
