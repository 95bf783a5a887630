import { ReconlogError } from "../../events/errors.js";
import { Cursor } from "../../projections/image/cursor.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { orphan } from "../../projections/image/loader.js";
import { checkLength, type Schema, type SegmentType } from "../../projections/image/schema.js";
import type { InputSegment, SegmentSource } from "../formats/segments/source.js";

/** Hands over segments in the order in which a load would get them. The first is a root. */
export type SegmentFeed = (
  receive: (type: SegmentType, data: Uint8Array, from?: InputSegment) => void,
) => Promise<void>;

export const feedFromFile =
  (schema: Schema, open: () => Promise<SegmentSource>): SegmentFeed =>
  async (receive) => {
    const source = await open();
    let hasRoot = false;
    try {
      for await (const batch of source.batches) {
        for (const segment of batch) {
          try {
            const type = schema.named(segment.segment);
            checkLength(type, segment.data);
            hasRoot ||= !type.parent;
            if (!hasRoot) throw orphan(type);
            receive(type, segment.data, segment);
          } catch (error) {
            throw error instanceof ReconlogError ? error.at(source.where(segment.place)) : error;
          }
        }
      }
    } finally {
      await source.close?.();
    }
  };

/** As a reorganization reads it, with the segments that are kept only for a logical path. */
export const feedFromImage =
  ({ stores }: DatabaseImage): SegmentFeed =>
  async (receive) => {
    for (const store of stores) {
      for (const cursor = Cursor.overAll(store); cursor.next(); ) {
        if (cursor.type.virtual) continue;
        const { bytes, start, length } = cursor.data();
        receive(cursor.type, bytes.subarray(start, start + length));
      }
    }
  };
