import type { ControlStatement } from "../../formats/control/statements.js";
import { nearest } from "../../formats/text/nearest.js";
import { refusalAt } from "../../formats/text/place.js";
import { ACCUMULATION_COMMANDS } from "../commands/accumulation.js";
import { DATA_SET_COMMANDS } from "../commands/data-set.js";
import { DATABASE_COMMANDS } from "../commands/database.js";
import { GENJCL_COMMANDS } from "../commands/genjcl.js";
import { GROUP_COMMANDS } from "../commands/group.js";
import { HISTORY_COMMANDS } from "../commands/history.js";
import { COPY_COMMANDS } from "../commands/image-copy.js";
import { LIST_COMMANDS } from "../commands/list.js";
import { LOG_COMMANDS } from "../commands/log.js";
import { PARTITION_COMMANDS } from "../commands/partition.js";
import { RECON_COMMANDS } from "../commands/recon.js";
import { SUBSYSTEM_COMMANDS } from "../commands/subsystem.js";
import type { Command } from "./command.js";

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  [
    RECON_COMMANDS,
    DATABASE_COMMANDS,
    DATA_SET_COMMANDS,
    PARTITION_COMMANDS,
    COPY_COMMANDS,
    HISTORY_COMMANDS,
    LOG_COMMANDS,
    ACCUMULATION_COMMANDS,
    GROUP_COMMANDS,
    SUBSYSTEM_COMMANDS,
    LIST_COMMANDS,
    GENJCL_COMMANDS,
  ]
    .flat()
    .map((command) => [command.name, command]),
);

/** Commands of real DBRC for things that have no counterpart here. */
const NOT_MODELLED =
  /^(BACKUP|CLEANUP|REPAIR|RESET)\.|\.(ADS|BKOUT|GSG|SG|SECLOG|ARCHIVE|CLOSE|OIC|RECEIVE|USER)$/;

export function commandFor({ verb, place }: ControlStatement): Command {
  const command = COMMANDS.get(verb);
  if (command) return command;
  if (NOT_MODELLED.test(verb)) {
    const cause = `${verb} is not modelled; docs/dbrc.md lists the commands that are`;
    throw refusalAt(place, "UNSUPPORTED_COMMAND", cause);
  }
  const similar = nearest(verb, COMMANDS.keys());
  const remedy = similar
    ? `did you mean ${similar}?`
    : "a command is VERB.OBJECT, and continues on the next card only after a hyphen";
  throw refusalAt(place, "UNKNOWN_COMMAND", `INVALID COMMAND NAME ${verb}; ${remedy}`);
}
