import { required } from "../../../formats/control/grammar.js";
import { integer, name } from "../../../formats/control/parameters.js";
import { toolkitCommand } from "../command.js";
import { keysIn } from "./keys.js";

export const IHCUDFSH = toolkitCommand({
  name: "RUN IHCUDFSH",
  parameters: { DBD: required(name()), PCB: required(integer(1, 9999)) },
  async check({ DBD: db, PCB: pcb }, step) {
    await step.willWrite("DFSHALDB");
    const keys = await keysIn(step);
    const [low, high] = keys;
    if (low && high && keys.length === 2) return { db, pcb, low, high };
    const cause = `KEYS needs two keys and has ${keys.length}`;
    throw step.refuse("BAD_VALUE", `${cause}; give the low key, and below it the high`, "KEYS");
  },
  async run({ db, pcb, low, high }, { step, home, messages }) {
    const result = await home.partitionRestriction(db, low, high, { pcb });
    await step.write("DFSHALDB", () => [Buffer.from(`${result.statement}\n`)]);
    step.say(result.statement);
    messages.warn(result.warnings);
    return messages.ending(result);
  },
});
