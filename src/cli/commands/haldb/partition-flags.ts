/** The flags that `haldb analyze`, `convert` and `maintain` share. */
import { type Command, Option } from "commander";
import {
  FIRST_SUFFIXES,
  type PartitionOptions,
  PREFIX_ENDINGS,
} from "../../../haldb/planning/options.js";
import { inputOf, repeated, wholeNumber } from "../../context.js";

export interface PartitionFlags extends Omit<PartitionOptions, "partitions" | "keys"> {
  readonly partition?: string[];
  readonly key?: string[];
  readonly keysFile?: string;
}

const number = wholeNumber(0);

export const withPartitioningFlags = (command: Command): Command =>
  command
    .option("--count <N>", "this many partitions, of about equal bytes (PARTNUM)", number)
    .option("--size-mb <N>", "partitions of at most this size (PARTSIZE; default: 2048)", number)
    .option("--key <KEY>", "a high key, as text or X'hex'; repeat it (KEYS)", repeated)
    .option("--keys-file <FILE>", "high keys, one on each line (KEYS)")
    .option("--selection <EXIT>", "the selection exit, whose strings the keys are (PARTSEL)")
    .option("--key-offset <N>", "where IHCPSEL0's part of the key starts, from 0 (KEYOFF)", number)
    .option("--key-length <N>", "the length of that part (KEYLEN)", number)
    .option("--name-pattern <MASK>", "* keeps a letter of the DBD's name, . skips it (DBDPATT)")
    .option("--name-constant <NAME>", "stands in for the DBD's name (CONST)")
    .addOption(
      new Option("--first-suffix <FIRST>", "how names end (FIRSTPART)").choices(FIRST_SUFFIXES),
    )
    .option("--dsn-prefix <PREFIX>", "how data set names start (DSNPREF)")
    .addOption(new Option("--dsn-ending <NAMES>", "what follows (DSNDBD)").choices(PREFIX_ENDINGS))
    .option("--free-block-frequency <N>", "leave every nth block empty (FBFF)", number)
    .option("--free-percent <N>", "leave this share of each block free (FSPF)", number)
    .option("--anchors-per-block <N>", "root anchor points (RAPS)", number)
    .option("--extra-root-blocks <N>", "add to each root addressable area (RAAINCR)", number)
    .option("--byte-limit <N>", "the most of a record in that area (BYTELIM)", number)
    .option("--init-part <KEYWORDS>", "more keywords for INIT.PART (INITPART)");

export const withDbdFlags = (command: Command): Command =>
  command
    .option("--osam", "make the database OSAM (OSAM)")
    .option("--one-group", "merge its data set groups (DSG1)")
    .option("--related", "convert its logically related databases with it");

export const withConvertingFlags = (command: Command): Command =>
  withDbdFlags(command)
    .option("--index-count <N>", "partitions for each secondary index (INDPART)", number)
    .option("--index-size-mb <N>", "or their size (INDSIZE; default: 1024)", number)
    .option("--index-like-primary", "or the database's own high keys (INDPRIM)")
    .option("--index-name-pattern <MASK>", "the name pattern of the indexes (INDPATT)")
    .option("--init-db <KEYWORDS>", "more keywords for INIT.DB (INITDB)");

export const withRepartitioningFlags = (command: Command): Command =>
  command
    .option("--partition <NAME>", "work on this one; repeat it (PARTLIST; default: all)", repeated)
    .option("--add-empty", "add an empty last partition, above the highest root")
    .option("--order-names", "put the names in the order of the keys (KEYSORDR)");

/** Any other flag comes through as it is. */
export async function partitionOptionsOf<F extends PartitionFlags>({
  partition,
  key,
  keysFile,
  ...others
}: F) {
  const keys = keysFile === undefined ? key : [...(key ?? []), ...(await keysFrom(keysFile))];
  return { ...others, partitions: partition, keys };
}

async function keysFrom(file: string): Promise<string[]> {
  const { bytesOf } = await import("../../../api/input.js");
  const { readCards } = await import("../../../formats/text/cards.js");
  const { decodeText } = await import("../../../formats/text/text.js");
  const { keysIn } = await import("../../../haldb/planning/keys.js");
  return keysIn(readCards(decodeText(await bytesOf(inputOf(file)), file), file));
}
