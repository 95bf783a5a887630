import { required } from "../../../formats/control/grammar.js";
import { name } from "../../../formats/control/parameters.js";
import { refusalAt } from "../../../formats/text/place.js";
import { nameOr } from "../../keyword-values.js";
import { segmentTotal } from "../../program.js";
import { toolkitCommand, type Work } from "../command.js";

export const PTRHEAL = toolkitCommand({
  name: "PTRHEAL",
  parameters: { DBD: required(name()) },
  ids: { MISSING_TARGET: "1049E" },
  check: ({ DBD }) => DBD,
  async run(db, { home, messages }) {
    const result = await home.healIndexes(db);
    for (const { name: partition, pointers, healed } of result.partitions) {
      if (healed > 0)
        messages.say("1059I", `${partition}: healed ${healed} of ${pointers} pointers.`);
      else messages.say("1058I", `${partition}: none of ${pointers} pointers needed healing.`);
    }
    messages.warn(result.warnings);
    return messages.ending(result);
  },
});

async function drop(db: string, partition: string, { step, home }: Work) {
  const result = await home.dropPartition(db, partition);
  const { job, segments, entries, definition } = result;
  step.say(`Job ${job} dropped ${partition}, which held ${segmentTotal(segments)} segments.`);
  for (const [index, count] of Object.entries(entries)) step.say(`${index} lost ${count} entries.`);
  step.say(`Its records can be read at before:${job}. It was defined by:\n${definition}`);
  return result;
}

async function reorganize(db: string, partition: string | undefined, { step, home }: Work) {
  const result = await home.reorganizeIndexes(db, { partition });
  for (const { job, db: index, partitions, before, after } of result.indexes) {
    const sizes = `${after.records} entries, from ${before.blocks} blocks to ${after.blocks}`;
    step.say(`Job ${job} reorganized ${index} (${partitions.join(", ")}): ${sizes}.`);
  }
  return result;
}

export const REORGIND = toolkitCommand({
  name: "REORGIND",
  parameters: { DBD: required(name()), PARTITN: nameOr("*"), DROP: name(7) },
  check(stated, _, { place }) {
    if (!stated.PARTITN || !stated.DROP) return stated;
    throw refusalAt(
      place,
      "CONFLICTING_KEYWORDS",
      "PARTITN and DROP exclude each other; remove one",
    );
  },
  async run({ DBD, PARTITN, DROP }, work) {
    const result = await (DROP
      ? drop(DBD, DROP, work)
      : reorganize(DBD, PARTITN === "*" ? undefined : PARTITN, work));
    work.messages.warn(result.warnings);
    return work.messages.ending(result);
  },
});
