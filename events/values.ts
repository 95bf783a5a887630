declare const brand: unique symbol;
type Branded<Name extends string> = number & { readonly [brand]: Name };

/** An event's place in the log, from 1. Position 0 is the moment before the first event. */
export type Position = Branded<"Position">;
/** Microseconds since 1970, UTC. */
export type Micros = Branded<"Micros">;
/** A relative byte address within one data set. 0 ends a chain. */
export type Rba = Branded<"Rba">;

export const asPosition = (value: number): Position => value as Position;
export const asMicros = (value: number): Micros => value as Micros;
export const asRba = (value: number): Rba => value as Rba;

export const NO_RBA = asRba(0);
export const NO_BYTES: Uint8Array = new Uint8Array(0);

export const toHex = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex");

/** Undefined unless the text is whole pairs of hex digits. */
export function fromHex(text: string): Uint8Array | undefined {
  const bytes = Buffer.from(text, "hex");
  // Buffer stops quietly at the first bad digit, and reads only the low byte of a wide character.
  return bytes.length * 2 === text.length && Buffer.byteLength(text) === text.length
    ? bytes
    : undefined;
}

/** Compares `length` bytes as unsigned values. Packed keys too: they may be invalid decimals. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  b: Uint8Array,
  bStart: number,
  length: number,
): number {
  for (let i = 0; i < length; i++) {
    const difference = (a[aStart + i] as number) - (b[bStart + i] as number);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** For a few bytes, where `set` would spend longer on being called. */
export function copyBytes(
  from: Uint8Array,
  fromStart: number,
  to: Uint8Array,
  toStart: number,
  length: number,
): void {
  for (let i = 0; i < length; i++) to[toStart + i] = from[fromStart + i] as number;
}
