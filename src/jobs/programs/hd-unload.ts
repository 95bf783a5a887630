import { indexesOf, totalBytes } from "../../../projections/catalog/relations.js";
import type { Home } from "../../api/home.js";
import { flag, integer, name, single } from "../../formats/control/parameters.js";
import { refusalAt } from "../../formats/text/place.js";
import { DESCRIPTOR_BYTES, WITH_ILK } from "../../formats/unload/layout.js";
import { definitionsIn } from "../catalog.js";
import type { Chunks } from "../data-sets.js";
import { ddNamesOf } from "../dd-names.js";
import { yesNo } from "../keyword-values.js";
import { program } from "../program.js";
import type { StepContext } from "../step-context.js";
import { subjectOf } from "./subject.js";
import { operandsIn, stated } from "./utility-statements.js";

const hexKey = single("a key in hex, as in X'F1F0'", ({ text }) =>
  /^([\dA-F]{2})+$/.test(text) ? text : undefined,
);

export const PARTITION_KEYWORDS = { PARTITION: name(7), NUMBER: integer(1, 1001) };

const GRAMMAR = {
  name: "DFSURGU0",
  parameters: {
    ...PARTITION_KEYWORDS,
    MIGRATE: yesNo,
    MIGRATX: yesNo,
    KEYRANGE: flag,
    FROMKEY: hexKey,
    TOKEY: hexKey,
  },
  accepted: "STAT KEYLEN",
  refused: { FALLBACK: "an ordinary unload of a HALDB loads into any organization" },
};

const INDEX_DD = /^DFS(WRK|SRT)\d\d$/;

const NEEDS = {
  NUMBER: "PARTITION",
  KEYRANGE: "MIGRATE",
  FROMKEY: "KEYRANGE",
  TOKEY: "KEYRANGE",
} as const;
const EXCLUDES = [
  ["MIGRATX", "KEYRANGE"],
  ["MIGRATE", "MIGRATX"],
  ["MIGRATE", "PARTITION"],
  ["MIGRATX", "PARTITION"],
] as const;

async function readStatements(step: StepContext) {
  const operands = await operandsIn(step);
  const values = stated(GRAMMAR, operands, step);
  const given = (keyword: keyof typeof values) =>
    values[keyword] ? operands.find((each) => each.keyword === keyword) : undefined;
  for (const [one, other] of EXCLUDES) {
    const clash = given(one) && given(other);
    if (clash)
      throw refusalAt(
        clash.place,
        "CONFLICTING_KEYWORDS",
        `${one} and ${other} exclude each other; remove one`,
      );
  }
  for (const [keyword, needed] of Object.entries(NEEDS)) {
    const alone = !given(needed) && given(keyword as keyof typeof NEEDS);
    if (alone)
      throw refusalAt(alone.place, "MISSING_COMPANION", `${keyword} needs ${needed}; add it`);
  }
  const range = given("KEYRANGE");
  if (range && !values.FROMKEY && !values.TOKEY)
    throw refusalAt(range.place, "MISSING_COMPANION", "KEYRANGE needs FROMKEY or TOKEY; add one");
  return values;
}

export const DFSURGU0 = program({
  name: "DFSURGU0",
  async check(step) {
    await step.willWrite("DFSURGU1", { essential: true });
    await step.willWrite("DFSURGU2");
    const values = await readStatements(step);
    for (const dd of values.MIGRATX ? ddNamesOf(step, INDEX_DD) : []) await step.willWrite(dd);
    return { db: subjectOf(step, "DBD"), ...values };
  },
  async run({ db, PARTITION, NUMBER, MIGRATE, MIGRATX, FROMKEY, TOKEY }, step, home) {
    // All the files show one moment, whatever is committed between them.
    const { position } = await home.recon();
    const at = `@${position}`;
    const indexFiles = MIGRATX ? await indexFilesOf(db, at, step, home) : [];
    const partition = PARTITION === undefined ? undefined : [PARTITION];
    const unload = () =>
      MIGRATE || MIGRATX
        ? home.unloadForMigration(db, { at, fromKey: FROMKEY, toKey: TOKEY })
        : home.unload(db, { format: "hd", at, partition, partitionCount: NUMBER });
    const written = [await step.write("DFSURGU1", unload), await step.write("DFSURGU2", unload)];
    if (!written.includes(true)) for await (const _ of unload());
    const what = PARTITION
      ? `${NUMBER ? `${NUMBER} partitions from ` : ""}${PARTITION} of ${db}`
      : db;
    step.say(`Unloaded ${what} as of ${at}${written.includes(true) ? "" : ", and kept nothing"}.`);
    for (const { dd, holds, chunks } of indexFiles) {
      if (await step.write(dd, chunks)) step.say(`${dd} has ${holds}.`);
    }
    return { code: 0, result: { position } };
  },
});

/** For each secondary index, its entries and the statement that sorts them. */
async function indexFilesOf(db: string, at: string, step: StepContext, home: Home) {
  return indexesOf(await definitionsIn(home), db).flatMap((index, place) => {
    const number = String(place + 1).padStart(2, "0");
    const dd = `DFSWRK${number}`;
    if (!ddNamesOf(step, INDEX_DD).includes(dd))
      throw step.refuse(
        "UNBOUND_DD",
        `MIGRATX=YES has no output for ${index.db}; add the DD ${dd}`,
      );
    const keyBytes =
      index.constant.length / 2 + totalBytes([...index.search, ...index.subsequence]);
    const sort = ` SORT FIELDS=(${DESCRIPTOR_BYTES + WITH_ILK.data + 1},${keyBytes},CH,A)\n`;
    return [
      {
        dd,
        holds: `the entries of ${index.db}`,
        chunks: (): Chunks => home.unloadForMigration(index.db, { at, generated: true }),
      },
      {
        dd: `DFSSRT${number}`,
        holds: `the SORT statement for ${dd}`,
        chunks: (): Chunks => [Buffer.from(sort)],
      },
    ];
  });
}
