import { toHex } from "../../../events/values.js";
import type { DataCompare, PcbCompare } from "../../formats/ddlt0/statements.js";
import type { CodePage } from "../../formats/text/code-page.js";
import type { CallResult } from "../feedback.js";
import { padded } from "../padded.js";

export interface Expectation {
  readonly pcb?: Omit<PcbCompare, "key"> & { readonly key?: Uint8Array };
  readonly data?: Omit<DataCompare, "pieces"> & {
    readonly pieces: readonly {
      readonly bytes: Uint8Array;
      readonly variable: boolean;
      readonly length?: number;
    }[];
  };
}

const OK = ["  ", "GA", "GC", "GK"];

const literal = (bytes: Uint8Array) => `X'${toHex(bytes).toUpperCase()}'`;

/** What differs, in words. */
export function comparePcb(
  expected: NonNullable<Expectation["pcb"]>,
  actual: CallResult,
  page: CodePage,
): string[] {
  const { keyFeedback } = actual;
  const key = expected.key && padded(expected.key, keyFeedback.length, page);
  const status =
    expected.status === "OK" && OK.includes(actual.status) ? undefined : expected.status;
  const fields = [
    ["level", actual.level, expected.level],
    ["status", `"${actual.status}"`, status && `"${status}"`],
    ["segment", actual.segment || "blank", expected.segment],
    ["key length", keyFeedback.length, expected.keyBytes],
    ["key", literal(keyFeedback), key && literal(key)],
  ] as const;
  return fields
    .filter(([, found, wanted]) => wanted !== undefined && found !== wanted)
    .map(([name, found, wanted]) => `the ${name} is ${found}, not ${wanted}`);
}

export function compareData(
  { pieces, checksLengthField }: NonNullable<Expectation["data"]>,
  { data }: CallResult,
  page: CodePage,
): string[] {
  if (data.length === 0) return ["no segment was returned"];
  let start = 0;
  for (const { bytes, variable, length } of pieces) {
    const stated = ((data[start] ?? 0) << 8) | (data[start + 1] ?? 0);
    const end = variable ? start + stated : data.length;
    const found = padded(data.subarray(start, end), bytes.length, page);
    if (variable && checksLengthField && stated !== (length ?? bytes.length)) {
      return [`the length field is ${stated}, not ${length ?? bytes.length}`];
    }
    const at = bytes.findIndex((byte, index) => byte !== found[index] && !(variable && index < 2));
    if (at >= 0) {
      const [is, wanted] = [found, bytes].map((each) => literal(each.subarray(at, at + 1)));
      return [`byte ${start + at + 1} of the data is ${is}, not ${wanted}`];
    }
    start = variable ? end : start + bytes.length;
  }
  return [];
}
