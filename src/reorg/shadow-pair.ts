import type { ReorganizationPlan, ShadowPlan } from "../../events/reorganization-events.js";
import { indexesOf } from "../../projections/catalog/relations.js";
import { DatabaseImage } from "../../projections/image/database-image.js";
import { Schema } from "../../projections/image/schema.js";
import type { View } from "../home/view.js";
import { requireUniqueKeys } from "../load/build-index.js";
import type { BuiltShadow } from "./build-shadow.js";
import { shadowSchema } from "./reload.js";
import { digestUnder } from "./shadows.js";
import { definitionEvents } from "./verification.js";

export type Built = ShadowPlan & BuiltShadow;

/** A shadow that the writer has taken from its builder, beside the stores that it is to replace. */
export class ShadowPair {
  readonly shadow: DatabaseImage;

  constructor(
    private readonly view: View,
    readonly built: Built,
  ) {
    const schema = shadowSchema(view.images.of(built.db), built.dbd);
    this.shadow = DatabaseImage.open(view.images.pool, schema, built.stores);
  }

  counts() {
    const captured = this.replaced.updates - this.built.updatesAtBase;
    return { captured, applied: this.shadow.updates };
  }

  compare() {
    const { built, shadow } = this;
    const originalDigest = digestUnder(shadow.schema, this.replaced);
    return { db: built.db, ...this.counts(), originalDigest, shadowDigest: shadow.digest };
  }

  /** New indexes are built after takeover, when it is too late to refuse their keys. */
  requireIndexable({ definitions = [] }: ReorganizationPlan): void {
    const { state } = this.view;
    const databases = Object.fromEntries(
      definitionEvents(state, definitions).flatMap(({ type, data }) =>
        type === "DatabaseDefined" ? [[data.db, data.dbd] as const] : [],
      ),
    );
    for (const index of indexesOf({ databases }, this.built.db)) {
      const dbd = databases[index.db];
      if (!dbd || state.catalog.databases[index.db]) continue;
      const { root } = new Schema(dbd, this.shadow.schema.routines);
      requireUniqueKeys(index, root, this.shadow, () => this.view.storage.scratch());
    }
  }

  private get replaced(): DatabaseImage {
    const { db, layouts, sources } = this.built;
    return this.view.images.of(db).counterparts(layouts, sources);
  }
}
