import type { Storage } from "../../../events/mapping-events.js";
import type { Entry } from "./entries.js";
import { fault, type Word } from "./words.js";

const MAX_DIGITS = 31;
const MAX_BINARY_DIGITS = 18;
const MAX_POSITIONS = 65_535;

/** How an elementary item is stored. `usage` and `sign` include what its groups pass down. */
export function storageOf(entry: Entry): { bytes: number; storage: Storage } {
  const { usage = "display", picture, sign } = entry;
  if (usage === "word" || usage === "doubleword") {
    return { bytes: usage === "word" ? 4 : 8, storage: { kind: "bytes" } };
  }
  if (!picture) {
    throw fault(entry.at, `${entry.name ?? "FILLER"} has no picture and no members; add PIC`);
  }
  const symbols = expand(picture);
  const positions = symbols.replace(/[SVP]/g, "").length;
  if (usage === "national" || /[NG]/.test(symbols)) {
    return { bytes: 2 * (positions + Number(!!sign?.separate)), storage: { kind: "bytes" } };
  }
  const isNumber = /^S?(?:9*(?:V9*)?|V?P+9+|9+P+V?)$/.test(symbols) && positions > 0;
  if (!isNumber && (usage !== "display" || symbols.includes("S") || positions === 0)) {
    throw fault(picture, `${picture.text} is not the picture of a number; write it like S9(7)V99`);
  }
  if (!isNumber || entry.blankWhenZero) {
    return { bytes: positions, storage: { kind: "text", right: entry.justified } };
  }

  const most = usage === "binary" ? MAX_BINARY_DIGITS : MAX_DIGITS;
  if (symbols.replace(/[SV]/g, "").length > most) {
    throw fault(picture, `${picture.text} has more than ${most} digits; shorten it`);
  }
  const number = { scale: scaleOf(symbols), signed: symbols.startsWith("S") };
  if (usage === "binary") {
    const bytes = positions <= 4 ? 2 : positions <= 9 ? 4 : 8;
    return { bytes, storage: { kind: "binary", ...number } };
  }
  const decimal = { digits: positions, ...number };
  if (usage === "packed") {
    return { bytes: Math.floor(positions / 2) + 1, storage: { kind: "packed", ...decimal } };
  }
  const placed = number.signed ? sign : undefined;
  return {
    bytes: positions + Number(!!placed?.separate),
    storage: { kind: "zoned", ...decimal, ...placed },
  };
}

function expand(picture: Word): string {
  const { text } = picture;
  if (!/^(?:CR|DB|[ABEGNPSVXZ90/,.+*$£€-](?:\(0*[1-9]\d{0,8}\))?)+$/.test(text)) {
    throw fault(picture, `${text} is not a picture; write it like X(8) or S9(7)V99`);
  }
  let repeated = 0;
  return text.replace(/(.)\((\d+)\)/g, (_, symbol: string, times: string) => {
    repeated += Number(times);
    if (repeated <= MAX_POSITIONS) return symbol.repeat(Number(times));
    throw fault(picture, `${text} is longer than any segment; shorten it`);
  });
}

/** P stands for a zero that is not stored: after the digits, or between the point and them. */
function scaleOf(symbols: string): number {
  const zerosAfter = /9(P+)/.exec(symbols)?.[1];
  if (zerosAfter) return -zerosAfter.length;
  return /V?P[P9]*|V9*/.exec(symbols)?.[0].replace("V", "").length ?? 0;
}
