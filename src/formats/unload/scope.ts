/** What reconlog writes after the table of a header, where a file is not simply a whole database. */
import { CONTROL, MARK, MARK_BYTES } from "./layout.js";

/** Root keys in hex: the file's lowest and highest, and the nearest that were left out of it. */
export interface KeySpan {
  readonly first?: string;
  readonly last?: string;
  readonly below?: string;
  readonly above?: string;
}

export type Scope =
  | { readonly kind: "partitions"; readonly names: readonly string[] }
  | ({ readonly kind: "migration" } & KeySpan)
  /** The user's part of each entry starts at `userOffset`. */
  | { readonly kind: "index"; readonly userOffset: number };

export function encodeScope(scope: Scope): Buffer {
  const json = JSON.stringify(scope);
  const bytes = Buffer.alloc(MARK_BYTES + json.length + (json.length % 2), " ");
  bytes.writeUInt32BE(MARK);
  bytes.write(json, MARK_BYTES, "latin1");
  return bytes;
}

/** `body` is a header without its RDW. Null if it has a scope that cannot be read. */
export function scopeIn(body: Buffer): Scope | undefined | null {
  if (body.length < CONTROL.table) return undefined;
  const rest = body.subarray(CONTROL.table + body.readUInt16BE(CONTROL.tableLength));
  if (rest.length < MARK_BYTES || rest.readUInt32BE(0) !== MARK) return undefined;
  try {
    const scope = JSON.parse(rest.toString("latin1", MARK_BYTES));
    return isSound(scope) ? scope : null;
  } catch {
    return null;
  }
}

function isSound(scope: Scope): boolean {
  if (scope.kind === "partitions") return scope.names.every((name) => typeof name === "string");
  if (scope.kind === "index") return Number.isInteger(scope.userOffset);
  const { kind, ...keys } = scope;
  return kind === "migration" && Object.values(keys).every((key) => /^([\da-f]{2})*$/.test(key));
}
