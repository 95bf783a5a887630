/** High keys and exit strings, between what a user writes and what RECON holds. */
import type { Dbd } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { toHex } from "../../../events/values.js";
import { type Card, placeOn } from "../../formats/text/cards.js";
import { codePage, isCodePage } from "../../formats/text/code-page.js";
import { refusalAt } from "../../formats/text/place.js";

const HEX = /^X'((?:[\da-f]{2})+)'$/i;

const pageOf = ({ encoding }: Dbd) =>
  codePage(encoding && isCodePage(encoding) ? encoding : undefined);

const isBadHex = (key: string) => /^X'/i.test(key) && !HEX.test(key);
const badHex = (key: string) => `${key} is not hex; write pairs of digits, as in X'F0F1'`;

/** The keys of a file that has one on each line, from column 1. */
export const keysIn = (cards: readonly Card[]): string[] =>
  cards.flatMap((card) => {
    const key = card.text.trimEnd();
    if (isBadHex(key)) throw refusalAt(placeOn(card, 1), "BAD_HIGH_KEY", badHex(key));
    return key || [];
  });

/** The hex of a key that is written as text, as `C'text'` or as `X'hex'`. */
export function hexOf(dbd: Dbd, key: string): string {
  if (isBadHex(key)) throw refusal("BAD_HIGH_KEY", badHex(key));
  const digits = HEX.exec(key)?.[1]?.toLowerCase();
  return digits ?? toHex(pageOf(dbd).encode(/^C'(.+)'$/.exec(key)?.[1] ?? key));
}

export const textOf = (dbd: Dbd, hex: string): string =>
  pageOf(dbd).decode(Buffer.from(hex, "hex"));

/** As a DBRC command takes it: plain where it is letters and digits, and otherwise in hex. */
export function written(dbd: Dbd, hex: string): string {
  const text = textOf(dbd, hex);
  const isPlain = /^[A-Z0-9]+$/.test(text) && hexOf(dbd, text) === hex;
  return isPlain ? text : `X'${/^f+$/.test(hex) ? "FF" : hex.toUpperCase()}'`;
}
