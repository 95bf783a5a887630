import { asPosition } from "../../events/values.js";
import { formatImsTime, formatIsoTime } from "../formats/ims-time.js";
import { headAtMoment, parseMoment } from "../home/moment.js";
import type { Site } from "../home/site.js";
import type { EventLog, Head } from "../log/event-log.js";

export interface ResolvedMoment {
  /** The end of the last commit that was complete at the moment. */
  readonly position: number;
  /** The time that was named, or else that of the position. None before the first event. */
  readonly micros?: number;
  readonly time?: string;
  readonly imsTime?: string;
  /** The ends of the commits on either side. */
  readonly previous?: number;
  readonly next?: number;
  /** Where the log ends. */
  readonly end: number;
}

/** The end of the commit that follows. Found by halving, since a commit may be too large to read. */
async function endAfter(log: EventLog, { position }: Head, end: Head): Promise<number> {
  let [low, high] = [position as number, end.position as number];
  while (high - low > 1) {
    const middle = asPosition(Math.floor((low + high) / 2));
    if ((await log.headAt({ position: middle })).position > position) high = middle;
    else low = middle;
  }
  return high;
}

export async function resolveMoment(site: Site, { at }: { at?: string }): Promise<ResolvedMoment> {
  const { log } = site;
  const head = await headAtMoment(site, at);
  const [end, named] = [await log.head(), at === undefined ? head : await parseMoment(site, at)];
  const micros = "time" in named ? named.time : head.time;
  const before =
    head.position > 0 && (await log.headAt({ position: asPosition(head.position - 1) }));
  return {
    position: head.position,
    ...(micros > 0 && { micros, time: formatIsoTime(micros), imsTime: formatImsTime(micros) }),
    ...(before && { previous: before.position }),
    ...(head.position < end.position && { next: await endAfter(log, head, end) }),
    end: end.position,
  };
}
