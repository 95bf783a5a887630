/** IHCPSEL0, which applies high keys to a part of the root key. Its strings read `ooo;lll;key`. */
import { refusal } from "../../events/errors.js";
import { toHex } from "../../events/values.js";
import type { SelectablePartition } from "../../projections/image/routines.js";
import type { Schema } from "../../projections/image/schema.js";
import { byHighKeys, type Selector } from "../../projections/image/selection.js";
import { codePage } from "../formats/text/code-page.js";

export const SUBKEY_EXIT = "IHCPSEL0";

/** A part of the root key. `offset` counts the bytes before it. */
export interface Subkey {
  readonly offset: number;
  readonly length: number;
}

type Stated = Pick<SelectablePartition, "name" | "hex">;

const HEAD_BYTES = "ooo;lll;".length;

const badSubkey = (cause: string) => refusal("ROUTINE_BAD_SUBKEY", `${SUBKEY_EXIT}: ${cause}`);

const badString = (cause: string) => refusal("ROUTINE_BAD_STRING", `${SUBKEY_EXIT}: ${cause}`);

export function requireSubkey({ offset, length }: Subkey, rootKeyBytes = 256): void {
  if (![offset, length].every((value) => Number.isInteger(value) && value >= 1)) {
    const remedy = "for the start of the key, use high keys without an exit";
    throw badSubkey(`offset ${offset} and length ${length} must both be 1 or more; ${remedy}`);
  }
  if (offset + length <= rootKeyBytes) return;
  throw badSubkey(
    `offset ${offset} plus length ${length} exceeds the root key's ${rootKeyBytes} bytes; ` +
      "lower one of them (the offset counts the bytes before the subkey)",
  );
}

/** A partition's KEYSTRNG, in hex. `encoding` is the DBD's. A short key is padded with X'FF'. */
export function subkeyString(
  offset: number,
  length: number,
  highSubkey: Uint8Array,
  encoding?: string,
): string {
  requireSubkey({ offset, length });
  if (highSubkey.length > length) {
    const key = `X'${toHex(highSubkey).toUpperCase()}'`;
    throw badString(`the key ${key} is longer than the subkey's ${length} bytes; shorten it`);
  }
  const head = [offset, length].map((value) => `${String(value).padStart(3, "0")};`).join("");
  return toHex(codePage(encoding).encode(head)) + toHex(highSubkey);
}

/** The parts of a KEYSTRNG, with the high subkey in hex. Undefined if it has another form. */
export function readSubkeyString(hex: string): (Subkey & { highSubkey: string }) | undefined {
  const head = Buffer.from(hex.slice(0, 2 * HEAD_BYTES), "hex");
  // Every code page has its digits and semicolon where one of these two has.
  const text = (head[0] ?? 0) < 0x80 ? head.toString("latin1") : codePage().decode(head);
  const [, offset, length] = /^(\d{3});(\d{3});$/.exec(text) ?? [];
  if (!offset) return undefined;
  return { offset: Number(offset), length: Number(length), highSubkey: hex.slice(2 * HEAD_BYTES) };
}

/** Refuses strings that the exit would refuse when it starts. */
export function subkeySelector(partitions: readonly Stated[], rootKeyBytes: number): Selector {
  const stated = partitions.map(({ name, hex }, place) => {
    const parts = readSubkeyString(hex);
    if (parts)
      return { ...parts, name, place, key: parts.highSubkey.padEnd(2 * parts.length, "f") };
    throw badString(
      `the KEYSTRNG of ${name} is not offset;length;key; give one like '006;003;499'`,
    );
  });
  const [first] = stated;
  if (!first) return () => -1;
  const { offset, length } = first;
  requireSubkey(first, rootKeyBytes);
  const owners = new Map<string, string>();
  for (const { name, key, ...own } of stated) {
    if (own.offset !== offset || own.length !== length) {
      throw badString(`${first.name} and ${name} differ in offset or length; give all the same`);
    }
    if (key.length > 2 * length) {
      throw badString(`the key of ${name} is longer than the subkey's ${length} bytes; shorten it`);
    }
    const twin = owners.get(key);
    if (twin) throw badString(`${twin} and ${name} have the same high subkey; change one`);
    owners.set(key, name);
  }
  const rising = stated.toSorted((a, b) => (a.key < b.key ? -1 : 1));
  const keys = rising.map(({ key }) => key);
  const among = byHighKeys({ root: { keyBytes: length } } as Schema, keys);
  return (key) => rising[among(key.subarray(offset, offset + length))]?.place ?? -1;
}

const selectors = new WeakMap<readonly Stated[], Selector>();

export function selectBySubkey(key: Uint8Array, partitions: readonly Stated[]): string | undefined {
  let selector = selectors.get(partitions);
  if (!selector) {
    selector = subkeySelector(partitions, key.length);
    selectors.set(partitions, selector);
  }
  return partitions[selector(key)]?.name;
}
