import { ReconlogError, refusal } from "../../events/errors.js";
import { fromHex, toHex } from "../../events/values.js";
import { markedHex } from "../formats/columns/conversions.js";
import { keysFor } from "../formats/columns/encode.js";
import type { Fields } from "../formats/columns/fields.js";

/**
 * The root keys that a person means, in hex. Exactly two hex digits for each byte of the key are
 * hex, whatever else they could be.
 */
export function keysMeant(root: Fields, typed: string | Uint8Array): string[] {
  const { field = "", bytes = 0 } = root.segment.key ?? {};
  const text = typeof typed === "string" ? typed : markedHex(typed);
  const literal = /^X'(.*)'$/i.exec(text)?.[1];
  const raw = fromHex(literal ?? text);
  if (raw?.length === bytes) return [toHex(raw)];
  try {
    if (literal === undefined) return keysFor(root, text).map(toHex);
  } catch (error) {
    if (!(error instanceof ReconlogError)) throw error;
  }
  throw refusal(
    "BAD_KEY",
    `${text} is not a value of ${root.keys[0]?.name ?? field}, the key of ${root.segment.name}; ` +
      `give one that fits its ${bytes} bytes, or ${2 * bytes} hex digits`,
  );
}
