import type { State } from "../../projections/state.js";
import { formatIsoTime } from "../formats/ims-time.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { Assets } from "./assets.js";
import type { Unavailable } from "./plan.js";
import { withLogicalGroups } from "./relatives.js";
import { type Span, validSpans } from "./spans.js";
import { subjectsOf } from "./subjects.js";
import { FOREVER } from "./timeline.js";

export interface PointsResult {
  /** Oldest first. Both ends are valid targets; `to` is null where the span reaches the present. */
  readonly spans: readonly { readonly from: string; readonly to: string | null }[];
}

export const spansOf = (
  state: State,
  names: readonly string[],
  pitr: boolean,
  unavailable: Unavailable,
): Span[] =>
  validSpans(
    { recon: state.recon, target: { pitr }, unavailable },
    subjectsOf(state, withLogicalGroups(state, names)),
  );

/** The times to which all of the databases can be recovered with the copies and logs that are left. */
export async function recoveryPoints(
  site: Site,
  names: readonly string[],
  pitr: boolean,
): Promise<PointsResult> {
  const { position } = await site.log.head();
  return withView(View.at(site, position, { databases: [] }), ({ state }) => {
    const spans = spansOf(state, names, pitr, new Assets(site).unavailable).map(({ from, to }) => ({
      from: formatIsoTime(from),
      to: to === FOREVER ? null : formatIsoTime(to),
    }));
    return { spans };
  });
}
