import type { Declare } from "../context.js";
import { LOADING } from "./haldb/loading.js";
import { PLANNING } from "./haldb/planning.js";
import { RESTRUCTURING } from "./haldb/restructuring.js";
import { SELECTION } from "./haldb/selection.js";
import { UPKEEP } from "./haldb/upkeep.js";

export const haldb: Declare = (command, context) => {
  command.description("The everyday work of the HALDB Toolkit. `run` takes its decks as they are.");
  for (const register of [...PLANNING, ...RESTRUCTURING, ...UPKEEP, ...LOADING, ...SELECTION])
    register(command, context);
};
