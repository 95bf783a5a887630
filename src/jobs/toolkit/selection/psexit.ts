import { required } from "../../../formats/control/grammar.js";
import { integer, name } from "../../../formats/control/parameters.js";
import { refusalAt } from "../../../formats/text/place.js";
import { trialReport } from "../../../haldb/selection/trial-report.js";
import { SUBKEY_EXIT } from "../../../routines/subkey.js";
import { toolkitCommand } from "../command.js";
import { keysIn } from "./keys.js";

export const PSEXIT = toolkitCommand({
  name: "PSEXIT",
  parameters: {
    DBD: required(name()),
    PSNAME: required(name()),
    KEYOFF: integer(1, 255),
    KEYLEN: integer(1, 255),
    PARTNUM: integer(1, 999),
  },
  ids: { ROUTINE_BAD_SUBKEY: "1026E", NO_KEYS: "1028E", ROUTINE_BAD_STRING: "1029E" },
  async check({ DBD: db, PSNAME: exit, KEYOFF: offset, KEYLEN: length, PARTNUM }, step, { place }) {
    await step.willRead("DFSURGU1");
    if (exit === SUBKEY_EXIT && !(offset && length)) {
      throw refusalAt(place, "MISSING_COMPANION", `${exit} needs KEYOFF and KEYLEN; give both`);
    }
    const keys = step.has("KEYS") ? await keysIn(step) : [];
    if (keys.length === 0 && (exit === SUBKEY_EXIT || !PARTNUM)) {
      const remedy = `put one for each partition in DD KEYS${exit === SUBKEY_EXIT ? "" : ", or give PARTNUM"}`;
      throw refusalAt(place, "NO_KEYS", `${exit} has no keys; ${remedy}`);
    }
    return { db, options: { exit, keys, offset, length, partitionCount: PARTNUM } };
  },
  async run({ db, options }, { step, home, messages }) {
    const trial = await home.trySelectionExit(db, step.input("DFSURGU1"), options);
    step.say(trialReport(trial));
    messages.warn(trial.warnings);
    return messages.ending(trial);
  },
});
