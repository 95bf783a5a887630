/** DBDGEN and PSBGEN, and the assembly and link that a site's own procedures spell them out as. */
import { checkDefinitions } from "../../api/definitions.js";
import type { Home } from "../../api/home.js";
import type { Card } from "../../formats/text/cards.js";
import { ended, type Outcome, type Program, program } from "../program.js";
import type { StepContext } from "../step-context.js";

const LISTING_CONTROL = /^(?:\.?\*|\s*$|\S*\s+(?:PRINT|TITLE|EJECT|SPACE)\b)/i;

const opensWith = (operation: RegExp) => (cards: readonly Card[]) =>
  operation.test(cards.find(({ text }) => !LISTING_CONTROL.test(text))?.text ?? "");

async function parse(step: StepContext, dd: string) {
  return (await checkDefinitions([await step.deck(dd)])).definitions;
}

/** A DBD that a later step takes as its new one must not come into force before that step. */
async function generate(step: StepContext, dd: string, home: Home): Promise<Outcome> {
  const definitions = await parse(step, dd);
  const titles = definitions.map(({ kind, name }) => `${kind.toUpperCase()} ${name}`).join(", ");
  const source = (await step.cards(dd)).map(({ text }) => Buffer.from(`${text}\n`));
  if (await step.write("SYSLMOD", () => source)) {
    step.say(
      `Kept ${titles} in SYSLMOD for a reorganization; the home's definitions are unchanged.`,
    );
    return { code: 0 };
  }
  const { registeredByDeck, settings } = step.run;
  const register =
    settings.register !== false && !definitions.some(({ name }) => registeredByDeck.has(name));
  const { position, warnings } = await home.define([await step.deck(dd)], { register });
  step.say(`Defined ${titles} at @${position}.`);
  return ended(step, { position, warnings });
}

const generator = (name: string, opening: RegExp) =>
  program({
    name,
    deck: { dd: "SYSIN", recognizes: opensWith(opening) },
    async check(step) {
      await step.willWrite("SYSLMOD");
      await parse(step, "SYSIN");
    },
    run: (_, step, home) => generate(step, "SYSIN", home),
  });

const OBJECT_DDS = ["SYSLIN", "SYSPUNCH", "SYSGO"];

const ASMA90 = program({
  name: "ASMA90",
  async check(step) {
    for (const dd of OBJECT_DDS) await step.willWrite(dd);
    await parse(step, "SYSIN");
  },
  async run(_, step) {
    const source = (await step.cards("SYSIN")).map(({ text }) => Buffer.from(`${text}\n`));
    for (const dd of OBJECT_DDS) await step.write(dd, () => source);
    step.say("The source is sound. The link step defines it.");
    return { code: 0 };
  },
});

const linker = (name: string) =>
  program({
    name,
    async check(step) {
      await step.willWrite("SYSLMOD");
      await step.willRead("SYSLIN");
    },
    run: (_, step, home) => generate(step, "SYSLIN", home),
  });

export const GENERATORS: readonly Program[] = [
  generator("DBDGEN", /^\S*\s+DBD\s/i),
  generator("PSBGEN", /^\S*\s+(?:PCB|PSBGEN)\s/i),
  ASMA90,
  ...["IEWL", "HEWL"].map(linker),
];
