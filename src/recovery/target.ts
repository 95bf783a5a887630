import { decodeEvents, inCommit } from "../../events/codec.js";
import { refusal } from "../../events/errors.js";
import type { Micros, Position } from "../../events/values.js";
import { evolve, type State } from "../../projections/state.js";
import { closeLog, openLog } from "../dbrc/logging.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { Draft } from "../home/draft.js";
import { parseMoment } from "../home/moment.js";
import type { Site } from "../home/site.js";
import { commitAfter, headOf, timeAfter, verifiedHeadAt } from "../log/chain.js";
import type { Head } from "../log/event-log.js";
import type { Target } from "./plan.js";

/** A target as RECON sees it, with the position at which the log shows the same moment. */
export interface Aim extends Target {
  readonly position: Position;
}

export async function aimAt(
  site: Site,
  head: Head,
  { to, pitr = false }: { to?: string; pitr?: boolean },
): Promise<Aim> {
  if (to === undefined) {
    if (pitr) throw refusal("USAGE", "a point-in-time recovery needs a moment; give --to");
    return { pitr, position: head.position };
  }
  const bound = await parseMoment(site, to);
  if ("position" in bound) {
    const { position, time } = await verifiedHeadAt(site.log, bound);
    return { pitr, position, time };
  }
  if (bound.time > Math.max(site.clock.now(), head.time)) {
    const cause = `${formatIsoTime(bound.time)} has not come yet (a time without a zone is UTC)`;
    throw refusal("TARGET_IN_FUTURE", `${cause}; leave out --to for a full recovery`);
  }
  return aimAtTime(site, bound.time, pitr);
}

/**
 * A commit happens whole, but its events are microseconds apart. A time among them shows the
 * database before the commit; but once it is past a REORG or RECOV record, it moves to the commit's end.
 */
export async function aimAtTime(site: Site, time: Micros, pitr: boolean): Promise<Aim> {
  const before = await verifiedHeadAt(site.log, { time });
  const next = await commitAfter(site.log, before.position);
  const passed =
    next && next.time <= time ? decodeEvents(next.events, next).slice(0, time - next.time + 1) : [];
  const begun = passed.some(({ type }) => type === "ReorgNotified" || type === "RecoveryRecorded");
  if (!next || !begun) return { pitr, position: before.position, time };
  const end = headOf(next);
  return { pitr, position: end.position, time: end.time };
}

/** The state that a recovery starts from: it first stops the home's own updates, as /DBR would. */
export function withLogClosed({ clock }: Site, state: State, head: Head): State {
  if (!openLog(state.recon)) return state;
  const closed = { ...state, recon: structuredClone(state.recon) };
  const draft = new Draft("", head.position, timeAfter(head, clock.now()));
  const first = { ...draft.next, actor: "", job: "" };
  closeLog(draft, closed.recon);
  for (const [index, event] of draft.events.entries())
    evolve(closed, inCommit(event, first, index));
  return closed;
}
