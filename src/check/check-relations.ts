import type { Catalog } from "../../projections/catalog/catalog.js";
import {
  indexNamed,
  type Relationship,
  type SecondaryIndex,
} from "../../projections/catalog/relations.js";
import type { Findings } from "../../projections/image/check/findings.js";
import { entryFor } from "../../projections/image/index-entries.js";
import { keyLiteral } from "../../projections/image/key-literal.js";
import { followLink, linkIn } from "../../projections/image/links.js";
import { type Located, occurrencesOf } from "../../projections/image/located.js";
import { type ImageOf, lacksPair, namesParent } from "../../projections/image/logical.js";
import { keyOf } from "../../projections/image/schema.js";
import { describePath } from "../../projections/image/updates.js";
import { type PointerSet, pointerSetsOf } from "../relations/pointers.js";
import { storedEntries } from "../updates/writes.js";

/** The pointers from one segment type to another. */
export interface PointerCounts extends Pick<PointerSet, "kind" | "from" | "to"> {
  readonly pointers: number;
  /** They lead to the right segment, but by way of the ILDS until they are healed. */
  readonly stale: number;
}

/** Follows every index and logical pointer into and out of a database. Its relatives must be sound. */
export function checkRelations(
  catalog: Catalog,
  imageOf: ImageOf,
  db: string,
  findings: Findings,
): PointerCounts[] {
  return pointerSetsOf(catalog, db).flatMap((set) => {
    const { kind, from, to, relationship } = set;
    const report = (code: string, at: Located, message: string) =>
      findings.add(code, at.store.name, at.rba, `${describePath(at.path)} ${message}`);
    if (catalog.outdated[from.db]) {
      findings.add("INDEX_OUTDATED", from.db, undefined, `run "reconlog index ${from.db}"`);
      return [];
    }
    const image = imageOf(from.db);
    let [pointers, stale] = [0, 0];
    for (const holder of occurrencesOf(image, image.schema.named(from.segment), { hidden: true })) {
      const followed = set.follow(imageOf, holder);
      pointers++;
      if (followed?.stale) stale++;
      if (!followed) report("MISSING_TARGET", holder, `points to no ${to.segment} in ${to.db}`);
      const fault = followed && relationship && childFault(imageOf, relationship, holder);
      if (fault) report("BAD_RELATIONSHIP", holder, fault);
    }
    const index = indexNamed(catalog, from.db);
    const due = index ? countSources(imageOf, index, report) : pointers;
    if (pointers !== due) {
      findings.add(
        "BAD_INDEX_ENTRY",
        from.db,
        undefined,
        `it has ${pointers} entries where ${due} are due`,
      );
    }
    return { kind, from, to, pointers, stale };
  });
}

function childFault(imageOf: ImageOf, relationship: Relationship, child: Located) {
  const image = imageOf(relationship.parent.db);
  const linked = followLink(image, image.schema.named(relationship.parent.segment), linkIn(child));
  if (linked && !namesParent(child, linked.target)) {
    return `points to ${describePath(linked.target.path)}, whose key it does not hold`;
  }
  const unpaired = lacksPair(imageOf, relationship, child);
  return unpaired ? `has no ${relationship.pair?.name} to pair with` : undefined;
}

/** Gives the number of entries that the database calls for, and reports each that the index lacks. */
function countSources(
  imageOf: ImageOf,
  index: SecondaryIndex,
  report: (code: string, at: Located, message: string) => void,
): number {
  const [database, entries] = [imageOf(index.target.db), imageOf(index.db)];
  let due = 0;
  for (const source of occurrencesOf(database, database.schema.named(index.source))) {
    const entry = entryFor(index, source);
    if (!entry) continue;
    const key = keyOf(entries.schema.root, entry.data);
    const store = entries.findStore(key);
    const [stored] = store ? storedEntries(store, index, entry) : [];
    if (stored) due++;
    else report("BAD_INDEX_ENTRY", source, `has no entry ${keyLiteral(key)} in ${index.db}`);
  }
  return due;
}
