import { flatMap, isLeft, sequenceArray } from "fp-ts/lib/Either.js";
import {
  type Dbd,
  isPartitioned,
  isRandomized,
  isSequenced,
  primaryIndexOf,
} from "../../events/definitions.js";
import { type GroupLayout, LAYOUT_VERSION, type Layout } from "../../events/layout.js";
import { LIMITS } from "../../events/limits.js";
import type { PartitionSpace } from "../../events/recon-registration-events.js";
import type { Catalog } from "../../projections/catalog/catalog.js";
import { smallestKsdsBlock } from "../../projections/image/blocks/ksds.js";
import { Geometry } from "../../projections/image/hd/geometry.js";
import { INDEX_VALUE_BYTES } from "../../projections/image/hd/root-index.js";
import { Schema } from "../../projections/image/schema.js";
import type { PartitionDbRecord } from "../../projections/recon/records.js";
import { codePage, isCodePage } from "../formats/text/code-page.js";
import { accept, type Decision, refuse } from "../home/decision.js";
import { decideRoutines, selectionNamedBy } from "../routines/in-force.js";
import { pdfRecords, withPdfSelection } from "./pdf.js";

const DEFAULT_BLOCK_SIZES = [4096, 8192, 16_384, LIMITS.maxBlockBytes];
/** IMS lets RMNAME leave the root addressable area unbounded; a randomizer here needs a size. */
const DEFAULT_ROOT_AREA_BLOCKS = 1000;

/** The layout of new data sets: from RECON for a partition, and otherwise from the DBD. */
export function layoutFor(
  dbd: Dbd,
  from: { catalog?: Catalog; partition?: PartitionDbRecord; space?: PartitionSpace } = {},
): Decision<Layout> {
  const schema = new Schema(dbd);
  const recorded = from.space ?? from.partition?.partition;
  const routines = from.catalog ? routinesFor(from.catalog, dbd) : accept(undefined);
  if (isLeft(routines)) return routines;
  const selection = routines.right?.selection;
  if (!selection && from.catalog && from.partition) {
    const fault = highKeyFault(schema, from.catalog, from.partition);
    if (fault) return refuse("BAD_HIGH_KEY", fault);
  }
  const layout = {
    version: LAYOUT_VERSION,
    partition: from.partition && {
      name: from.partition.name,
      id: from.partition.partition.id,
      highKey: from.partition.partition.highKey,
      ...(selection && { text: textOf(dbd, from.partition.partition.highKey) }),
      reorgNumber: from.partition.partition.reorgNumber + 1,
    },
    generation:
      !isPartitioned(dbd) && !dbd.parts && schema.types.some(({ target }) => target)
        ? (from.catalog?.generations[dbd.name] ?? 0) + 1
        : undefined,
    groups: [] as GroupLayout[],
    rootArea: isRandomized(dbd) ? rootAreaOf(dbd, recorded?.rootArea) : undefined,
    indexBlockSizeBytes: indexBlockSize(schema, from.catalog),
    ...(routines.right && { routines: routines.right }),
  };
  for (let group = 0; group < schema.groupCount; group++) {
    const stated = recorded?.groups[group] ?? dbd.dataSets[group];
    // The SIZE of a key-sequenced data set allows for none of the pointers that are stored here.
    const others = isSequenced(dbd) ? DEFAULT_BLOCK_SIZES : [];
    const sizes = stated?.blockSizeBytes ? [stated.blockSizeBytes, ...others] : DEFAULT_BLOCK_SIZES;
    let fault: string | undefined;
    for (const blockSizeBytes of sizes) {
      const { freeBlockFrequency = 0, freePercent = 0 } = stated ?? {};
      layout.groups[group] = { blockSizeBytes, freeBlockFrequency, freePercent };
      fault = geometryFault(schema, layout, group);
      if (!fault) break;
    }
    if (fault) return refuse("BAD_LAYOUT", `${dbd.name}, data set group ${group + 1}: ${fault}`);
  }
  return accept(layout);
}

/** The layouts of a database whose data sets exist from its definition on, as a HALDB's do not. */
export const initialLayouts = (dbd: Dbd, catalog: Catalog): Decision<readonly Layout[]> =>
  sequenceArray(
    (dbd.parts ? pdfRecords(dbd, catalog) : [undefined]).map((partition) =>
      layoutFor(dbd, { catalog, partition }),
    ),
  );

const routinesFor = (catalog: Catalog, dbd: Dbd) =>
  flatMap(decideRoutines(catalog, dbd), (inForce) => withPdfSelection(catalog, dbd, inForce));

const textOf = ({ encoding }: Dbd, hex: string): string =>
  codePage(encoding && isCodePage(encoding) ? encoding : undefined).decode(Buffer.from(hex, "hex"));

/** A string that was meant for a selection routine need not do as a high key. */
function highKeyFault({ dbd, root }: Schema, catalog: Catalog, record: PartitionDbRecord) {
  const routine = selectionNamedBy(catalog, dbd.name);
  const hadRoutine = routine !== undefined || catalog.selections[dbd.name]?.routine === null;
  const excess = record.partition.highKey.slice(2 * root.keyBytes);
  if (!hadRoutine || /^f*$/.test(excess)) return undefined;
  const remedy = routine
    ? `"reconlog routine ${routine} FILE" registers its selection routine`
    : "give it one with CHANGE.PART";
  return `the KEYSTRNG of ${record.name} is longer than the root key of ${dbd.name}, so it cannot be a high key; ${remedy}`;
}

const rootAreaOf = (
  { randomizer, parts }: Dbd,
  recorded: Layout["rootArea"],
): Layout["rootArea"] => ({
  anchorsPerBlock: recorded?.anchorsPerBlock || randomizer?.anchorsPerBlock || 1,
  blocks:
    recorded?.blocks || parts?.[0]?.rootBlocks || randomizer?.blocks || DEFAULT_ROOT_AREA_BLOCKS,
  byteLimit: (recorded?.byteLimit ?? randomizer?.byteLimit) || undefined,
});

function indexBlockSize({ dbd, root }: Schema, catalog: Catalog | undefined): number {
  const stated = catalog?.databases[primaryIndexOf(dbd)?.dbd ?? ""]?.dataSets[0]?.blockSizeBytes;
  const smallest = Math.max(
    LIMITS.minBlockBytes,
    smallestKsdsBlock(root.keyBytes, INDEX_VALUE_BYTES),
  );
  return stated && stated >= smallest && stated <= LIMITS.maxBlockBytes ? stated : 4096;
}

function geometryFault(schema: Schema, layout: Layout, group: number): string | undefined {
  const geometry = new Geometry("", schema, layout, group);
  const { blockSizeBytes: size, capacityBytes, longestSegmentBytes: longest } = geometry;
  const { minBlockBytes, maxBlockBytes, dataSetBytes } = LIMITS;
  if (size < minBlockBytes || size > maxBlockBytes || size % 2 !== 0) {
    return `the block size is ${size}; make it an even number from ${minBlockBytes} to ${maxBlockBytes}`;
  }
  if (longest > capacityBytes) {
    return (
      `a block of ${size} bytes has room for ${Math.max(0, capacityBytes)}, but the longest segment ` +
      `takes ${longest} with its prefix; raise the block size`
    );
  }
  return geometry.initialBlocks * size > dataSetBytes
    ? "the root addressable area is larger than a data set's 4 GB; lower its number of blocks"
    : undefined;
}
