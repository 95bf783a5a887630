/** Tries a selection exit on an unload, and counts what each partition would get. */
import { isIndex, isRandomized } from "../../../events/definitions.js";
import { ReconlogError, refusal } from "../../../events/errors.js";
import { toHex } from "../../../events/values.js";
import type { Catalog } from "../../../projections/catalog/catalog.js";
import { checkLength, keyOf, Schema } from "../../../projections/image/schema.js";
import type { SegmentSource } from "../../formats/segments/source.js";
import { decided } from "../../home/decision.js";
import { routineNamed, wrongKind } from "../../routines/in-force.js";
import { SUBKEY_EXIT } from "../../routines/subkey.js";
import { selectorAmong } from "./selector.js";
import { type TrialOptions, trialPartitions } from "./trial-partitions.js";

export interface TrialShare {
  readonly roots: number;
  /** Prefixes as a HALDB has them, and data before any compression. */
  readonly bytes: number;
  /** ILDS entries: one for each target of an index or of a logical child. */
  readonly ileRecords: number;
  readonly segments: readonly {
    readonly name: string;
    readonly prefixLengthBefore: number;
    readonly prefixLengthAfter: number;
    readonly count: number;
    readonly prefixBytes: number;
    readonly dataBytes: number;
  }[];
}

export interface ExitTrial {
  readonly db: string;
  readonly exit: string;
  /** The whole unload, with the records that no partition takes. */
  readonly total: TrialShare;
  /** In selection order. `keyString` is the KEYSTRNG for INIT.PART, in hex. */
  readonly partitions: readonly (TrialShare & { name: string; keyString: string })[];
  readonly unassignedRoots: number;
  readonly warnings: readonly string[];
}

class Tally {
  readonly counts: number[] = [];
  private readonly dataBytes: number[] = [];

  add(code: number, bytes: number): void {
    this.counts[code] = (this.counts[code] ?? 0) + 1;
    this.dataBytes[code] = (this.dataBytes[code] ?? 0) + bytes;
  }

  share(before: Schema, after: Schema): TrialShare {
    const stored = after.types.filter(({ virtual }) => !virtual);
    const segments = stored.map(({ name, code, prefix }) => ({
      name,
      prefixLengthBefore: before.named(name).prefix.bytes,
      prefixLengthAfter: prefix.bytes,
      count: this.counts[code] ?? 0,
      prefixBytes: (this.counts[code] ?? 0) * prefix.bytes,
      dataBytes: this.dataBytes[code] ?? 0,
    }));
    const targets = segments.filter(({ name }) => after.named(name).target);
    return {
      roots: this.counts[after.root.code] ?? 0,
      bytes: segments.reduce((sum, each) => sum + each.prefixBytes + each.dataBytes, 0),
      ileRecords: targets.reduce((sum, { count }) => sum + count, 0),
      segments,
    };
  }
}

function exitFor(catalog: Catalog, { dbd, root }: Schema, name: string) {
  if (isIndex(dbd) || root.keyBytes === 0) {
    const cause = isIndex(dbd) ? "is an index, which high keys divide" : "has no root key";
    throw refusal("NOT_ALLOWED_ON_THIS_PATH", `${dbd.name} ${cause}; name another database`);
  }
  const routine = routineNamed(catalog, name);
  if (!routine) {
    const remedy = `"reconlog routine ${name} FILE" registers it`;
    throw refusal("UNKNOWN_ROUTINE", `there is no selection routine ${name}; ${remedy}`);
  }
  const { kind, hash } = routine;
  if (kind !== "selection") decided(wrongKind(dbd.name, { kind: "selection", name }, kind));
  return { name, hash };
}

export async function trySelectionExit(
  catalog: Catalog,
  schema: Schema,
  read: () => Promise<SegmentSource>,
  options: TrialOptions,
): Promise<ExitTrial> {
  const { dbd, root } = schema;
  const exit = exitFor(catalog, schema, options.exit?.toUpperCase() ?? SUBKEY_EXIT);
  const candidates = trialPartitions(schema, { ...options, exit: exit.name });
  const selector = selectorAmong(schema, candidates, exit);
  const [total, unassigned] = [new Tally(), new Tally()];
  const tallies = candidates.map(() => new Tally());
  let tally: Tally | undefined;
  let stray: string | undefined;

  const source = await read();
  for await (const batch of source.batches) {
    for (const { segment, data, place } of batch) {
      try {
        const type = tally ? schema.named(segment) : schema.childOf(undefined, segment);
        checkLength(type, data);
        if (!tally || type === root) tally = tallies[selector(keyOf(root, data))] ?? unassigned;
        if (tally === unassigned) stray ??= toHex(keyOf(root, data)).toUpperCase();
        tally.add(type.code, data.length);
        total.add(type.code, data.length);
      } catch (error) {
        throw error instanceof ReconlogError ? error.at(source.where(place)) : error;
      }
    }
  }

  const after = new Schema({ ...dbd, access: isRandomized(dbd) ? "PHDAM" : "PHIDAM" });
  const unassignedRoots = unassigned.counts[root.code] ?? 0;
  const warning =
    `${exit.name} gives no partition to ${unassignedRoots} of the roots, the first with key ` +
    `X'${stray}', so a load would be refused; add a partition for them`;
  return {
    db: dbd.name,
    exit: exit.name,
    total: total.share(schema, after),
    partitions: candidates.map(({ name, highKey }, at) => ({
      name,
      keyString: highKey,
      ...(tallies[at] as Tally).share(schema, after),
    })),
    unassignedRoots,
    warnings: unassignedRoots > 0 ? [warning] : [],
  };
}
