/** Unloads whose segments bring an ILK: those for migration, and RESETILK's. */
import { isIndex, isPartitioned, isRandomized } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { type Rba, toHex } from "../../../events/values.js";
import type { Catalog } from "../../../projections/catalog/catalog.js";
import { relationshipsOf } from "../../../projections/catalog/relations.js";
import { Cursor } from "../../../projections/image/cursor.js";
import type { DatabaseImage } from "../../../projections/image/database-image.js";
import { migratedIlk } from "../../../projections/image/hd/references.js";
import type { Store } from "../../../projections/image/store.js";
import type { KeySpan } from "../../formats/unload/scope.js";
import { hdRecords } from "../../unload/unload.js";

/** Root keys in hex, both included. A short one is padded so as to widen the range. */
export interface KeyRange {
  readonly fromKey?: string;
  readonly toKey?: string;
}

export function requireMigratable({ schema }: DatabaseImage): void {
  const { dbd, types } = schema;
  if (isPartitioned(dbd)) {
    throw refusal("ALREADY_HALDB", `${dbd.name} is a HALDB already; unload it without migration`);
  }
  const virtual = types.find((type) => type.virtual);
  if (!virtual) return;
  throw refusal(
    "NOT_ALLOWED_ON_THIS_PATH",
    `${virtual.name} of ${dbd.name} is a virtual logical child, which an unload does not hold; pair it physically first`,
  );
}

export function migrationRecords(image: DatabaseImage, range: KeyRange): Iterable<Uint8Array> {
  requireMigratable(image);
  const { dbd, root } = image.schema;
  const from = bound(image, range.fromKey, "0");
  const to = bound(image, range.toKey, "f");
  if (from > to) throw refusal("BAD_VALUE", "the range starts above its end; swap the two keys");
  const keyAt = (store: Store, rba: Rba) => toHex(store.segments.key(root, rba));
  function* roots(store: Store) {
    for (const rba of store.roots.all()) {
      const key = keyAt(store, rba);
      if (key >= from && key <= to) yield rba;
      else if (key > to && !isRandomized(dbd)) return;
    }
  }
  // RBAs repeat from one PDF partition to the next. A segment's place in the whole database does
  // not, whichever range it is unloaded with.
  let serial = 0;
  function* numbered() {
    for (const store of image.stores) {
      let wanted = false;
      for (const cursor = new Cursor(store); cursor.next(); ) {
        serial += 2;
        if (cursor.type === root) {
          const key = keyAt(store, cursor.rba);
          wanted = key >= from && key <= to;
        }
        if (wanted) yield cursor;
      }
    }
  }
  function* segments(store: Store) {
    for (const cursor = new Cursor(store, roots(store)); cursor.next(); ) yield cursor;
  }
  const span: { -readonly [K in keyof KeySpan]: KeySpan[K] } = {};
  const lower = (key: string, other = key) => (key < other ? key : other);
  const higher = (key: string, other = key) => (key > other ? key : other);
  for (const store of image.stores) {
    for (const rba of store.roots.all()) {
      const key = keyAt(store, rba);
      if (key < from) span.below = higher(key, span.below);
      else if (key > to) span.above = lower(key, span.above);
      else [span.first, span.last] = [lower(key, span.first), higher(key, span.last)];
    }
  }
  return hdRecords(image, {
    scope: { kind: "migration", ...span },
    segments: dbd.parts ? numbered() : segments(image.stores[0] as Store),
    ilkOf: ({ rba }) => migratedIlk(dbd.parts ? serial : rba),
  });
}

function bound({ schema }: DatabaseImage, key = "", pad: string): string {
  const { keyBytes } = schema.root;
  if (/^([\da-f]{2})*$/i.test(key) && key.length <= 2 * keyBytes) {
    return key.toLowerCase().padEnd(2 * keyBytes, pad);
  }
  const wanted = `give 1 to ${keyBytes} bytes in hex`;
  throw refusal("BAD_VALUE", `${key} is no root key of ${schema.dbd.name}; ${wanted}`);
}

/** Numbered through the whole database, so that no two meet however the partitions change. */
export function recordsWithNewIlks(catalog: Catalog, image: DatabaseImage): Iterable<Uint8Array> {
  const { dbd } = image.schema;
  if (!isPartitioned(dbd) || isIndex(dbd)) {
    const cause = `${dbd.name} is ${dbd.access}, so it has no ILKs to reset`;
    throw refusal("NOT_HALDB", `${cause}; name a PHDAM or PHIDAM database`);
  }
  if (relationshipsOf(catalog, dbd.name).length > 0) {
    const cause = `${dbd.name} is in a logical relationship, whose pointers hold its ILKs`;
    throw refusal("NOT_ALLOWED_ON_THIS_PATH", `${cause}; unload and load it, which resolves them`);
  }
  // RBAs are even, so odd numbers stay clear of a database that is migrated later.
  let segments = 0;
  return hdRecords(image, { ilkOf: () => migratedIlk(2 * segments++ + 1) });
}
