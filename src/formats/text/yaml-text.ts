import { memberText, withoutSequence } from "./cards.js";
import { pageOfBrackets } from "./sniff.js";
import { decodeText } from "./text.js";

/** YAML has no columns, so whatever is no part of it goes before it is parsed. */
export function decodeYaml(bytes: Uint8Array, file: string): string {
  const text = decodeText(bytes, file, pageOfBrackets(bytes));
  // A file of one line is not cut into cards, even if it is as long as several.
  return withoutSequence(text.trimEnd().includes("\n") ? memberText(text, file) : text);
}
