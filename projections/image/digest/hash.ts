import { lane, Sum } from "./sum.js";

// The constants and steps of MurmurHash3 x86_128, which Austin Appleby placed in the public domain.
const C1 = 0x239b961b;
const C2 = 0xab0e9789 | 0;
const C3 = 0x38b34ae5;
const C4 = 0xa1e38b93 | 0;

/** Keys and names are hashed from here, since making a view of each costs more than copying it. */
const short = new Uint8Array(256);
const shortView = new DataView(short.buffer);

function avalanche(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** A little-endian word, with zeros for the bytes at or past `end`. */
function lastWord(view: DataView, at: number, end: number): number {
  if (at + 4 <= end) return view.getInt32(at, true);
  let value = 0;
  for (let i = end - 1; i >= at; i--) value = (value << 8) | view.getUint8(i);
  return value;
}

/** Of a key or a name, which has at most 256 bytes. */
export function hashKey(key: Uint8Array, seed: number): Sum {
  short.set(key);
  return hashBytes(shortView, 0, key.length, seed);
}

/**
 * Fast, and not cryptographic: it finds faults. The log's SHA-256 chain is what finds forgery.
 * The lanes are written out, because the compiler would not inline so many calls.
 */
export function hashBytes(view: DataView, start: number, length: number, seed: number): Sum {
  const { imul } = Math;
  const end = start + length;
  let h1 = seed | 0;
  // With one seed for all four, as MurmurHash3 has it, three would agree on input of under five bytes.
  let h2 = h1 ^ C2;
  let h3 = h1 ^ C3;
  let h4 = h1 ^ C4;
  let at = start;
  let k = 0;
  for (; at + 16 <= end; at += 16) {
    k = imul(view.getInt32(at, true), C1);
    h1 ^= imul((k << 15) | (k >>> 17), C2);
    h1 = (imul((((h1 << 19) | (h1 >>> 13)) + h2) | 0, 5) + 0x561ccd1b) | 0;
    k = imul(view.getInt32(at + 4, true), C2);
    h2 ^= imul((k << 16) | (k >>> 16), C3);
    h2 = (imul((((h2 << 17) | (h2 >>> 15)) + h3) | 0, 5) + 0x0bcaa747) | 0;
    k = imul(view.getInt32(at + 8, true), C3);
    h3 ^= imul((k << 17) | (k >>> 15), C4);
    h3 = (imul((((h3 << 15) | (h3 >>> 17)) + h4) | 0, 5) + (0x96cd1c35 | 0)) | 0;
    k = imul(view.getInt32(at + 12, true), C4);
    h4 ^= imul((k << 18) | (k >>> 14), C1);
    h4 = (imul((((h4 << 13) | (h4 >>> 19)) + h1) | 0, 5) + 0x32ac3b17) | 0;
  }
  k = at < end ? imul(lastWord(view, at, end), C1) : 0;
  h1 ^= imul((k << 15) | (k >>> 17), C2) ^ length;
  k = at + 4 < end ? imul(lastWord(view, at + 4, end), C2) : 0;
  h2 ^= imul((k << 16) | (k >>> 16), C3) ^ length;
  k = at + 8 < end ? imul(lastWord(view, at + 8, end), C3) : 0;
  h3 ^= imul((k << 17) | (k >>> 15), C4) ^ length;
  k = at + 12 < end ? imul(lastWord(view, at + 12, end), C4) : 0;
  h4 ^= imul((k << 18) | (k >>> 14), C1) ^ length;

  h1 = (h1 + h2 + h3 + h4) | 0;
  h2 = avalanche((h2 + h1) | 0);
  h3 = avalanche((h3 + h1) | 0);
  h4 = avalanche((h4 + h1) | 0);
  h1 = (avalanche(h1) + h2 + h3 + h4) | 0;
  return new Sum(lane(h1), lane((h2 + h1) | 0), lane((h3 + h1) | 0), lane((h4 + h1) | 0));
}
