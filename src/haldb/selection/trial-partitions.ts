/** The partitions that an exit is tried with. */
import { refusal } from "../../../events/errors.js";
import { LIMITS } from "../../../events/limits.js";
import { fromHex, toHex } from "../../../events/values.js";
import type { Schema } from "../../../projections/image/schema.js";
import { compareHighKeys } from "../../../projections/recon/queries.js";
import { codePage } from "../../formats/text/code-page.js";
import { requireSubkey, SUBKEY_EXIT, subkeySelector, subkeyString } from "../../routines/subkey.js";
import type { Candidate } from "./selector.js";

export interface TrialOptions {
  /** A registered selection routine. IHCPSEL0 by default. */
  readonly exit?: string;
  /** A string for each partition, as text or as `X'..'`. For IHCPSEL0, the high subkeys. */
  readonly keys?: readonly string[];
  /** For IHCPSEL0: the number of bytes before the subkey, and its own. */
  readonly offset?: number;
  readonly length?: number;
  /** The number of partitions, for an exit that uses no strings. */
  readonly partitionCount?: number;
}

function bytesOf(key: string, encoding: string | undefined): Uint8Array {
  const digits = /^X'(.*)'$/i.exec(key)?.[1];
  const bytes = digits === undefined ? codePage(encoding).encode(key) : fromHex(digits);
  if (bytes?.length) return bytes;
  throw refusal("BAD_VALUE", `"${key}" is not a key; give text, or pairs of hex digits in X'..'`);
}

function stringsOf({ dbd, root }: Schema, options: TrialOptions): string[] {
  const { exit = SUBKEY_EXIT, offset, length, partitionCount = 0 } = options;
  const keys = (options.keys ?? []).map((key) => bytesOf(key, dbd.encoding));
  const count = keys.length || partitionCount;
  if (!Number.isInteger(count) || count > LIMITS.partitionsPerDatabase) {
    const limit = `a HALDB has at most ${LIMITS.partitionsPerDatabase}`;
    throw refusal("TOO_MANY_PARTITIONS", `${count} partitions cannot be tried; ${limit}`);
  }
  if (exit !== SUBKEY_EXIT) {
    if (count > 0) return keys.length > 0 ? keys.map(toHex) : Array(count).fill("ff");
    throw refusal("NO_KEYS", `${exit} has no partitions; give their strings, or their number`);
  }
  if (offset === undefined || length === undefined) {
    throw refusal("MISSING_KEYWORD", `${exit} needs the subkey's offset and length; give both`);
  }
  requireSubkey({ offset, length }, root.keyBytes);
  if (keys.length > 0) return keys.map((key) => subkeyString(offset, length, key, dbd.encoding));
  throw refusal("NO_KEYS", `${exit} has no keys; give the high subkey of each partition`);
}

/** Numbered as they were given, and listed in selection order. */
export function trialPartitions(schema: Schema, options: TrialOptions): Candidate[] {
  const partitions = stringsOf(schema, options).map((highKey, at) => ({
    name: `P${String(at + 1).padStart(4, "0")}`,
    id: at + 1,
    highKey,
  }));
  if ((options.exit ?? SUBKEY_EXIT) === SUBKEY_EXIT) {
    const stated = partitions.map(({ name, highKey }) => ({ name, hex: highKey }));
    // An unload without records would never start the exit.
    subkeySelector(stated, schema.root.keyBytes);
  }
  return partitions.sort((a, b) => compareHighKeys(a.highKey, b.highKey));
}
