import { refusal } from "../../events/errors.js";
import type { Layout } from "../../events/layout.js";
import { type DatabaseImage, noPartitionFor } from "../../projections/image/database-image.js";
import { keyLiteral } from "../../projections/image/key-literal.js";
import {
  byHighKeys,
  byRoutine,
  type Selector,
  selectionIn,
} from "../../projections/image/selection.js";
import type { Store } from "../../projections/image/store.js";
import type { State } from "../../projections/state.js";
import { layoutFor } from "../catalog/layout.js";
import { unitsOf } from "../dbrc/units.js";
import type { KeySpan, Scope } from "../formats/unload/scope.js";
import { decided } from "../home/decision.js";

/** A HALDB's partitions as RECON defines them, which is how they will next be filled. */
export class Partitioning {
  readonly db: string;
  /** In key order. */
  readonly names: readonly string[];
  readonly layouts: readonly Layout[];
  private readonly selector: Selector;

  constructor(
    state: State,
    readonly image: DatabaseImage,
  ) {
    const { schema } = image;
    const units = decided(unitsOf(state, schema.dbd));
    this.db = schema.dbd.name;
    this.names = units.map(({ name }) => name);
    this.layouts = units.map(({ partition }) =>
      decided(layoutFor(schema.dbd, { catalog: state.catalog, partition })),
    );
    const highKeys = this.layouts.map(({ partition }) => partition?.highKey ?? "");
    const { selection } = this;
    this.selector = selection
      ? byRoutine(schema, selection, this.layouts)
      : byHighKeys(schema, highKeys);
  }

  get selection() {
    return selectionIn(this.layouts[0]);
  }

  /** Gives the partition of each root key, which must be one of `chosen`. */
  within(chosen: readonly string[]): (key: Uint8Array) => string {
    const allowed = new Set(chosen);
    return (key) => {
      const name = this.names[this.placeOf(key)] as string;
      if (allowed.has(name)) return name;
      throw refusal(
        "KEY_OUTSIDE_PARTITIONS",
        `root key ${keyLiteral(key)} belongs in ${name}, which is not among the partitions in hand; name ${name} too, or split the file`,
      );
    };
  }

  /** The first root of a store that these partitions would send elsewhere. */
  strayIn({ roots, segments, schema, name }: Store) {
    for (const rba of roots.all()) {
      const key = segments.key(schema.root, rba);
      const belongs = this.names[this.selector(key)];
      if (belongs !== name) return { key: keyLiteral(key), belongs: belongs ?? "no partition" };
    }
    return undefined;
  }

  /** The partitions that a file stands for. */
  coveredBy(scope: Scope | undefined, file: string): readonly string[] {
    if (scope?.kind === "migration") return this.spannedBy(scope, file);
    if (scope?.kind !== "partitions") return this.names;
    const unknown = scope.names.find((name) => !this.names.includes(name));
    if (!unknown) return scope.names;
    throw refusal(
      "UNKNOWN_PARTITION",
      `${file}: it was unloaded from partition ${unknown}, which ${this.db} does not have; name the partitions that it is to replace`,
    );
  }

  private spannedBy({ first, last, below, above }: KeySpan, file: string): readonly string[] {
    const mismatch = (cause: string) => refusal("KEY_RANGE_MISMATCH", `${file}: ${cause}`);
    if (first === undefined || last === undefined) return [];
    if (this.selection) {
      if (below === undefined && above === undefined) return this.names;
      throw mismatch(`a routine selects the partitions of ${this.db}; unload without a key range`);
    }
    const place = (key: string) => this.selector(Buffer.from(key, "hex"));
    // A key above every partition is reported with its record.
    const [from, to] = [first, last].map((key) => (place(key) < 0 ? undefined : place(key)));
    const spanned = this.names.slice(from ?? -1, to === undefined ? undefined : to + 1);
    for (const key of [below, above]) {
      const name = key && this.names[place(key)];
      if (!name || !spanned.includes(name)) continue;
      throw mismatch(
        `its key range leaves out root ${keyLiteral(Buffer.from(key, "hex"))} of partition ${name}; unload again, with a range that ends on the high keys`,
      );
    }
    return spanned;
  }

  private placeOf(key: Uint8Array): number {
    const place = this.selector(key);
    if (place < 0) throw noPartitionFor(this.image, key);
    return place;
  }
}
