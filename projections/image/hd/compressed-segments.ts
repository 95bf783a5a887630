import { damage } from "../../../events/errors.js";
import type { Layout } from "../../../events/layout.js";
import { compareBytes, type Rba } from "../../../events/values.js";
import { formatRba } from "../check/findings.js";
import { describeAnswer, FAULTY_ROUTINE, Routine } from "../routines.js";
import { keyOf, type Schema, type SegmentType, shortestData } from "../schema.js";
import { Segments, type Slice } from "./segments.js";
import type { Space } from "./space.js";
import {
  bytesBeforeKey,
  droppedBytes,
  HEADER_BYTES,
  LENGTH_BYTES,
  storedTypes,
} from "./stored-types.js";

const AS_IT_IS = 0;
const COMPRESSED = 1;

interface Compression {
  readonly stored: SegmentType;
  readonly routine: Routine<"compression">;
}

/** The segments of a store in which a routine compresses some types. */
export class CompressedSegments extends Segments {
  /** By code less one. */
  private readonly compressions: readonly (Compression | undefined)[];

  constructor(spaces: readonly Space[], layout: Layout, schema: Schema) {
    super(spaces, layout);
    this.compressions = storedTypes(schema, layout).map((stored) => {
      const version = layout.routines?.compression?.[stored.name];
      const subject = `the ${stored.name} data`;
      return (
        version && {
          stored,
          routine: new Routine(schema.routines, "compression", version, subject),
        }
      );
    });
  }

  override storedAs(type: SegmentType): SegmentType {
    return this.compressions[type.code - 1]?.stored ?? type;
  }

  override pack(type: SegmentType, data: Uint8Array, own = false): Uint8Array {
    const compression = this.compressionOf(type);
    if (!compression) return data;
    const start = droppedBytes(type);
    const keyAt = start + bytesBeforeKey(type);
    const rest = Buffer.concat([data.subarray(start, keyAt), data.subarray(keyAt + type.keyBytes)]);
    const compressed = own || rest.length === 0 ? rest : compress(compression.routine, rest);
    const [form, body] =
      compressed.length < rest.length ? [COMPRESSED, compressed] : [AS_IT_IS, rest];
    const packed = Buffer.concat([Uint8Array.of(0, 0, form), keyOf(type, data), body]);
    packed.writeUInt16BE(packed.length);
    return packed;
  }

  override data(type: SegmentType, rba: Rba): Slice {
    const compression = this.compressionOf(type);
    if (!compression) return super.data(type, rba);
    const { bytes, start, length } = super.data(compression.stored, rba);
    const key = bytes.subarray(start + HEADER_BYTES, start + HEADER_BYTES + type.keyBytes);
    const body = bytes.subarray(start + HEADER_BYTES + type.keyBytes, start + length);
    const form = bytes[start + LENGTH_BYTES];
    const rest =
      form === AS_IT_IS ? body : form === COMPRESSED && expand(compression.routine, body);
    const [dropped, before] = [droppedBytes(type), bytesBeforeKey(type)];
    const whole = rest ? dropped + key.length + rest.length : 0;
    if (!rest || whole < shortestData(type) || whole > type.maxBytes) {
      throw damage(
        "BAD_COMPRESSION",
        `the ${type.name} at RBA ${formatRba(rba)} of ${this.spaceOf(type).geometry.name} does ` +
          "not expand to a whole segment; its bytes are damaged, or its routine is not deterministic",
      );
    }
    const data = new Uint8Array(whole);
    if (dropped > 0) data.set([whole >>> 8, whole]);
    data.set(rest.subarray(0, before), dropped);
    data.set(key, dropped + before);
    data.set(rest.subarray(before), dropped + before + key.length);
    return { bytes: data, view: new DataView(data.buffer), start: 0, length: whole };
  }

  override separatedData(type: SegmentType, rba: Rba): Rba {
    return super.separatedData(this.storedAs(type), rba);
  }

  override key(type: SegmentType, rba: Rba): Uint8Array {
    return super.key(this.storedAs(type), rba);
  }

  override compareKey(type: SegmentType, rba: Rba, key: Uint8Array): number {
    return super.compareKey(this.storedAs(type), rba, key);
  }

  override compareKeys(type: SegmentType, left: Rba, right: Rba): number {
    return super.compareKeys(this.storedAs(type), left, right);
  }

  override replace(type: SegmentType, rba: Rba, data: Uint8Array): void {
    super.replace(this.storedAs(type), rba, this.pack(type, data));
  }

  override free(type: SegmentType, rba: Rba): void {
    super.free(this.storedAs(type), rba);
  }

  /** None for a stored type, which is how the base class gets at the bytes as they lie. */
  private compressionOf(type: SegmentType): Compression | undefined {
    const compression = this.compressions[type.code - 1];
    return compression?.stored === type ? undefined : compression;
  }
}

function compress(routine: Routine<"compression">, rest: Uint8Array): Uint8Array {
  const compressed = routine.callTwice(
    rest,
    (functions, copy) => functions.compress(copy),
    (answer) =>
      answer instanceof Uint8Array
        ? undefined
        : `returned ${describeAnswer(answer)} from compress, not a Uint8Array`,
  ) as Uint8Array;
  if (compressed.length >= rest.length) return compressed;
  const back = routine.call(compressed, (functions, copy) => functions.expand(copy));
  const whole = back instanceof Uint8Array && back.length === rest.length;
  if (whole && compareBytes(back, 0, rest, 0, rest.length) === 0) return compressed;
  throw routine.fault(rest, "does not expand what it compressed to the same bytes");
}

/** These bytes expanded when they were written, so a failure now is the caller's to call damage. */
function expand(routine: Routine<"compression">, body: Uint8Array): Uint8Array | undefined {
  try {
    const rest = routine.call(body, (functions, copy) => functions.expand(copy));
    return rest instanceof Uint8Array ? rest : undefined;
  } catch (error) {
    if ((error as { code?: string }).code === FAULTY_ROUTINE) return undefined;
    throw error;
  }
}
