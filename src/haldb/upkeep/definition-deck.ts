import { refusal } from "../../../events/errors.js";
import { LIMITS } from "../../../events/limits.js";
import { indexesOf } from "../../../projections/catalog/relations.js";
import { compareHighKeys, lastBreak, partitionsOf } from "../../../projections/recon/queries.js";
import type { DbRecord, PartitionDbRecord } from "../../../projections/recon/records.js";
import type { State } from "../../../projections/state.js";
import { databaseNamed } from "../../dbrc/deck/records.js";
import {
  commandText,
  initMaster,
  initPartition,
  notifyCopy,
  retentionOperands,
} from "../../dbrc/deck/write-deck.js";
import { DATA_SET_NAME } from "../../formats/control/parameters.js";
import { requireChoice } from "../../reorg/options.js";
import { selectionNamedBy } from "../../routines/in-force.js";

const MAX_PREFIX_LENGTH = 37;

export interface BackupDbrcOptions {
  /** Whether the secondary indexes go too. True by default. */
  readonly indexes?: boolean;
  /** Whether the batch image copies since the last reorganization go too. */
  readonly copies?: boolean;
}

export interface CopyDbrcOptions extends BackupDbrcOptions {
  /** The names that follow the new prefix. `dbdpart` by default. */
  readonly append?: "none" | "dbd" | "part" | "dbdpart";
  /** Gives each partition the id that it has here. Copies imply it, as their blocks hold the id. */
  readonly keepIds?: boolean;
  /** Starts each database with DELETE.DB. */
  readonly deleteFirst?: boolean;
}

export interface DefinitionDeck {
  readonly databases: readonly string[];
  /** DBRC commands, on cards of up to 72 columns. */
  readonly deck: string;
  readonly warnings: readonly string[];
}

export const backupDeck = (state: State, db: string, options: BackupDbrcOptions): DefinitionDeck =>
  definitionDeck(state, db, { ...options, copies: options.copies ?? true, keepIds: true });

export function copyDeck(state: State, db: string, prefix: string, options: CopyDbrcOptions) {
  const { append = "dbdpart" } = options;
  requireChoice("append", append, ["none", "dbd", "part", "dbdpart"]);
  const owners = new Map<string, string>();
  return definitionDeck(state, db, options, ({ name, partition: { master } }) => {
    const names = { none: [], dbd: [master], part: [name], dbdpart: [master, name] }[append];
    const whole = [prefix, ...names].join(".");
    if (whole.length > MAX_PREFIX_LENGTH || !DATA_SET_NAME.test(whole)) {
      const wanted = `give qualifiers that come to at most ${MAX_PREFIX_LENGTH} characters`;
      throw refusal("BAD_VALUE", `${whole} cannot be a data set name prefix; ${wanted}`);
    }
    const owner = owners.get(whole) ?? master;
    owners.set(whole, owner);
    if (owner === master) return whole;
    const remedy = "append the DBD's name, or leave the indexes out";
    throw refusal("BAD_VALUE", `${owner} and ${master} would share the prefix ${whole}; ${remedy}`);
  });
}

function definitionDeck(
  state: State,
  db: string,
  { indexes = true, copies = false, keepIds = false, deleteFirst = false }: CopyDbrcOptions,
  prefixFor = ({ partition }: PartitionDbRecord) => partition.dsnPrefix,
): DefinitionDeck {
  const { recon, catalog } = state;
  if (databaseNamed(recon, db).type !== "HALDB") {
    throw refusal("NOT_HALDB", `RECON does not have ${db} as a HALDB master; name one`);
  }
  const warnings: string[] = [];
  if (indexes && !catalog.databases[db]) {
    warnings.push(`the indexes of ${db} are unknown without its DBD; define it, or name each one`);
  }
  const others = indexes ? indexesOf(catalog, db).map((index) => index.db) : [];
  const databases = [db, ...others];
  const commands = databases.flatMap((name) => {
    const master = databaseNamed(recon, name);
    const partitions = partitionsOf(recon, name)
      .map((each) => ({ ...each, partition: { ...each.partition, dsnPrefix: prefixFor(each) } }))
      .sort((a, b) => a.partition.id - b.partition.id);
    const uneven = partitions.filter(hasUnevenFreeSpace).map((each) => each.name);
    if (uneven.length > 0) {
      warnings.push(
        `INIT.PART gives all groups of ${uneven.join(", ")} the free space of the first`,
      );
    }
    const routine = selectionNamedBy(catalog, name);
    const reverted = catalog.selections[name]?.routine === null ? "HIKEY" : undefined;
    return [
      deleteFirst ? commandText(`DELETE.DB DBD(${name})`) : "",
      initMaster(master, routine ? `PARTSEL(${routine})` : reverted),
      ...(keepIds || copies
        ? withSameIds(master, partitions, warnings)
        : partitions.map(initPartition)),
      ...partitions.flatMap((each) => dataSetCommands(each, copies)),
    ];
  });
  return { databases, deck: commands.join(""), warnings };
}

const hasUnevenFreeSpace = ({ partition: { groups } }: PartitionDbRecord) =>
  new Set(groups.map((group) => `${group.freeBlockFrequency} ${group.freePercent}`)).size > 1;

/** DBRC issues ids in turn, so that of a deleted partition is used up by adding one and deleting it. */
function withSameIds(master: DbRecord, byId: readonly PartitionDbRecord[], warnings: string[]) {
  const spend = (ids: number, standIn: PartitionDbRecord) =>
    (
      initPartition(standIn) + commandText(`DELETE.PART DBD(${master.name}) PART(${standIn.name})`)
    ).repeat(ids);
  const commands = byId.map(
    (each, at) =>
      spend(each.partition.id - (byId[at - 1]?.partition.id ?? 0) - 1, each) + initPartition(each),
  );
  const last = byId.at(-1);
  const left = (master.currentPartitionId ?? 0) - (last?.partition.id ?? 0);
  if (left === 0) return commands;
  const highKey = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0")).find(
    (key) => byId.every(({ partition }) => compareHighKeys(partition.highKey, key) !== 0),
  );
  if (!last || !highKey || byId.length === LIMITS.partitionsPerDatabase) {
    warnings.push(`the last ${left} partition ids of ${master.name} can be issued again there`);
    return commands;
  }
  let serial = 0;
  const name = () => `$ID${serial}`;
  while (byId.some((each) => each.name === name())) serial++;
  const standIn = { ...last, name: name(), partition: { ...last.partition, highKey } };
  return [...commands, spend(left, standIn)];
}

function dataSetCommands({ dataSets }: PartitionDbRecord, copies: boolean): string[] {
  const usual = dataSets[0] && retentionOperands(dataSets[0].retention);
  return dataSets.flatMap((record) => {
    const retention = retentionOperands(record.retention);
    // The deck has no REORG records, without which an older copy would seem fit for recovery.
    const usable = record.imageCopies.filter(
      ({ concurrent, nonstandard, time }) =>
        !concurrent && !nonstandard && time > lastBreak(record),
    );
    return [
      retention === usual
        ? ""
        : commandText(`CHANGE.DBDS DBD(${record.db}) DDN(${record.ddn})`, retention),
      ...(copies ? usable.map((copy) => notifyCopy(record, copy)) : []),
    ];
  });
}
