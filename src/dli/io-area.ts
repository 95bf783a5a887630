import type { CodePage } from "../formats/text/code-page.js";
import { padded } from "./padded.js";
import type { Sensitive } from "./sensitivity.js";
import { reject } from "./status.js";

/** Cuts an I/O area into the segments of a path, as the program sees them. */
export function splitArea(
  area: Uint8Array,
  segments: readonly Sensitive[],
  page: CodePage,
): Uint8Array[] {
  let rest = area;
  return segments.map(({ kind, view }) => {
    const whole = padded(rest, view?.bytes ?? kind.maxBytes, page);
    const length = view?.bytes ?? kind.lengthIn(whole);
    if (!view && kind.variable && (length < 2 || length > kind.maxBytes)) reject("V1");
    rest = rest.subarray(length);
    // A copy, since the update is logged later and the program may reuse its area before then.
    return Buffer.from(whole.subarray(0, length));
  });
}

/** The segments that an ISRT's I/O area holds, as they are stored. */
export const insertedData = (area: Uint8Array, segments: readonly Sensitive[], page: CodePage) =>
  splitArea(area, segments, page).map(
    (part, index) => segments[index]?.view?.inserted(part) ?? part,
  );
