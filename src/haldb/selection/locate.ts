/** From keys to partitions, and from a range of keys to a DFSHALDB statement. */

import { refusal } from "../../../events/errors.js";
import { toHex } from "../../../events/values.js";
import type { DatabaseImage } from "../../../projections/image/database-image.js";
import { keyLiteral } from "../../../projections/image/key-literal.js";
import type { State } from "../../../projections/state.js";
import { keysFor } from "../../formats/columns/encode.js";
import { fieldsOf } from "../../formats/columns/fields.js";
import { type Restriction, writeRestriction } from "../../formats/dfshaldb.js";
import { type Routing, routingOf } from "./selector.js";

export interface KeyLocation {
  /** In hex. */
  readonly key: string;
  /** Both are null where no partition takes the key. */
  readonly partition: string | null;
  readonly id: number | null;
}

export interface RangeRestriction extends Restriction {
  readonly count: number;
  readonly partitions: readonly string[];
  readonly statement: string;
  readonly warnings: readonly string[];
}

/** NUM has three digits in IMS. */
const MAX_NUM = 999;

export class Locator {
  private readonly routing: Routing;
  private readonly bytesOf: (key: string) => Uint8Array;

  constructor(
    state: State,
    private readonly image: DatabaseImage,
    encoding: string | undefined,
  ) {
    const { dbd, root } = image.schema;
    this.routing = routingOf(state, image);
    const fields = fieldsOf(dbd, { maps: state.maps[dbd.name], encoding })(root.name);
    this.bytesOf = (key) => {
      const bytes = keysFor(fields, key)[0] as Uint8Array;
      if (bytes.length === root.keyBytes) return bytes;
      const cause = `the root key of ${dbd.name} has ${root.keyBytes} bytes, not ${bytes.length}`;
      throw refusal("BAD_VALUE", `${cause}; give all of it`);
    };
  }

  locate(key: string): KeyLocation {
    const bytes = this.bytesOf(key);
    const found = this.routing.partitions[this.routing.selector(bytes)];
    return { key: toHex(bytes), partition: found?.name ?? null, id: found?.id ?? null };
  }

  restriction(pcb: string | number, low: string, high: string): RangeRestriction {
    const { partitions: all, exit } = this.routing;
    const [first, last] = [this.placeOf(low), this.placeOf(high)];
    if (last < first || (!exit && Buffer.compare(this.bytesOf(low), this.bytesOf(high)) > 0)) {
      const cause = `the low key, in ${all[first]?.name}, comes after the high key, in ${all[last]?.name}`;
      throw refusal("BAD_KEY_RANGE", `${cause}; swap them`);
    }
    const partitions = all.slice(first, last + 1).map(({ name }) => name);
    const restriction = { pcb, partition: partitions[0] as string, count: partitions.length };
    const warnings = [
      ...(exit ? [`${exit} may send keys between these two to other partitions`] : []),
      ...(partitions.length > MAX_NUM ? [`IMS takes a NUM of at most ${MAX_NUM}`] : []),
    ];
    return { ...restriction, partitions, statement: writeRestriction(restriction), warnings };
  }

  private placeOf(key: string): number {
    const bytes = this.bytesOf(key);
    const place = this.routing.selector(bytes);
    if (place >= 0) return place;
    throw refusal(
      "NO_PARTITION_FOR_KEY",
      `no partition of ${this.image.schema.dbd.name} takes the root key ` +
        `${keyLiteral(bytes)}; give a key that one takes`,
    );
  }
}
