import { refusal } from "../../../events/errors.js";
import type { Storage } from "../../../events/mapping-events.js";
import { fromHex, toHex } from "../../../events/values.js";
import type { CodePage } from "../text/code-page.js";

/** How a value is laid out in bytes, whether a DBD or a copybook says so. */
export type Representation =
  | Exclude<Storage, { kind: "text" }>
  | { readonly kind: "text"; readonly page: CodePage; readonly right?: boolean };

type Of<Kind> = Extract<Representation, { kind: Kind }>;
type Numeric = Of<"packed" | "zoned" | "binary">;

const EBCDIC_PLUS = "4e";
const EBCDIC_MINUS = "60";

export const markedHex = (bytes: Uint8Array): string => `X'${toHex(bytes).toUpperCase()}'`;

/** Text that fits the field is always shorter than this form, so the two cannot be confused. */
export const fromMarkedHex = (value: string, bytes: number): Uint8Array | undefined =>
  value.length === 2 * bytes + 3 && /^X'.*'$/i.test(value)
    ? fromHex(value.slice(2, -1))
    : undefined;

/** Bytes that are not a valid value come back as `X'..'`, so that nothing is lost or guessed. */
export const decodeValue = (bytes: Uint8Array, as: Representation): string =>
  validValue(bytes, as) ?? markedHex(bytes);

export function validValue(bytes: Uint8Array, as: Representation): string | undefined {
  switch (as.kind) {
    case "text":
      return readText(bytes, as);
    case "packed": {
      const [, digits, sign] = /^(\d+)([a-f])$/.exec(toHex(bytes)) ?? [];
      return digits && readDecimal(digits, isMinus(sign), as);
    }
    case "zoned":
      return readZoned(toHex(bytes), as);
    case "binary": {
      const unsigned = BigInt(`0x0${toHex(bytes)}`);
      return spell(as.signed ? BigInt.asIntN(8 * bytes.length, unsigned) : unsigned, as.scale);
    }
    case "bytes":
      return toHex(bytes);
  }
}

function readText(bytes: Uint8Array, { page, right }: Of<"text">): string | undefined {
  const decoded = page.decode(bytes);
  if (/[\p{Cc}\ufffd]/u.test(decoded)) return undefined;
  return unpadded(decoded, right);
}

function unpadded(text: string, right = false): string {
  if (right) return text.replace(/^ +/, "");
  // Not trimEnd, which would take no-break spaces too.
  let end = text.length;
  while (text[end - 1] === " ") end--;
  return text.slice(0, end);
}

const isMinus = (sign: string | undefined) => sign === "b" || sign === "d" || sign === EBCDIC_MINUS;

function readZoned(hex: string, as: Of<"zoned">): string | undefined {
  const embedded = as.leading ? /^([a-f])\d(?:f\d)*$/ : /^(?:f\d)*([a-f])\d$/;
  const separate = as.leading ? /^(4e|60)(?:f\d)+$/ : /^(?:f\d)+(4e|60)$/;
  const sign = (as.separate ? separate : embedded).exec(hex)?.[1];
  if (!sign) return undefined;
  const zones = !as.separate ? hex : as.leading ? hex.slice(2) : hex.slice(0, -2);
  return readDecimal(zones.replace(/[a-f]/g, ""), isMinus(sign), as);
}

/** What the field could not be given as a number is not shown as one. */
function readDecimal(digits: string, negative: boolean, as: Of<"packed" | "zoned">) {
  const significant = digits.replace(/^0+/, "");
  if (significant.length > as.digits || (negative && !as.signed)) return undefined;
  return scaled(significant, negative, as.scale);
}

const spell = (value: bigint, scale: number): string =>
  scaled(value === 0n ? "" : String(value < 0n ? -value : value), value < 0n, scale);

function scaled(significant: string, negative: boolean, scale: number): string {
  if (scale < 0) return scaled(significant && significant + "0".repeat(-scale), negative, 0);
  const padded = significant.padStart(scale + 1, "0");
  const number = scale === 0 ? padded : `${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
  return negative && significant ? `-${number}` : number;
}

/** Exactly `bytes` bytes. A value that does not fit is refused, never cut or rounded. */
export function encodeValue(value: string, bytes: number, as: Representation): Uint8Array {
  const raw = fromMarkedHex(value, bytes);
  if (raw) return raw;
  if (as.kind === "text") return writeText(value, bytes, as);
  if (as.kind === "bytes" || /^X'/i.test(value)) {
    const plain = fromHex(value);
    if (plain?.length === bytes) return plain;
    throw badValue(value, `is not ${bytes} bytes in hex; give ${2 * bytes} hex digits`);
  }
  return Buffer.from(writeNumber(unitsOf(value, bytes, as), bytes, as), "hex");
}

/** What a field holds when it is given nothing: blanks, or zero. */
export const emptyValue = (bytes: number, as: Representation): Uint8Array =>
  as.kind === "bytes"
    ? new Uint8Array(bytes)
    : encodeValue(as.kind === "text" ? "" : "0", bytes, as);

/** The same number under the other plus sign, where there are two: C and F. */
export function otherPlus(value: string, bytes: number, as: Representation): Uint8Array[] {
  const hasTwo = as.kind === "packed" || (as.kind === "zoned" && !as.separate);
  if (!hasTwo || fromMarkedHex(value, bytes) || unitsOf(value, bytes, as) < 0n) return [];
  return [encodeValue(value, bytes, { ...as, signed: !as.signed })];
}

function writeText(value: string, bytes: number, { page, right }: Of<"text">): Uint8Array {
  // macOS writes an accent as a character of its own, which no one-byte page has.
  const composed = page.name === "UTF-8" ? value : value.normalize();
  const encoded = page.encode(unpadded(composed, right));
  if (encoded.length > bytes) {
    throw badValue(value, `takes ${encoded.length} bytes and the field has ${bytes}; shorten it`);
  }
  const padded = new Uint8Array(bytes).fill(page.ebcdic ? 0x40 : 0x20);
  padded.set(encoded, right ? bytes - encoded.length : 0);
  return padded;
}

/** The value as a whole number of the field's smallest steps. */
function unitsOf(value: string, bytes: number, as: Numeric): bigint {
  const [, sign, whole = "", fraction = ""] = /^([+-]?)(\d*)(?:\.(\d*))?$/.exec(value.trim()) ?? [];
  if (!whole && !fraction) {
    throw badValue(value, "is not a number; write it like -1234.50, without commas or an exponent");
  }
  const digits = whole + fraction.padEnd(as.scale, "0");
  const kept = Math.max(0, whole.length + as.scale);
  if (/[1-9]/.test(digits.slice(kept))) {
    const step = spell(1n, as.scale);
    throw badValue(value, `is finer than the field, which counts in steps of ${step}; round it`);
  }
  const units = BigInt(digits.slice(0, kept)) * (sign === "-" ? -1n : 1n);
  const [least, most] = rangeOf(bytes, as);
  if (units >= least && units <= most) return units;
  const range = `${spell(least, as.scale)} to ${spell(most, as.scale)}`;
  throw badValue(value, `does not fit; give a number from ${range}`);
}

/** Programs compiled with TRUNC(BIN) fill a binary item beyond its picture, so bytes set its limit. */
function rangeOf(bytes: number, as: Numeric): [bigint, bigint] {
  if (as.kind === "binary") {
    const limit = 1n << BigInt(8 * bytes - Number(as.signed));
    return [as.signed ? -limit : 0n, limit - 1n];
  }
  const most = 10n ** BigInt(as.digits) - 1n;
  return [as.signed ? -most : 0n, most];
}

function writeNumber(units: bigint, bytes: number, as: Numeric): string {
  if (as.kind === "binary") {
    return BigInt.asUintN(8 * bytes, units)
      .toString(16)
      .padStart(2 * bytes, "0");
  }
  const digits = String(units < 0n ? -units : units);
  const sign = !as.signed ? "f" : units < 0n ? "d" : "c";
  if (as.kind === "packed") return (digits + sign).padStart(2 * bytes, "0");
  const zones = digits.padStart(as.separate ? bytes - 1 : bytes, "0").replace(/\d/g, "f$&");
  if (!as.separate) return zones.replace(as.leading ? /^f/ : /f(?=\d$)/, sign);
  const character = units < 0n ? EBCDIC_MINUS : EBCDIC_PLUS;
  return as.leading ? character + zones : zones + character;
}

export const quoted = (value: string): string =>
  JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value);

const badValue = (value: string, cause: string) =>
  refusal("BAD_VALUE", `${quoted(value)} ${cause}`);
