/** Follows logical relationships in both directions. */
import { LOGICALLY_DELETED, PHYSICALLY_DELETED } from "../../events/prefix.js";
import type { Relationship } from "../catalog/relations.js";
import type { DatabaseImage } from "./database-image.js";
import { type Followed, followLink, linkIn } from "./links.js";
import {
  concatenatedKey,
  databaseOf,
  dataOf,
  findByKey,
  isVisible,
  type Located,
  locate,
  marksOf,
  twinsWithKey,
} from "./located.js";
import { keyOf, type SegmentType } from "./schema.js";

export type ImageOf = (db: string) => DatabaseImage;

export const isSegment = (located: Located, { db, segment }: Relationship["child"]): boolean =>
  located.type.name === segment && databaseOf(located) === db;

/** A logical child's data starts with its logical parent's concatenated key. */
export const parentKeyIn = (child: Located): Uint8Array =>
  dataOf(child).subarray(0, child.type.logicalKeyBytes);

const intersectionOf = (child: Located): Uint8Array =>
  dataOf(child).subarray(child.type.logicalKeyBytes);

/** The logical child as it looks from the other side: its physical parent's key takes the lead. */
export const reversed = (child: Located): Uint8Array =>
  Buffer.concat([concatenatedKey(child.parent), intersectionOf(child)]);

export const namesParent = (child: Located, parent: Located): boolean =>
  Buffer.compare(parentKeyIn(child), concatenatedKey(parent)) === 0;

/** By its link; or by key, where the logical parent's database has been loaded again since. */
export function logicalParentOf(
  imageOf: ImageOf,
  { parent }: Relationship,
  child: Located,
): Followed | undefined {
  const image = imageOf(parent.db);
  const type = image.schema.named(parent.segment);
  const followed = followLink(image, type, linkIn(child));
  // A database that was emptied and defined again may give an old ILK to another segment.
  if (followed && namesParent(child, followed.target)) return followed;
  const target = findByKey(image, type, parentKeyIn(child));
  return target && { target, stale: true };
}

/** All that still exist, whatever their delete marks. */
export function logicalChildrenOf(
  imageOf: ImageOf,
  { child }: Relationship,
  parent: Located,
): Located[] {
  const { stores, schema } = imageOf(child.db);
  const [type, key] = [schema.named(child.segment), concatenatedKey(parent)];
  return stores.flatMap((store) =>
    store.references.childrenNaming(type, key).map((rba) => locate(store, type, rba)),
  );
}

export const isOnLogicalPath = (child: Located): boolean =>
  (marksOf(child) & LOGICALLY_DELETED) === 0;

export const isPairedPhysically = ({ pair }: Relationship): boolean =>
  pair !== undefined && pair.source === undefined;

export const isPairedVirtually = ({ pair }: Relationship): boolean => pair?.source !== undefined;

/** What one of a physical pair is deleted on physically, the other is deleted on logically. */
const mirrored = (marks: number): number =>
  (marks & PHYSICALLY_DELETED ? LOGICALLY_DELETED : 0) |
  (marks & LOGICALLY_DELETED ? PHYSICALLY_DELETED : 0);

const childrenHaving = (parent: Located, type: SegmentType, data: Uint8Array): Located[] =>
  twinsWithKey(parent.store, parent, type, keyOf(type, data)).filter(
    (twin) => Buffer.compare(dataOf(twin), data) === 0,
  );

/** The physical pair of a logical child. Among identical children, the nth pairs with the nth. */
export function pairOf(imageOf: ImageOf, relationship: Relationship, child: Located) {
  if (!relationship.pair || !isPairedPhysically(relationship)) return undefined;
  const parent = logicalParentOf(imageOf, relationship, child)?.target;
  if (!parent) return undefined;
  const ours = childrenHaving(child.parent as Located, child.type, dataOf(child));
  const type = parent.store.schema.named(relationship.pair.name);
  const theirs = childrenHaving(parent, type, reversed(child));
  const marked = (twins: Located[], marks: number) =>
    twins.filter((twin) => marksOf(twin) === marks);
  const placeIn = (twins: Located[]) => twins.findIndex(({ rba }) => rba === child.rba);
  const marks = marksOf(child);
  // The marks disagree where only one of the two databases has been loaded again.
  return marked(theirs, mirrored(marks))[placeIn(marked(ours, marks))] ?? theirs[placeIn(ours)];
}

export const lacksPair = (imageOf: ImageOf, relationship: Relationship, child: Located): boolean =>
  isPairedPhysically(relationship) && isVisible(child) && !pairOf(imageOf, relationship, child);
