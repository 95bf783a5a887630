/** One block from end to end: its segments, their pointers, and its free space. */
import { NO_RBA, type Rba, toHex } from "../../events/values.js";
import { BlockScan } from "../../projections/image/check/block-scan.js";
import { Findings } from "../../projections/image/check/findings.js";
import type { Store } from "../../projections/image/store.js";
import type { FieldsOf } from "../formats/columns/fields.js";
import type { Site } from "../home/site.js";
import { PrefixReader } from "./block-survey.js";
import { type DatabaseAt, withHeldFields } from "./browse-views.js";

const PAGE = 100;

export interface BlockQuery extends DatabaseAt {
  readonly store: string;
  readonly group: number;
  readonly block: number;
  /** Where the page starts, from 0. A block can hold 4,000 segments. */
  readonly first?: number | undefined;
}

/** Null where there is no such block at the moment. */
export const blockContents = (site: Site, query: BlockQuery) =>
  withHeldFields(site, query, (image, fields) => {
    const { group, block, first = 0 } = query;
    const store = image.named(query.store);
    const space = store?.segments.spaces[group];
    if (!store || !space || block >= space.dataSet.blocks) return null;
    const { geometry } = space;
    const pieces: { rba: Rba; bytes: number; free: boolean }[] = [];
    new BlockScan(space, store.schema, group, new Findings(), {
      only: block,
      segment: (rba, bytes) => pieces.push({ rba, bytes, free: false }),
      free: (rba, bytes) => pieces.push({ rba, bytes, free: true }),
    }).finish();
    const reader = new PrefixReader(store, group);
    const holdsSegments = geometry.holdsSegments(block);
    const use = holdsSegments ? "data" : block < geometry.firstBlock ? "reserved" : "bitmap";
    return {
      dataSet: geometry.name,
      use: use as typeof use,
      blockSizeBytes: geometry.blockSizeBytes,
      anchors: Array.from(
        { length: holdsSegments ? geometry.anchorsIn(block) : 0 },
        (_, anchor): number => space.word(geometry.anchorAddress(block, anchor)),
      ),
      freeBytes: pieces.reduce((sum, { free, bytes }) => sum + (free ? bytes : 0), 0),
      total: pieces.length,
      first,
      size: PAGE,
      rows: pieces.slice(first, first + PAGE).map(({ rba, bytes, free }) => ({
        rba: rba as number,
        offset: rba % geometry.blockSizeBytes,
        bytes,
        segment: free ? null : segmentAt(store, reader, fields, rba),
      })),
    };
  });

function segmentAt({ segments }: Store, reader: PrefixReader, fields: FieldsOf, rba: Rba) {
  const type = reader.typeAt(rba);
  if (reader.isSeparatedData(rba)) return { name: type.name, part: "data" as const };
  const key = segments.key(type, rba);
  const data = segments.separatedData(type, rba);
  const { geometry } = reader.space;
  const reserved = reader.isReserved(type, rba);
  return {
    name: type.name,
    part: data === NO_RBA ? ("whole" as const) : ("prefix" as const),
    reserved,
    hidden: segments.isHidden(type, rba),
    key: toHex(key),
    value: (reserved ? undefined : fields(type.name).keyValue(key)) ?? null,
    dataBlock: data === NO_RBA ? null : geometry.blockOf(data),
    pointers: reader.pointers(type, rba),
  };
}
