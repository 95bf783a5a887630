/** Which partition gets which of the new high keys. */
import { compareHighKeys } from "../../../projections/recon/queries.js";
import { codePage } from "../../formats/text/code-page.js";

export interface Identity {
  readonly name: string;
  readonly id: number;
}

export interface Keyed extends Identity {
  readonly highKey: string;
}

/** `old` and `keys` are in key order. The result has the owner of each key. */
export function assignKeys(old: readonly Keyed[], keys: readonly string[], create: () => Identity) {
  const matches = keys.map((key) => old.find(({ highKey }) => compareHighKeys(highKey, key) === 0));
  const unmatched = old.filter((partition) => !matches.includes(partition));
  const deleted = unmatched.splice(0, Math.max(0, old.length - keys.length));
  const added = Array.from({ length: Math.max(0, keys.length - old.length) }, create);
  const waiting: Identity[] = [...added, ...unmatched];
  const owners = matches.map((match) => match ?? (waiting.shift() as Identity));
  return { owners, deleted: deleted.map(({ name }) => name) };
}

/** In EBCDIC, where letters come before digits. */
export function inNameOrder<T extends Identity>(partitions: readonly T[]): T[] {
  const page = codePage();
  return partitions.toSorted((a, b) => Buffer.compare(page.encode(a.name), page.encode(b.name)));
}
