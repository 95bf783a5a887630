import type { Dbd, FieldDefinition, SegmentDefinition } from "../../events/definitions.js";
import { type SegmentType, shortestData } from "../../projections/image/schema.js";
import { codePage } from "../formats/text/code-page.js";
import type { Random } from "../ports/random.js";

/** Makes up segment data that fits any DBD: valid packed numbers, small integers, readable text. */
export class SampleData {
  private readonly digits: Uint8Array;
  private readonly letters: Uint8Array;
  private readonly blank: number;

  constructor(
    private readonly dbd: Dbd,
    private readonly random: Random,
  ) {
    const page = codePage(dbd.encoding);
    this.digits = page.encode("0123456789");
    this.letters = page.encode("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    this.blank = page.encode(" ")[0] as number;
  }

  /** A key that keeps the start of `like`, so that new records fall among the existing ones. */
  key(type: SegmentType, like?: Uint8Array): Uint8Array {
    const { key, fields } = this.definitionOf(type);
    const field = fields.find(({ name }) => name === key?.field);
    const fresh = new Uint8Array(type.keyBytes);
    if (field) this.fill(fresh, field, this.digits);
    const kept = like && this.random(4) > 0 ? this.random(type.keyBytes) : 0;
    if (like) fresh.set(like.subarray(0, kept));
    return fresh;
  }

  /** New values for some fields. What no field covers is kept from `old`, or else blank. */
  data(type: SegmentType, key: Uint8Array, old?: Uint8Array): Uint8Array {
    const { minBytes = 0, fields } = this.definitionOf(type);
    const shortest = Math.min(type.maxBytes, Math.max(shortestData(type), minBytes));
    const data = Buffer.alloc(shortest + this.random(type.maxBytes - shortest + 1), this.blank);
    if (old) data.set(old.subarray(0, data.length));
    const keyEnd = type.keyOffset + type.keyBytes;
    const others = fields.filter(
      ({ name, start = 0, bytes }) =>
        !name.startsWith("/") &&
        start > 0 &&
        start - 1 + bytes <= data.length &&
        (start > keyEnd || start - 1 + bytes <= type.keyOffset),
    );
    const chosen = old ? others.splice(this.random(others.length), 1) : others;
    for (const field of chosen) {
      const start = (field.start as number) - 1;
      this.fill(data.subarray(start, start + field.bytes), field, this.letters);
    }
    // Where the DBD names no other field, the end of the segment is as good a place as any.
    if (chosen.length === 0) this.text(data.subarray(Math.max(0, data.length - 8)), this.letters);
    if (type.variable) data.writeUInt16BE(data.length);
    data.set(key, type.keyOffset);
    return data;
  }

  private definitionOf(type: SegmentType): SegmentDefinition {
    return this.dbd.segments[type.code - 1] as SegmentDefinition;
  }

  private fill(
    into: Uint8Array,
    { type, dataType = "" }: FieldDefinition,
    alphabet: Uint8Array,
  ): void {
    if (type === "P" || dataType.startsWith("DECIMAL")) {
      for (let i = 0; i < into.length; i++) {
        into[i] = (this.random(10) << 4) | (i === into.length - 1 ? 0xc : this.random(10));
      }
    } else if (dataType === "CHAR" || (type === "C" && dataType === "")) {
      this.text(into, alphabet);
    } else {
      for (let i = 0; i < into.length; i++) into[i] = this.random(i === 0 ? 0x80 : 0x100);
    }
  }

  private text(into: Uint8Array, alphabet: Uint8Array): void {
    for (let i = 0; i < into.length; i++)
      into[i] = alphabet[this.random(alphabet.length)] as number;
  }
}
