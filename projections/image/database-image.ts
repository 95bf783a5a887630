import { refusal } from "../../events/errors.js";
import type { Update } from "../../events/event.js";
import type { Layout, SelectionInForce } from "../../events/layout.js";
import { NO_BYTES, type Rba } from "../../events/values.js";
import { compareHighKeys } from "../recon/queries.js";
import type { BufferPool } from "./blocks/buffer-pool.js";
import { ZERO } from "./digest/sum.js";
import { keyLiteral } from "./key-literal.js";
import type { Schema } from "./schema.js";
import { byHighKeys, byRoutine, type Selector, sameSelection, selectionIn } from "./selection.js";
import { type SavedStore, Store } from "./store.js";
import { applyUpdate } from "./updates.js";

export function noPartitionFor({ schema, selection }: DatabaseImage, key: Uint8Array) {
  const db = schema.dbd.name;
  const cause = selection
    ? `is given no partition of ${db} by the selection routine ${selection.name}`
    : `is above the high key of every partition of ${db}`;
  return refusal(
    "NO_PARTITION_FOR_KEY",
    `root key ${keyLiteral(key)} ${cause}; add a partition for it`,
  );
}

export const rootKeyOf = (update: Update): Uint8Array => update.data.path[0]?.key ?? NO_BYTES;

/** The stores of a database, or some of them, in the order of their high keys or strings. */
export class DatabaseImage {
  stores: readonly Store[] = [];
  private selector: Selector = () => -1;

  constructor(
    readonly schema: Schema,
    stores: readonly Store[],
  ) {
    this.arrange(stores);
  }

  static empty(pool: BufferPool, schema: Schema, layouts: readonly Layout[]): DatabaseImage {
    return new DatabaseImage(
      schema,
      layouts.map((layout) => new Store(pool, schema, layout)),
    );
  }

  static open(pool: BufferPool, schema: Schema, saved: readonly SavedStore[]): DatabaseImage {
    return new DatabaseImage(
      schema,
      saved.map((store) => new Store(pool, schema, store.layout, store)),
    );
  }

  /** The selection routine that filled the stores, if one did. */
  get selection(): SelectionInForce | undefined {
    return selectionIn(this.stores[0]?.layout);
  }

  findStore(rootKey: Uint8Array): Store | undefined {
    return this.stores[this.selector(rootKey)];
  }

  storeFor(rootKey: Uint8Array): Store {
    const store = this.findStore(rootKey);
    if (!store) throw noPartitionFor(this, rootKey);
    return store;
  }

  named(name: string): Store | undefined {
    return this.stores.find((store) => store.name === name);
  }

  apply(update: Update): Rba {
    return applyUpdate(this.storeFor(rootKeyOf(update)), update);
  }

  /** The stores that these layouts would take the place of: `sources`, or else their namesakes. */
  counterparts(layouts: readonly Layout[], sources?: readonly string[]): DatabaseImage {
    const names = new Set(
      sources ?? layouts.map(({ partition }) => partition?.name ?? this.schema.dbd.name),
    );
    return new DatabaseImage(
      this.schema,
      this.stores.filter(({ name }) => names.has(name)),
    );
  }

  /** The same blocks under another object for the same DBD, since segment types are compared by identity. */
  under(schema: Schema): DatabaseImage {
    const [first] = this.stores;
    if (!first || schema === this.schema) return this;
    const saved = this.save();
    this.close();
    return DatabaseImage.open(first.pool, schema, saved);
  }

  /** Puts stores in the place of those with the same names, which are closed. A cursor ends here. */
  adopt(stores: readonly Store[]): void {
    for (const store of stores) store.dropOutput();
    const replaced = this.counterparts(stores.map(({ layout }) => layout));
    replaced.close();
    this.arrange([...this.stores.filter((store) => !replaced.stores.includes(store)), ...stores]);
  }

  drop(name: string): void {
    this.named(name)?.close();
    this.arrange(this.stores.filter((store) => store.name !== name));
  }

  get digest(): string {
    return this.stores.reduce((sum, store) => sum.plus(store.digest), ZERO).toString();
  }

  get updates(): number {
    return this.stores.reduce((sum, store) => sum + store.updates, 0);
  }

  get counts(): Record<string, number> {
    return countsByName(
      this.schema,
      this.stores.map(({ counts }) => counts),
    );
  }

  save(): SavedStore[] {
    return this.stores.map((store) => store.save());
  }

  close(): void {
    for (const store of this.stores) store.close();
  }

  private arrange(stores: readonly Store[]): void {
    this.stores = stores.toSorted(
      ({ layout: { partition: a } }, { layout: { partition: b } }) =>
        compareHighKeys(a?.highKey ?? "", b?.highKey ?? "") || (a?.id ?? 0) - (b?.id ?? 0),
    );
    this.selector = this.newSelector();
  }

  private newSelector(): Selector {
    const { schema, stores, selection } = this;
    const layouts = stores.map(({ layout }) => layout);
    if (!layouts.every((layout) => sameSelection(layout, layouts[0] as Layout))) {
      return () => {
        const cause = `the partitions of ${schema.dbd.name} were filled under different selections`;
        throw refusal("PARTITIONS_CHANGED", `${cause}; unload it and load it again`);
      };
    }
    if (!selection)
      return byHighKeys(
        schema,
        layouts.map(({ partition }) => partition?.highKey ?? ""),
      );
    // The routine cannot be asked about some partitions alone. Whoever uses the shadow of one has
    // asked the original; and once a partition is deleted, a root can only be looked for.
    if (stores.length < selection.partitions) {
      if (stores.length === 1) return () => 0;
      return (key) => stores.findIndex(({ roots }) => roots.withKey(key).length > 0);
    }
    const selector = byRoutine(schema, selection, layouts);
    for (const [place, store] of stores.entries()) {
      store.isSelectedFor = (key) => selector(key) === place;
    }
    return selector;
  }
}

export const countsByName = (schema: Schema, parts: readonly (readonly number[])[]) =>
  Object.fromEntries(
    schema.types
      .filter(({ virtual }) => !virtual)
      .map(({ name, code }) => [
        name,
        parts.reduce((sum, counts) => sum + (counts[code - 1] ?? 0), 0),
      ]),
  );
