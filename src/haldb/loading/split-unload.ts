import { ReconlogError } from "../../../events/errors.js";
import { ILK_BYTES } from "../../../events/prefix.js";
import { NO_BYTES } from "../../../events/values.js";
import type { Scratch } from "../../../projections/image/blocks/storage.js";
import { orphan } from "../../../projections/image/loader.js";
import { checkLength, keyOf } from "../../../projections/image/schema.js";
import type { SegmentSource } from "../../formats/segments/source.js";
import { HdUnloadWriter } from "../../formats/unload/writer.js";
import type { Partitioning } from "../../load/partitioning.js";
import { Sorter } from "../../load/sorter.js";
import { inChunks } from "../../unload/unload.js";

/** Each partition's pieces come together and in order, and the partitions in key order. */
export interface UnloadPiece {
  readonly partition: string;
  readonly bytes: Uint8Array;
}

/** What goes before a segment while it is sorted. The partition's place is the key. */
const HELD = { place: 0, code: 2, ilkBytes: 3, rba: 4, ilk: 8 } as const;

/** Reads all of the input before it gives a piece, and sorts it, so that one file is open at a time. */
export async function* splitUnload(
  partitioning: Partitioning,
  source: SegmentSource,
  file: string,
  scratch: Scratch,
): AsyncGenerator<UnloadPiece> {
  const sorter = new Sorter(scratch, HELD.code);
  try {
    const names = partitioning.coveredBy(source.scope, file);
    await gather(partitioning, names, source, sorter);
    const sorted = sorter.sorted();
    let next = sorted.next();
    function* recordsOf(place: number, partition: string) {
      const writer = new HdUnloadWriter(partitioning.image.schema.dbd);
      yield writer.header({ kind: "partitions", names: [partition] });
      for (; !next.done; next = sorted.next()) {
        const held = Buffer.from(next.value.buffer, next.value.byteOffset, next.value.length);
        if (held.readUInt16BE(HELD.place) !== place) break;
        const dataAt = HELD.ilk + held.readUInt8(HELD.ilkBytes);
        const ilk = dataAt > HELD.ilk ? held.subarray(HELD.ilk, dataAt) : undefined;
        yield writer.segment(
          held.readUInt8(HELD.code),
          held.readUInt32BE(HELD.rba),
          held.subarray(dataAt),
          ilk,
        );
      }
      yield writer.trailer();
    }
    for (const [place, partition] of names.entries()) {
      for (const bytes of inChunks(recordsOf(place, partition))) yield { partition, bytes };
    }
  } finally {
    sorter.close();
    await source.close?.();
  }
}

async function gather(
  partitioning: Partitioning,
  names: readonly string[],
  source: SegmentSource,
  sorter: Sorter,
) {
  const { schema } = partitioning.image;
  const route = partitioning.within(names);
  const places = new Map(names.map((name, place) => [name, place]));
  const held = Buffer.alloc(HELD.ilk);
  let current: number | undefined;
  for await (const batch of source.batches) {
    for (const { segment, data, place, rba = 0, ilk } of batch) {
      try {
        const type = schema.named(segment);
        checkLength(type, data);
        if (!type.parent) current = places.get(route(keyOf(type, data)));
        if (current === undefined) throw orphan(type);
        held.writeUInt16BE(current, HELD.place);
        held[HELD.code] = type.code;
        held[HELD.ilkBytes] = ilk ? ILK_BYTES : 0;
        held.writeUInt32BE(rba, HELD.rba);
        sorter.add(held, ilk ?? NO_BYTES, data);
      } catch (error) {
        throw error instanceof ReconlogError ? error.at(source.where(place)) : error;
      }
    }
  }
}
