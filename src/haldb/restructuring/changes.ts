/** Turns a design into the events that its takeover carries. */
import { isPartitioned } from "../../../events/definitions.js";
import { event } from "../../../events/event.js";
import type { Micros } from "../../../events/values.js";
import type { State } from "../../../projections/state.js";
import { initialLayouts } from "../../catalog/layout.js";
import { commandFor } from "../../dbrc/deck/table.js";
import { readStatements } from "../../formats/control/statements.js";
import { readCards } from "../../formats/text/cards.js";
import { decided } from "../../home/decision.js";
import { Redefinition } from "../../reorg/redefinition.js";
import type { Design } from "./design.js";

/** DBRC itself reads the commands, so that DBRCOUT is exactly what happens to RECON. */
export function tryOut(present: State, design: Design, now: Micros): Redefinition {
  const trial = new Redefinition(present);
  const { state } = trial;
  for (const db of design.replaced) {
    if (state.catalog.databases[db]) trial.add([event("DataSetsDeleted", { db })]);
    if (state.recon.databases[db]) trial.add([event("DatabaseUnregistered", { db })]);
  }
  for (const { dbd, source } of design.definitions)
    trial.add([event("DatabaseDefined", { db: dbd.name, dbd, source })]);

  const context = { state, now, stored: () => [], forRecovery: () => ({ state }) };
  const cards = readCards(design.commands.join("\n"), "the DBRC commands");
  for (const statement of readStatements(cards)) {
    const command = commandFor(statement);
    if (command.name === "DELETE.DB") continue;
    const { events = [] } = command.run(statement, context);
    // The partitions whose keys change get their data sets in the same commit.
    trial.add(events.filter(({ type }) => type !== "PartitionInitNeededSet"));
  }

  for (const { dbd } of design.definitions.filter(({ dbd }) => dbd.indexed)) {
    const db = dbd.name;
    trial.add([event("IndexOutdated", { db })]);
    if (isPartitioned(dbd)) continue;
    const layouts = decided(initialLayouts(dbd, state.catalog));
    trial.add(layouts.map((layout) => event("DataSetsFormatted", { db, layout })));
  }
  return trial;
}
