import { required } from "../../../formats/control/grammar.js";
import { choice, dataSetName, name } from "../../../formats/control/parameters.js";
import { refusalAt } from "../../../formats/text/place.js";
import type { DefinitionDeck } from "../../../haldb/upkeep/definition-deck.js";
import { yesNo } from "../../keyword-values.js";
import { DSPURX00 } from "../../programs/dbrc.js";
import { toolkitCommand, type Work } from "../command.js";

/** A deck that no file or later step takes goes to the listing. */
async function deliver(result: DefinitionDeck, dd: string, { step, messages }: Work) {
  const written = await step.write(dd, () => [Buffer.from(result.deck)]);
  step.say(written ? `${dd} has the commands for ${result.databases.join(", ")}.` : result.deck);
  messages.warn(result.warnings);
  return messages.ending(result);
}

export const BACKUPDBRC = toolkitCommand({
  name: "BACKUPDBRC",
  parameters: { DBD: required(name()), INCLIND: yesNo, INCLIC: yesNo, TODD: name() },
  async check({ DBD: db, INCLIND: indexes, INCLIC: copies, TODD: dd = "DBRCOUT" }, step) {
    await step.willWrite(dd);
    return { db, dd, options: { indexes, copies } };
  },
  run: async ({ db, dd, options }, work) =>
    deliver(await work.home.dbrcDeckForBackup(db, options), dd, work),
});

const APPEND = { NONE: "none", DBD: "dbd", PART: "part", DBDPART: "dbdpart" } as const;

export const COPYDBRC = toolkitCommand({
  name: "COPYDBRC",
  parameters: {
    DBD: required(name()),
    DSNPREF: required(dataSetName(37)),
    TODD: required(name()),
    DSNDBD: choice("NONE", "DBD", "PART", "DBDPART"),
    INCLIND: yesNo,
    COPYIC: yesNo,
    DELDBD: yesNo,
    DFDSS: yesNo,
  },
  accepted: "IDCAMS IDCOUT DFDSSOUT DATACLAS STORCLAS KEYLABEL VOLSER",
  async check(stated, step, { place }) {
    const { DBD: db, DSNPREF: prefix, TODD: dd, COPYIC: copies, DFDSS: keepIds } = stated;
    if (copies && keepIds) {
      const cause = "COPYIC(Y) and DFDSS(Y) exclude each other; remove one";
      throw refusalAt(place, "CONFLICTING_KEYWORDS", cause);
    }
    await step.willWrite(dd);
    const append = stated.DSNDBD && APPEND[stated.DSNDBD];
    const options = {
      append,
      copies,
      keepIds,
      indexes: stated.INCLIND,
      deleteFirst: stated.DELDBD,
    };
    return { db, prefix, dd, options };
  },
  run: async ({ db, prefix, dd, options }, work) =>
    deliver(await work.home.dbrcDeckForCopy(db, prefix, options), dd, work),
});

export const IHCYDBR0 = toolkitCommand({
  name: "RUN IHCYDBR0",
  parameters: {},
  check: (_, step) => DSPURX00.check(step),
  run: (plan, { step, home }) => DSPURX00.run(plan, step, home),
});
