import { refusal } from "../../events/errors.js";
import { toHex } from "../../events/values.js";
import type { Relationship } from "../../projections/catalog/relations.js";
import { maintainedBytes } from "../../projections/image/index-entries.js";
import { keyLiteral } from "../../projections/image/key-literal.js";
import { linkTo } from "../../projections/image/links.js";
import {
  concatenatedKey,
  databaseOf,
  dataOf,
  findByKey,
  isHidden,
  isVisible,
  type Located,
  twinsWithKey,
} from "../../projections/image/located.js";
import {
  type ImageOf,
  isOnLogicalPath,
  isPairedPhysically,
  logicalChildrenOf,
  pairOf,
  parentKeyIn,
  reversed,
} from "../../projections/image/logical.js";
import { checkLength, keyOf, type SegmentType } from "../../projections/image/schema.js";
import type { Store } from "../../projections/image/store.js";
import { describePath } from "../../projections/image/updates.js";
import { Deletion } from "./deletion.js";
import type { Recorder, Writes } from "./writes.js";

/** Inserts, replaces and deletes on a physical path, with all that relationships add to them. */
export class Rules {
  private readonly imageOf: ImageOf = (db) => this.unit.gateTo(db).image;

  constructor(
    private readonly unit: Recorder,
    private readonly writes: Writes,
  ) {}

  insert(
    db: string,
    parent: Located | undefined,
    type: SegmentType,
    data: Uint8Array,
    rank?: number,
  ) {
    this.requireNoIndex(db);
    if (!type.related) return this.writes.put(db, parent, type, data, { rank });
    checkLength(type, data);
    if (parent && !isVisible(parent)) {
      const cause = `${describePath(parent.path)} is deleted on its physical path`;
      throw refusal("INSERT_RULE_VIOLATED", `${cause}; insert it again before its ${type.name}`);
    }
    const kept = keptFor(
      parent?.store ?? this.unit.storeFor(db, keyOf(type, data)),
      parent,
      type,
      data,
    );
    const relationship = this.relationshipOf(db, type);
    if (!relationship) {
      return kept ? this.revive(kept, data) : this.writes.put(db, parent, type, data, { rank });
    }

    const logicalParent = this.requireLogicalParent(
      relationship,
      data.subarray(0, type.logicalKeyBytes),
    );
    const oldPair = kept && pairOf(this.imageOf, relationship, kept);
    const link = linkTo(logicalParent);
    const child = kept
      ? this.revive(kept, data)
      : this.writes.put(db, parent, type, data, { rank, link });
    if (oldPair) this.revive(oldPair, reversed(child));
    else if (isPairedPhysically(relationship)) this.addPair(relationship, logicalParent, child);
    else this.requireUniqueFromParent(relationship, logicalParent, child);
    return child;
  }

  replace(located: Located, data: Uint8Array): void {
    const db = databaseOf(located);
    const { ownIndex } = this.unit.gateTo(db);
    const relationship = this.relationshipOf(db, located.type);
    if (ownIndex || relationship) checkLength(located.type, data);
    if (ownIndex && !startsWith(data, dataOf(located).subarray(0, maintainedBytes(ownIndex)))) {
      this.requireNoIndex(db);
    }
    if (relationship && !this.keepsKeys(relationship, located, data)) {
      const cause = `the new data of ${describePath(located.path)} changes a key of its relationship`;
      throw refusal("KEY_CHANGED", `${cause}; delete the segment and insert it`);
    }
    const pair = relationship && pairOf(this.imageOf, relationship, located);
    this.writes.overwrite(located, data);
    if (pair) this.writes.overwrite(pair, reversed(located));
  }

  /** `logical` deletes a logical child as seen from its logical parent. */
  delete(located: Located, path: "physical" | "logical" = "physical"): void {
    const db = databaseOf(located);
    this.requireNoIndex(db);
    const { relationships } = this.unit.gateTo(db);
    if (!located.type.related || relationships.length === 0) {
      this.writes.remove(located);
      return;
    }
    const deletion = new Deletion(this.imageOf, relationships);
    if (path === "physical") deletion.onPhysicalPath(located);
    else deletion.onLogicalPath(located);
    deletion.carryOut(this.writes);
  }

  private keepsKeys({ pair }: Relationship, child: Located, data: Uint8Array): boolean {
    const { offset = 0, bytes = 0 } = pair?.key ?? {};
    const seen = Buffer.concat([
      concatenatedKey(child.parent),
      data.subarray(child.type.logicalKeyBytes),
    ]);
    const pairKey = reversed(child).subarray(offset, offset + bytes);
    return startsWith(data, parentKeyIn(child)) && startsWith(seen.subarray(offset), pairKey);
  }

  private revive(kept: Located, data: Uint8Array): Located {
    this.writes.overwrite(kept, data);
    this.writes.mark(kept, 0);
    return kept;
  }

  private addPair(relationship: Relationship, logicalParent: Located, child: Located): void {
    const { store } = logicalParent;
    const [type, data] = [store.schema.named(relationship.pair?.name ?? ""), reversed(child)];
    const kept = keptFor(store, logicalParent, type, data);
    // One that is kept for another logical child is not to be had; one that a load left behind is.
    const isTaken = () =>
      logicalChildrenOf(this.imageOf, relationship, logicalParent).some(
        (other) =>
          other.store === child.store &&
          other.rba !== child.rba &&
          other.parent?.rba === child.parent?.rba,
      );
    if (kept && !isTaken()) {
      this.revive(kept, data);
      return;
    }
    const link = linkTo(child.parent as Located);
    this.writes.put(relationship.parent.db, logicalParent, type, data, { link });
  }

  private requireUniqueFromParent(relationship: Relationship, parent: Located, child: Located) {
    const { pair } = relationship;
    if (!pair?.key?.unique) return;
    const { offset, bytes } = pair.key;
    const keyIn = (each: Located) => toHex(reversed(each).subarray(offset, offset + bytes));
    const key = keyIn(child);
    const twins = logicalChildrenOf(this.imageOf, relationship, parent).filter(isOnLogicalPath);
    if (twins.filter((twin) => keyIn(twin) === key).length === 1) return;
    const place = `${describePath(parent.path)} has a ${pair.name} with key ${keyLiteral(Buffer.from(key, "hex"))}`;
    throw refusal("DUPLICATE_KEY", `${place} already; replace it instead`);
  }

  private relationshipOf(db: string, type: SegmentType): Relationship | undefined {
    if (type.logicalKeyBytes === 0) return undefined;
    const { relationships } = this.unit.gateTo(db);
    return relationships.find(({ child }) => child.db === db && child.segment === type.name);
  }

  private requireLogicalParent({ parent, child }: Relationship, key: Uint8Array): Located {
    const image = this.imageOf(parent.db);
    const found = findByKey(image, image.schema.named(parent.segment), key);
    if (found && isVisible(found)) return found;
    throw refusal(
      "INSERT_RULE_VIOLATED",
      `${child.segment} names ${parent.segment} ${keyLiteral(key)} as its logical ` +
        `parent, which ${parent.db} does not have; insert that first`,
    );
  }

  private requireNoIndex(db: string): void {
    const target = this.unit.gateTo(db).ownIndex?.target.db;
    if (!target) return;
    throw refusal(
      "NOT_ALLOWED_ON_THIS_PATH",
      `${db} is an index that follows ${target}; update that, or replace only an entry's user data`,
    );
  }
}

/** A segment that was kept for a logical path comes back when its key is inserted again. */
function keptFor(store: Store, parent: Located | undefined, type: SegmentType, data: Uint8Array) {
  const [twin] = type.unique ? twinsWithKey(store, parent, type, keyOf(type, data)) : [];
  return twin && isHidden(twin) && startsWith(data, parentKeyIn(twin)) ? twin : undefined;
}

const startsWith = (data: Uint8Array, start: Uint8Array): boolean =>
  Buffer.compare(data.subarray(0, start.length), start) === 0;
