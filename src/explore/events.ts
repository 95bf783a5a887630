/** Pages of the log, in either direction, with a bound on the work of one request. */
import { refusal } from "../../events/errors.js";
import type { Recorded } from "../../events/event.js";
import { asPosition } from "../../events/values.js";
import { UPCASTERS } from "../../events/versions.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { knownType, namesUnder } from "../history/events.js";
import type { Site } from "../home/site.js";
import { headOf, readCommits } from "../log/chain.js";
import { fieldsOf } from "./event-fields.js";
import { EventIndex, type Facets, facetsOf, stretchOf } from "./event-index.js";
import { summaryOf } from "./event-summary.js";
import { databaseNames, PAGE_ROWS, stateAt } from "./overview-state.js";

export interface EventPageQuery extends Partial<Facets> {
  /** Without a cursor, the page ends here. */
  readonly at?: string;
  /** The newest events below this position. */
  readonly before?: number;
  /** The oldest events above this position, which may lie after the moment. */
  readonly after?: number;
}

export interface EventRow extends Facets {
  readonly position: number;
  readonly time: string;
  /** The first moment at which the event has happened. */
  readonly commitEnd: number;
  readonly summary: string;
}

export interface EventPage {
  /** Newest first. */
  readonly rows: readonly EventRow[];
  /** The rows are all the events that match between these positions. */
  readonly searched: { readonly from: number; readonly through: number };
  /** The work ran out before the page was full. Asked again, it goes further. */
  readonly unfinished: boolean;
  /** The `before` and `after` of the pages on either side, where there may be one. */
  readonly older?: number;
  readonly newer?: number;
  readonly moment: number;
}

export interface Budget {
  readonly events: number;
  readonly bytes: number;
}

const BUDGET: Budget = { events: 30_000, bytes: 32 * 2 ** 20 };
const MOST_JOBS = 500;

export async function eventPage(
  site: Site,
  query: EventPageQuery,
  budget = BUDGET,
): Promise<EventPage> {
  const { before, after } = query;
  if (before !== undefined && after !== undefined)
    throw refusal("USAGE", "a page lies before one position or after one; give only one of them");
  const { head: moment, state } = await stateAt(site, query.at);
  const end = await site.log.head();
  const type = query.type && knownType(query.type);
  const names = query.db && namesUnder(state, query.db.toUpperCase());
  const wanted = (each: Facets) =>
    (!type || each.type === type) &&
    (!names || names.has(each.db ?? "")) &&
    (!query.job || each.job === query.job.toLowerCase()) &&
    (!query.actor || each.actor === query.actor);

  const forward = after !== undefined;
  const low = Math.min(after ?? 0, end.position) + 1;
  const high = forward ? end.position : Math.min((before ?? moment.position + 1) - 1, end.position);
  const index = await EventIndex.of(site, end);
  const found: EventRow[] = [];
  const spent = { events: 0, bytes: 0 };
  // Starting where the first commit ends means that even one stretch takes the search further.
  let stretch = stretchOf(await endOfCommit(site, forward ? low : high));
  const remains = () => low <= high && (forward ? stretch <= stretchOf(high) : stretch >= 0);

  // One row more than a page shows whether there is a further page.
  for (; remains() && found.length <= PAGE_ROWS; stretch += forward ? 1 : -1) {
    if (!index.mayHold(stretch, wanted)) continue;
    if (spent.events >= budget.events || spent.bytes >= budget.bytes) break;
    let matches: { event: Recorded; commitEnd: number }[] = [];
    const room = PAGE_ROWS + 1 - found.length;
    const bytes = await index.read(site, stretch, (events) => {
      const commitEnd = events.at(-1)?.position ?? 0;
      spent.events += events.length;
      for (const event of events) {
        if (event.position >= low && event.position <= high && wanted(facetsOf(event)))
          matches.push({ event, commitEnd });
      }
      matches = forward ? matches.slice(0, room) : matches.slice(-room);
    });
    spent.bytes += bytes;
    found.push(...(forward ? matches : matches.reverse()).map(rowOf));
  }

  const full = found.length > PAGE_ROWS;
  const unfinished = !full && remains();
  const rows = found.slice(0, PAGE_ROWS);
  const reached = full
    ? rows.at(-1)?.position
    : unfinished
      ? await index.edge(site, stretch, forward)
      : undefined;
  const searched = forward
    ? { from: low, through: Math.max(reached ?? high, low - 1) }
    : { from: Math.min(reached ?? low, high + 1), through: high };
  return {
    rows: forward ? rows.reverse() : rows,
    searched,
    unfinished,
    older: searched.from > 1 ? searched.from : undefined,
    newer: searched.through < end.position ? searched.through : undefined,
    moment: moment.position,
  };
}

const rowOf = ({ event, commitEnd }: { event: Recorded; commitEnd: number }): EventRow => ({
  position: event.position,
  time: formatIsoTime(event.time),
  ...facetsOf(event),
  commitEnd,
  summary: summaryOf(event),
});

/** The last position of the commit that holds `position`. */
async function endOfCommit({ log }: Site, position: number): Promise<number> {
  const ended = await log.headAt({ position: asPosition(position) });
  if (ended.position >= position) return position;
  for await (const [next] of log.read(ended.position, (await log.head()).position))
    if (next) return headOf(next).position;
  return position;
}

export async function eventData(site: Site, { position }: { position: number }) {
  const [after, through] = [position - 1, await endOfCommit(site, position)];
  for await (const commits of readCommits(site.log, asPosition(after), asPosition(through))) {
    const event = [...commits].flat().find((each) => each.position === position);
    if (!event) continue;
    const { type, time, job, actor } = event;
    const { fields, fieldsLeftOut } = fieldsOf(event.data);
    return { envelope: { type, time: formatIsoTime(time), job, actor }, fields, fieldsLeftOut };
  }
  const end = await site.log.head();
  throw refusal("UNKNOWN_MOMENT", `there is no @${position}: the log ends at @${end.position}`);
}

/** What the filters suggest. The jobs are the newest at the moment. */
export async function eventChoices(site: Site, { at }: { at?: string }) {
  const { state } = await stateAt(site, at);
  return {
    databases: databaseNames(state),
    types: Object.keys(UPCASTERS).sort(),
    jobs: Object.keys(state.jobs).slice(-MOST_JOBS).reverse(),
  };
}
