import { refusal } from "../../events/errors.js";
import { asMicros, asPosition, type Micros, type Position } from "../../events/values.js";
import { formatIsoTime, parseImsTime, parseIsoTime } from "../formats/ims-time.js";
import { nearest } from "../formats/text/nearest.js";
import { verifiedHeadAt } from "../log/chain.js";
import type { Head } from "../log/event-log.js";
import type { Site } from "./site.js";
import { View, withView } from "./view.js";
import { requireUncutLog } from "./witness.js";

/** A moment: just after the event at a position, or after every event up to a time. */
export type Bound = { readonly position: Position } | { readonly time: Micros };

const FORMS = "@123, an ISO 8601 time, an IMS time stamp, before:JOB or after:JOB";

export async function parseMoment(site: Site, text: string): Promise<Bound> {
  const trimmed = text.trim();
  const end = await site.log.head();
  const position = /^@(\d+)$/.exec(trimmed)?.[1];
  if (position) {
    if (Number(position) <= end.position) return { position: asPosition(Number(position)) };
    await requireUncutLog(site, end.position);
    throw refusal("UNKNOWN_MOMENT", `there is no ${trimmed}: the log ends at @${end.position}`);
  }
  const [, side, job] = /^(before|after):(.+)$/i.exec(trimmed) ?? [];
  if (side && job) return aroundJob(site, end, side.toLowerCase(), job.toLowerCase());
  const time = parseIsoTime(trimmed) ?? parseImsTime(trimmed);
  // A few bare digits would pass for an IMS date, but are far more likely a position.
  const bareNumber = /^\d{1,11}$/.test(trimmed);
  if (time !== undefined && !bareNumber) return { time: asMicros(time) };
  const remedy = bareNumber
    ? `write @${trimmed} for a position, or at least 12 digits for an IMS time stamp`
    : /^[a-z]+-\d+$/i.test(trimmed)
      ? `for a job, write before:${trimmed} or after:${trimmed}`
      : `use ${FORMS}`;
  throw refusal("UNKNOWN_MOMENT", `"${text}" is not a moment; ${remedy}`);
}

/** The last commit that was complete at a moment, or the end of the log if none is named. */
export async function headAtMoment(site: Site, text: string | undefined): Promise<Head> {
  if (text === undefined) return site.log.head();
  const bound = await parseMoment(site, text);
  const latest = Math.max(site.clock.now(), (await site.log.head()).time);
  if ("time" in bound && bound.time > latest) {
    throw refusal(
      "UNKNOWN_MOMENT",
      `${formatIsoTime(bound.time)} has not come yet; a time without a zone is read as UTC`,
    );
  }
  return verifiedHeadAt(site.log, bound);
}

function aroundJob(site: Site, end: Head, side: string, id: string): Promise<Bound> {
  return withView(View.at(site, end.position, { databases: [] }), ({ state: { jobs } }) => {
    const job = Object.hasOwn(jobs, id) ? jobs[id] : undefined;
    if (job) return { position: side === "before" ? asPosition(job.first - 1) : job.last };
    const similar = nearest(id, Object.keys(jobs));
    const remedy = similar ? `did you mean ${similar}?` : '"reconlog log" shows the jobs';
    throw refusal("UNKNOWN_MOMENT", `there is no job ${id}; ${remedy}`);
  });
}
