/** What the stages between an input and the loader have in common. */
import { ReconlogError } from "../../../events/errors.js";
import { ILK_BYTES } from "../../../events/prefix.js";
import { NO_BYTES } from "../../../events/values.js";
import type { Schema, SegmentType } from "../../../projections/image/schema.js";
import type { InputSegment, SegmentSource } from "../../formats/segments/source.js";
import type { Sorter } from "../sorter.js";
import type { SegmentCounts } from "./options.js";

export interface Stages {
  readonly schema: Schema;
  countsOf(type: SegmentType): SegmentCounts;
  /** It is closed when the load ends. */
  sorter(keyBytes: number): Sorter;
}

type Step<T> = (type: SegmentType, segment: InputSegment) => T;

/** Passes each segment through `step`, which may drop it. A refusal gets its place in the input. */
export function mapped(
  source: SegmentSource,
  schema: Schema,
  step: Step<InputSegment | undefined>,
): SegmentSource {
  async function* batches() {
    for await (const batch of source.batches) {
      const kept: InputSegment[] = [];
      for (const segment of batch) {
        try {
          const result = step(schema.named(segment.segment), segment);
          if (result) kept.push(result);
        } catch (error) {
          throw error instanceof ReconlogError ? error.at(source.where(segment.place)) : error;
        }
      }
      yield kept;
    }
  }
  return { ...source, batches: batches() };
}

const HEAD = { code: 0, apart: 1, hasIlk: 2, place: 3, bytes: 11 } as const;
const BATCH_SEGMENTS = 4096;

/** Reads all of a source, and gives it back in the order of `keyFor`. Equal keys keep theirs. */
export async function sorted(
  source: SegmentSource,
  { schema, sorter: newSorter }: Stages,
  keyBytes: number,
  keyFor: Step<Uint8Array>,
): Promise<SegmentSource> {
  const sorter = newSorter(keyBytes);
  const head = Buffer.alloc(HEAD.bytes);
  const filling = mapped(source, schema, (type, segment) => {
    head.set([type.code, segment.apart ? 1 : 0, segment.ilk ? 1 : 0]);
    head.writeDoubleBE(segment.place, HEAD.place);
    sorter.add(keyFor(type, segment), head, segment.ilk ?? NO_BYTES, segment.data);
    return undefined;
  });
  for await (const _ of filling.batches);
  async function* batches() {
    let batch: InputSegment[] = [];
    for (const whole of sorter.sorted()) {
      const record = Buffer.from(whole.subarray(keyBytes));
      const dataAt = HEAD.bytes + (record[HEAD.hasIlk] ? ILK_BYTES : 0);
      batch.push({
        segment: (schema.byCode(record[HEAD.code] as number) as SegmentType).name,
        data: record.subarray(dataAt),
        place: record.readDoubleBE(HEAD.place),
        ilk: record[HEAD.hasIlk] ? record.subarray(HEAD.bytes, dataAt) : undefined,
        apart: record[HEAD.apart] === 1,
      });
      if (batch.length < BATCH_SEGMENTS) continue;
      yield batch;
      batch = [];
    }
    yield batch;
  }
  return { ...source, batches: batches() };
}
