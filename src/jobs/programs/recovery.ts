/** Image copy, change accumulation and recovery. Their cards name data sets, in fixed columns. */
import { primaryIndexOf } from "../../../events/definitions.js";
import { ReconlogError } from "../../../events/errors.js";
import type { Home } from "../../api/home.js";
import { formatIsoTime, parseImsTime } from "../../formats/ims-time.js";
import { type Card, placeOn } from "../../formats/text/cards.js";
import { suggestion } from "../../formats/text/nearest.js";
import { refusalAt } from "../../formats/text/place.js";
import { dataSetsIn, definitionsIn } from "../catalog.js";
import { ended, type Outcome, program } from "../program.js";
import type { StepContext } from "../step-context.js";
import { controlCards } from "./subject.js";

const COPY_CARD = /^D[12 ][ I][A-Z@#$][\w@#$ ]{7} [A-Z@#$]/;
const RECOVERY_CARD = /^S {2}[A-Z@#$][\w@#$ ]{7} [A-Z@#$]/;
const ACCUMULATION_CARD = /^DB0[A-Z@#$]/;
const ACCUMULATION_INERT = /^(ID|DB1|SO)/;

const field = ({ text }: Card, column: number, width = 8) =>
  text.slice(column - 1, column - 1 + width).trim();

const deckOf = (opening: RegExp) => ({
  dd: "SYSIN",
  recognizes: (cards: readonly Card[]) => opening.test(controlCards(cards)[0]?.text ?? ""),
});

async function cardsOf(step: StepContext, form: RegExp, layout: string, inert?: RegExp) {
  const cards = controlCards(await step.cards("SYSIN")).filter((card) => {
    const [idle] = inert?.exec(card.text) ?? [];
    if (idle) step.run.inert.add(idle);
    if (idle || form.test(card.text)) return !idle;
    throw refusalAt(placeOn(card, 1), "BAD_SYNTAX", `the card cannot be read; write ${layout}`);
  });
  if (cards.length > 0) return cards;
  throw step.refuse("EMPTY_DECK", `SYSIN names no data set; write ${layout}`, "SYSIN");
}

/** RECON's record of the data set on a card, which may name a partition or its master. */
async function dataSetOn(card: Card, home: Home) {
  const [db, ddn] = [field(card, 4), field(card, 13)];
  const own = (await dataSetsIn(home)).filter((each) => each.db === db || each.master === db);
  const found = own.find((each) => each.ddn === ddn);
  if (found) return found;
  await home.reconOf(db);
  const remedy = suggestion(
    ddn,
    own.map((each) => each.ddn),
  );
  throw refusalAt(placeOn(card, 13), "UNKNOWN_DATA_SET", `${db} has no data set ${ddn}; ${remedy}`);
}

const worst = (outcomes: readonly Outcome[]): Outcome => ({
  ...outcomes.reduce((most, each) => (each.code > most.code ? each : most), { code: 0 }),
  result: outcomes.flatMap(({ result }) => result ?? []),
});

/** A primary index is copied with its database, so its copy is that database's. */
async function copyOf(
  home: Home,
  { db, master }: { db: string; master?: string },
  step: StepContext,
) {
  const { onProgress } = step.run.settings;
  try {
    return await home.copy(master ?? db, { partition: master && db, onProgress });
  } catch (error) {
    if (!(error instanceof ReconlogError) || error.code !== "UNSUPPORTED_ORGANIZATION") throw error;
    const { databases } = await definitionsIn(home);
    const indexed = Object.values(databases).find((dbd) => primaryIndexOf(dbd)?.dbd === db);
    if (!indexed) throw error;
    return home.copy(indexed.name, { onProgress });
  }
}

export const DFSUDMP0 = program({
  name: "DFSUDMP0",
  deck: deckOf(COPY_CARD),
  check: (step) =>
    cardsOf(step, COPY_CARD, "D1 in column 1, the database in 4 and its DD name in 13"),
  async run(cards, step, home) {
    const { doneAhead } = step.run;
    const outcomes: Outcome[] = [];
    for (const card of cards) {
      const dataSet = await dataSetOn(card, home);
      const key = `${dataSet.master ?? ""} ${dataSet.ddn}`;
      if (doneAhead.has(key)) {
        step.say(`${dataSet.ddn} has just been copied with the rest of its database.`);
      } else {
        const result = await copyOf(home, dataSet, step);
        for (const { ddn, dsn } of result.copies) {
          doneAhead.add(`${dataSet.master ?? ""} ${ddn}`);
          step.say(`Copied ${ddn} to ${dsn} (job ${result.job}).`);
        }
        outcomes.push({ code: 0, result });
      }
      doneAhead.delete(key);
      if (field(card, 2, 1) !== "2") continue;
      outcomes.push(
        ended(step, {
          warnings: [`${dataSet.ddn} has one copy, and not the two that the card asks for`],
        }),
      );
    }
    return worst(outcomes);
  },
});

export const DFSUCUM0 = program({
  name: "DFSUCUM0",
  deck: deckOf(ACCUMULATION_CARD),
  check: (step) =>
    cardsOf(
      step,
      ACCUMULATION_CARD,
      "DB0 in column 1, and a database's name in 4",
      ACCUMULATION_INERT,
    ),
  async run(cards, step, home) {
    const outcomes: Outcome[] = [];
    const idle: string[] = [];
    for (const db of new Set(cards.map((card) => field(card, 4)))) {
      try {
        const result = await home.accumulate(db, { onProgress: step.run.settings.onProgress });
        step.say(`Accumulated ${result.logs.join(", ")} into ${result.dsn} (job ${result.job}).`);
        outcomes.push({ code: 0, result });
      } catch (error) {
        // One member's accumulation is the whole group's, which leaves nothing for the others.
        if (!(error instanceof ReconlogError) || error.code !== "NOTHING_TO_ACCUMULATE")
          throw error;
        idle.push(error.message);
      }
    }
    return outcomes.length > 0 ? worst(outcomes) : ended(step, { warnings: idle });
  },
});

function targetOn(card: Card): string | undefined {
  const stamp = field(card, 31, 26);
  const time = stamp ? parseImsTime(stamp) : undefined;
  if (!stamp || time !== undefined) return time === undefined ? undefined : formatIsoTime(time);
  const cause = `"${stamp}" is not a time stamp; write yydddhhmmssthmiju+hhmm from column 31`;
  throw refusalAt(placeOn(card, 31), "BAD_VALUE", cause);
}

export const DFSURDB0 = program({
  name: "DFSURDB0",
  deck: deckOf(RECOVERY_CARD),
  async check(step) {
    const cards = await cardsOf(
      step,
      RECOVERY_CARD,
      "S in column 1, the database in 4 and its DD name in 13",
    );
    for (const card of cards) {
      if (card.text.slice(20, 30).trim() === "") continue;
      throw refusalAt(
        placeOn(card, 21),
        "BAD_SYNTAX",
        "columns 21 to 30 are not blank; a time stamp starts in column 31",
      );
    }
    return cards.map((card) => ({ card, to: targetOn(card) }));
  },
  async run(requests, step, home) {
    const { doneAhead, settings } = step.run;
    const outcomes: Outcome[] = [];
    for (const { card, to } of requests) {
      const { db, ddn } = await dataSetOn(card, home);
      const key = `${db} ${ddn} ${to}`;
      if (doneAhead.has(key)) {
        step.say(`${ddn} has just been recovered with the rest of its database.`);
      } else {
        const result = await home.recover(db, { to, onProgress: settings.onProgress });
        doneAhead.clear();
        for (const each of result.dataSets) {
          const inputs = [each.imageCopy, each.changeAccumulation ?? [], each.logs].flat();
          doneAhead.add(`${each.db} ${each.ddn} ${to}`);
          step.say(`Recovered ${each.ddn} from ${inputs.join(", ")} (job ${result.job}).`);
        }
        outcomes.push(ended(step, result));
      }
      doneAhead.delete(key);
    }
    return worst(outcomes);
  },
});
