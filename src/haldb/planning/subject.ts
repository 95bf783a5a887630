/** One database of a plan, with what is there now. */
import { type Dbd, isIndex } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { partitionsOf } from "../../../projections/recon/queries.js";
import type { PartitionDbRecord } from "../../../projections/recon/records.js";
import type { State } from "../../../projections/state.js";
import { suggestion } from "../../formats/text/nearest.js";
import { selectionNamedBy } from "../../routines/in-force.js";
import { SUBKEY_EXIT } from "../../routines/subkey.js";
import { spelled } from "./check-options.js";
import type { Converted } from "./convert-dbd.js";
import type { PartitionOptions } from "./options.js";

export interface Subject {
  /** As a HALDB. */
  readonly dbd: Dbd;
  readonly converted?: Converted;
  readonly options: PartitionOptions;
  /** Its partitions now, and those of them that are to change. Both are in key order. */
  readonly existing: readonly PartitionDbRecord[];
  readonly selected: readonly PartitionDbRecord[];
  /** The selection exit afterwards. */
  readonly selection?: string;
}

const DEFAULT_INDEX_MB = 1024;

const exitAskedFor = ({ selection, keyOffset }: PartitionOptions) =>
  selection ?? (keyOffset === undefined ? undefined : SUBKEY_EXIT);

/** Boundaries, exit and constant are the named database's. The others get their own. */
export function toConvert(converted: Converted, db: string, asked: PartitionOptions): Subject {
  const { dbd } = converted;
  const subject = { dbd, converted, existing: [], selected: [] };
  if (dbd.name === db) return { ...subject, options: asked, selection: exitAskedFor(asked) };
  const { firstSuffix, dsnPrefix, dsnEnding, initPart, initDb, namePattern } = asked;
  if (!isIndex(dbd)) {
    const own = { keys: undefined, count: undefined, nameConstant: undefined };
    return { ...subject, options: { ...asked, ...own } };
  }
  const options = {
    ...{ firstSuffix, dsnPrefix, dsnEnding, initPart, initDb },
    namePattern: asked.indexNamePattern ?? namePattern,
    count: asked.indexCount,
    sizeMb: asked.indexSizeMb ?? DEFAULT_INDEX_MB,
    indexLikePrimary: asked.indexLikePrimary && dbd.indexed === db,
    keys: asked.indexLikePrimary && dbd.indexed === db ? asked.keys : undefined,
  };
  return { ...subject, options };
}

function selectedAmong(db: string, all: readonly PartitionDbRecord[], options: PartitionOptions) {
  const names = options.partitions?.map((name) => name.toUpperCase()) ?? [];
  if (names.length === 0 || names.includes("*")) return options.addEmpty ? all.slice(-1) : all;
  const known = all.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) {
    const remedy = suggestion(unknown, known.slice(0, 20));
    throw refusal("UNKNOWN_PARTITION", `${db} has no partition ${unknown}; ${remedy}`);
  }
  const isNamed = ({ name }: PartitionDbRecord) => names.includes(name);
  const span = all.slice(all.findIndex(isNamed), all.findLastIndex(isNamed) + 1);
  const skipped = span.find((partition) => !isNamed(partition));
  if (skipped) {
    const cause = `${skipped.name} lies between the chosen partitions of ${db} in key order`;
    throw refusal("PARTITIONS_NOT_ADJACENT", `${cause}; add it, or take them in separate jobs`);
  }
  if (options.addEmpty && (span.length > 1 || span[0] !== all.at(-1))) {
    const cause = `an empty partition is added after the last, ${known.at(-1)}`;
    throw refusal("CONFLICTING_KEYWORDS", `${cause}; name that one, or none`);
  }
  return span;
}

export function toRepartition(
  { recon, catalog }: State,
  dbd: Dbd,
  options: PartitionOptions,
): Subject {
  const db = dbd.name;
  const existing = partitionsOf(recon, db);
  if (existing.length === 0) {
    throw refusal("NOT_REGISTERED", `RECON has no partition of ${db}; add one with INIT.PART`);
  }
  const selected = selectedAmong(db, existing, options);
  const isWhole = selected.length === existing.length;
  if (options.orderNames && !isWhole) {
    const cause = `${spelled("orderNames")} works on all the partitions of ${db}`;
    throw refusal("MISSING_COMPANION", `${cause}; choose them all`);
  }
  if (isIndex(dbd) && exitAskedFor(options)) {
    const cause = `${db} is a PSINDEX, whose entries stay in key order`;
    throw refusal("CONFLICTING_KEYWORDS", `${cause}; give it high keys and no exit`);
  }
  const selection = exitAskedFor(options) ?? selectionNamedBy(catalog, db);
  const onlyReorganizes = options.count === 1 && selected.length === 1;
  if (selection && !onlyReorganizes && !(isWhole && options.keys)) {
    const cause = `the exit ${selection} may send any key to any partition of ${db}`;
    const remedy = `choose them all, and give each one's string with ${spelled("keys")}`;
    throw refusal("MISSING_COMPANION", `${cause}; ${remedy}`);
  }
  return { dbd, options, existing, selected, selection };
}
