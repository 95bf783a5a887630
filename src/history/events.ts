import { toPlainJson } from "../../events/codec.js";
import { primaryIndexOf } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import type { Recorded } from "../../events/event.js";
import { asPosition } from "../../events/values.js";
import { isEventType, UPCASTERS } from "../../events/versions.js";
import { partitionsOf } from "../../projections/recon/queries.js";
import type { State } from "../../projections/state.js";
import { findDbd } from "../catalog/lookup.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { nearest } from "../formats/text/nearest.js";
import { decided } from "../home/decision.js";
import { type Bound, parseMoment } from "../home/moment.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { requireWholeLog } from "../home/witness.js";
import { ChainReader, ORIGIN, verifiedHeadAt } from "../log/chain.js";

export interface EventQuery {
  /** Events after this moment. */
  readonly from?: string;
  /** Events up to this moment. */
  readonly to?: string;
  /** Events about this database, its partitions or its primary index. */
  readonly db?: string;
  readonly type?: string;
  /** Waits for further events until this is aborted. */
  readonly follow?: AbortSignal;
}

export interface LoggedEvent {
  readonly position: number;
  readonly time: string;
  readonly type: string;
  readonly actor: string;
  readonly job: string;
  /** Plain JSON, with bytes in hex. */
  readonly data: Readonly<Record<string, unknown>>;
}

const isAfter = (event: Recorded, bound: Bound) =>
  "position" in bound ? event.position > bound.position : event.time > bound.time;

export async function* queryEvents(site: Site, query: EventQuery): AsyncGenerator<LoggedEvent> {
  const { log } = site;
  const from = query.from === undefined ? ORIGIN : await parseMoment(site, query.from);
  const to = query.to === undefined ? undefined : await parseMoment(site, query.to);
  const type = query.type === undefined ? undefined : knownType(query.type);
  const names = query.db === undefined ? undefined : await namesOf(site, query.db.toUpperCase());

  const reader = new ChainReader(await verifiedHeadAt(log, from));
  const start = reader.head.position;
  if (query.follow) await requireWholeLog(site);
  const commits = query.follow
    ? log.subscribe(start, query.follow)
    : log.read(start, asPosition((await log.head()).position));
  for await (const batch of commits) {
    for (const commit of batch) {
      for (const event of reader.eventsOf(commit)) {
        if (to && isAfter(event, to)) return;
        if (!isAfter(event, from) || (type && event.type !== type)) continue;
        if (names && !("db" in event.data && names.has(event.data.db))) continue;
        const data = toPlainJson(event.data) as LoggedEvent["data"];
        yield { ...event, time: formatIsoTime(event.time), data };
      }
    }
  }
  // Last, so that what is left of a log can still be listed.
  if (!query.follow) await requireWholeLog(site);
}

export function knownType(name: string): string {
  if (isEventType(name)) return name;
  const types = Object.keys(UPCASTERS);
  const anyCase = types.find((type) => type.toLowerCase() === name.toLowerCase());
  if (anyCase) return anyCase;
  const similar = nearest(name, types);
  const remedy = similar ? `did you mean ${similar}?` : `the types are ${types.join(", ")}`;
  throw refusal("UNKNOWN_EVENT_TYPE", `there is no event type ${name}; ${remedy}`);
}

async function namesOf(site: Site, db: string): Promise<Set<string>> {
  const { position } = await site.log.head();
  return withView(View.at(site, position, { databases: [] }), ({ state }) => {
    if (!state.recon.databases[db]) decided(findDbd(state, db));
    return namesUnder(state, db);
  });
}

/** A database's own name, its primary index's and its partitions'. */
export function namesUnder({ catalog, recon }: State, db: string): Set<string> {
  const dbd = catalog.databases[db];
  const index = dbd && primaryIndexOf(dbd)?.dbd;
  return new Set([db, index ?? db, ...partitionsOf(recon, db).map(({ name }) => name)]);
}
