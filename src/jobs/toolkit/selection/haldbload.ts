import { required } from "../../../formats/control/grammar.js";
import { name } from "../../../formats/control/parameters.js";
import { readDeck } from "../../../formats/ddlt0/read-deck.js";
import { refusalAt } from "../../../formats/text/place.js";
import { deckEnded } from "../../programs/dli.js";
import { toolkitCommand } from "../command.js";

export const HALDBLOAD = toolkitCommand({
  name: "HALDBLOAD",
  parameters: {
    DBD: required(name()),
    PARTITION: required(name(7)),
    PSB: required(name()),
    PGM: required(name()),
    PCB: name(),
  },
  async check(stated, step, { place }) {
    if (stated.PGM !== "DFSDDLT0") {
      const remedy = "name DFSDDLT0 with its deck in SYSIN, or make the calls through the library";
      throw refusalAt(place, "UNKNOWN_PROGRAM", `reconlog has no program ${stated.PGM}; ${remedy}`);
    }
    readDeck(await step.cards("SYSIN"));
    return stated;
  },
  async run({ DBD, PARTITION, PSB, PCB }, { step, home }) {
    const pcb = /^\d+$/.test(PCB ?? "") ? Number(PCB) : PCB;
    const deck = await step.deck("SYSIN");
    return deckEnded(step, await home.runLoadProgram(DBD, PARTITION, PSB, deck, { pcb }));
  },
});
