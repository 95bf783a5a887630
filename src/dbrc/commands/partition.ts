import { refusal } from "../../../events/errors.js";
import { type Event, event } from "../../../events/event.js";
import { GROUP_LETTERS } from "../../../events/layout.js";
import { LIMITS } from "../../../events/limits.js";
import type { PartitionSpace } from "../../../events/recon-registration-events.js";
import { fromHex, toHex } from "../../../events/values.js";
import { compareHighKeys, partitionsOf } from "../../../projections/recon/queries.js";
import type { PartitionDbRecord, Recon } from "../../../projections/recon/records.js";
import type { State } from "../../../projections/state.js";
import { layoutFor } from "../../catalog/layout.js";
import { partitionLetters } from "../../catalog/register.js";
import { required, type Values } from "../../formats/control/grammar.js";
import { dataSetName, integer, listOf, name, single } from "../../formats/control/parameters.js";
import type { Word } from "../../formats/control/statements.js";
import { codePage } from "../../formats/text/code-page.js";
import { suggestion } from "../../formats/text/nearest.js";
import { decided } from "../../home/decision.js";
import { routineNamed, selectionNamedBy } from "../../routines/in-force.js";
import { command, when } from "../deck/command.js";
import { COPY_RETENTION, conflicts, retentionFrom, SKELETONS } from "../deck/parameters.js";
import { databaseNamed, exists, requireUnheld } from "../deck/records.js";
import { requireEmpty } from "../deck/stored-data.js";
import { DEFAULT_RETENTION } from "../retention.js";
import { changeRetention } from "./data-set.js";

const MAX_PARTITION_ID = 32_767;

const OF_PARTITION = { DBD: required(name()), PART: required(name(7)) };

const SPACE = {
  BLOCKSZE: listOf(integer(2, LIMITS.maxBlockBytes)),
  FBFF: integer(0, 100),
  FSPF: integer(0, 99),
  ANCHOR: integer(1, 255),
  HIBLOCK: integer(0, 2 ** 24 - 1),
  BYTES: integer(0, 2 ** 24 - 1),
};

const ATTRIBUTES = {
  KEYSTRNG: single("a key of up to 256 bytes, as text or as X'hex'", (word) =>
    word.text && (word.form !== "hex" || fromHex(word.text)) && word.text.length <= 512
      ? word
      : undefined,
  ),
  ...SPACE,
  ...COPY_RETENTION,
};

const ACCEPTED = `${SKELETONS} RANDOMZR`;

function partitionsNamed(recon: Recon, db: string): PartitionDbRecord[] {
  if (databaseNamed(recon, db).type === "HALDB") return partitionsOf(recon, db);
  throw conflicts(`${db} is not a HALDB master; INIT.DB with TYPHALDB registers one`);
}

function partitionNamed(recon: Recon, db: string, partition: string): PartitionDbRecord {
  const all = partitionsNamed(recon, db);
  const found = all.find((each) => each.name === partition);
  if (found) return found;
  const names = all.map((each) => each.name).slice(0, 20);
  const remedy = all.length > 0 ? suggestion(partition, names) : "INIT.PART adds one";
  throw refusal("RECORD_NOT_FOUND", `${db} has no partition ${partition}; ${remedy}`);
}

/** A routine sees every partition and its string, so a change to any may move any key. */
const selectsByRoutine = ({ catalog }: State, db: string): boolean =>
  routineNamed(catalog, selectionNamedBy(catalog, db) ?? "") !== undefined ||
  catalog.selections[db]?.byRoutine === true;

/** Where a selection routine is named, KEYSTRNG is its string, which may be anything. */
function highKeyFrom({ catalog, recon }: State, db: string, word: Word, except?: string): string {
  const dbd = catalog.databases[db];
  const stated =
    word.form === "hex"
      ? word.text.toLowerCase()
      : toHex(codePage(dbd?.encoding).encode(word.text));
  if (selectionNamedBy(catalog, db) !== undefined) return stated;
  const digits = 2 * (dbd?.segments[0]?.key?.bytes ?? 256);
  const highKey = stated.slice(0, digits);
  if (compareHighKeys(highKey, stated) !== 0) {
    const cause = `KEYSTRNG has ${stated.length / 2} bytes, but the root key of ${db} ${digits / 2}`;
    throw refusal("BAD_HIGH_KEY", `${cause}; shorten it`);
  }
  const twin = partitionsOf(recon, db).find(
    (other) => other.name !== except && compareHighKeys(other.partition.highKey, highKey) === 0,
  );
  if (twin) throw refusal("BAD_HIGH_KEY", `partition ${twin.name} has that high key; give another`);
  return highKey;
}

function spaceFrom(
  { catalog }: State,
  db: string,
  stated: Values<typeof SPACE>,
  groupCount: number,
  old: PartitionSpace = { groups: [] },
): PartitionSpace {
  const { BLOCKSZE = [], ANCHOR, HIBLOCK, BYTES } = stated;
  if (BLOCKSZE.length > groupCount) {
    throw conflicts(`BLOCKSZE has ${BLOCKSZE.length} sizes for ${groupCount} data set groups`);
  }
  const space = {
    groups: Array.from({ length: groupCount }, (_, group) => ({
      blockSizeBytes: BLOCKSZE[group] ?? old.groups[group]?.blockSizeBytes ?? 0,
      freeBlockFrequency: stated.FBFF ?? old.groups[group]?.freeBlockFrequency ?? 0,
      freePercent: stated.FSPF ?? old.groups[group]?.freePercent ?? 0,
    })),
    rootArea:
      (ANCHOR ?? HIBLOCK ?? BYTES) === undefined
        ? old.rootArea
        : {
            anchorsPerBlock: ANCHOR ?? old.rootArea?.anchorsPerBlock ?? 0,
            blocks: HIBLOCK ?? old.rootArea?.blocks ?? 0,
            byteLimit: BYTES ?? old.rootArea?.byteLimit,
          },
  };
  const dbd = catalog.databases[db];
  if (dbd) decided(layoutFor(dbd, { space }));
  return space;
}

function requirePrefixFree(recon: Recon, db: string, dsnPrefix: string): void {
  const other = Object.values(recon.databases).find(
    ({ partition }) => partition?.dsnPrefix === dsnPrefix && partition.master !== db,
  );
  if (other) throw exists(`${dsnPrefix} for ${other.partition?.master}`, "give another prefix");
}

/** As in IMS, a partition whose range of keys changes has to be initialized and loaded again. */
function displaced(db: string, partitions: readonly PartitionDbRecord[], stored: boolean) {
  const names = partitions
    .filter(({ flags }) => !flags.partitionInitNeeded)
    .map(({ name }) => name);
  return {
    events: names.map((name): Event => event("PartitionInitNeededSet", { db: name })),
    warning:
      stored && names.length > 0
        ? `the keys of ${names.join(", ")} have changed; unload ${db} and load it again`
        : undefined,
  };
}

const initPart = command(
  {
    name: "INIT.PART",
    parameters: { ...OF_PARTITION, DSNPREFX: required(dataSetName(37)), ...ATTRIBUTES },
    accepted: ACCEPTED,
  },
  (stated, { state, stored }) => {
    const { DBD: db, PART: partition, DSNPREFX: dsnPrefix } = stated;
    const { recon, catalog } = state;
    const others = partitionsNamed(recon, db);
    if (recon.databases[partition] || catalog.databases[partition]) {
      throw exists(`a database or partition ${partition}`, "give another name");
    }
    const id = (databaseNamed(recon, db).currentPartitionId ?? 0) + 1;
    if (others.length >= LIMITS.partitionsPerDatabase || id > MAX_PARTITION_ID) {
      const limits = `${LIMITS.partitionsPerDatabase} partitions and ${MAX_PARTITION_ID} ids`;
      throw refusal("TOO_MANY_PARTITIONS", `a HALDB has at most ${limits}`);
    }
    requirePrefixFree(recon, db, dsnPrefix);
    const highKey = highKeyFrom(state, db, stated.KEYSTRNG ?? { text: "ff", form: "hex" });
    const dbd = catalog.databases[db];
    // Without the DBD, only BLOCKSZE tells how many data sets there are.
    const letters = dbd
      ? partitionLetters(dbd)
      : [...GROUP_LETTERS.slice(0, stated.BLOCKSZE?.length ?? 1)];
    const groupCount = letters.filter((letter) => GROUP_LETTERS.includes(letter)).length;
    const registered = event("PartitionRegistered", {
      ...{ db, partition, id, highKey, dsnPrefix, letters },
      ...spaceFrom(state, db, stated, groupCount),
      ...retentionFrom(stated, DEFAULT_RETENTION),
    });
    const next = others.filter((other) => compareHighKeys(other.partition.highKey, highKey) > 0);
    const touched = selectsByRoutine(state, db) ? others : next.slice(0, 1);
    const { events, warning } = displaced(db, touched, stored(db).length > 0);
    return { events: [registered, ...events], warning };
  },
);

/** The partition itself, and each that gives it keys or takes them from it. */
function touchedBy(all: readonly PartitionDbRecord[], moved: PartitionDbRecord, highKey: string) {
  const nextAbove = (key: string) =>
    all.find((other) => other !== moved && compareHighKeys(other.partition.highKey, key) > 0) ?? [];
  return [...new Set([moved, nextAbove(moved.partition.highKey), nextAbove(highKey)].flat())];
}

const changePart = command(
  {
    name: "CHANGE.PART",
    parameters: { ...OF_PARTITION, DSNPREFX: dataSetName(37), ...ATTRIBUTES },
    accepted: ACCEPTED,
    refused: {
      DISABLE: 'use CHANGE.DB with NOAUTH, or "reconlog haldb reorg-index --drop"',
      ENABLE: "use CHANGE.DB with AUTH",
    },
  },
  (stated, { state, stored }) => {
    const { DBD: master, PART: db, DSNPREFX, KEYSTRNG } = stated;
    const { recon } = state;
    const record = partitionNamed(recon, master, db);
    const { partition, dataSets } = record;
    if (DSNPREFX) requirePrefixFree(recon, master, DSNPREFX);
    const wanted = KEYSTRNG && highKeyFrom(state, master, KEYSTRNG, db);
    const isString = selectionNamedBy(state.catalog, master) !== undefined;
    const differs = (key: string) =>
      isString ? key !== partition.highKey : compareHighKeys(key, partition.highKey) !== 0;
    const highKey = wanted && differs(wanted) ? wanted : undefined;
    const all = partitionsOf(recon, master);
    const touched = !highKey
      ? []
      : selectsByRoutine(state, master)
        ? all
        : touchedBy(all, record, highKey);
    requireUnheld(recon, touched);
    const { events, warning } = displaced(master, touched, stored(master).length > 0);
    const groupCount = dataSets.filter(({ ddn }) => GROUP_LETTERS.includes(ddn.slice(-1))).length;
    const respaced = Object.keys(SPACE).find((key) => stated[key as "FBFF"] !== undefined);
    return {
      events: [
        ...when(highKey, (key) => event("HighKeyChanged", { db, highKey: key })),
        ...when(DSNPREFX, (dsnPrefix) => event("PartitionPrefixChanged", { db, dsnPrefix })),
        ...when(respaced, () =>
          event("PartitionSpaceChanged", {
            db,
            ...spaceFrom(state, master, stated, groupCount, partition),
          }),
        ),
        ...dataSets.flatMap((dataSet) => changeRetention(recon, dataSet, stated)),
        ...events,
      ],
      warning,
    };
  },
);

const deletePart = command(
  { name: "DELETE.PART", parameters: OF_PARTITION },
  ({ DBD: db, PART: partition }, { state, stored }) => {
    const { recon } = state;
    const record = partitionNamed(recon, db, partition);
    requireUnheld(recon, [record]);
    requireEmpty(
      db,
      stored(db).filter((part) => part.name === partition),
    );
    // If its range had changed, the next one inherits keys whose roots may be stored in a third.
    const unsettled = record.flags.partitionInitNeeded && stored(db).length > 0;
    const all = partitionsOf(recon, db);
    const heirs = unsettled ? touchedBy(all, record, record.partition.highKey).slice(1) : [];
    const touched = selectsByRoutine(state, db) ? all.filter((other) => other !== record) : heirs;
    const { events, warning } = displaced(db, touched, true);
    return { events: [event("PartitionUnregistered", { db, partition }), ...events], warning };
  },
);

export const PARTITION_COMMANDS = [initPart, changePart, deletePart];
