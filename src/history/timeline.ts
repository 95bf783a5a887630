import { isRight } from "fp-ts/lib/Either.js";
import { mayConcern } from "../../events/codec.js";
import type { Dbd } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import { type Envelope, isUpdate, type Recorded, type Update } from "../../events/event.js";
import type { Position } from "../../events/values.js";
import { type DatabaseImage, rootKeyOf } from "../../projections/image/database-image.js";
import { decideStorable, storedDbd } from "../catalog/lookup.js";
import { readingNow } from "../catalog/map.js";
import type { Reading } from "../formats/columns/fields.js";
import { formatIsoTime } from "../formats/ims-time.js";
import type { Detour } from "../home/detour.js";
import { headAtMoment, parseMoment } from "../home/moment.js";
import { isClosing, type Site } from "../home/site.js";
import { snapshotPositions } from "../home/snapshots.js";
import { View, withView } from "../home/view.js";
import { readCommits } from "../log/chain.js";

/** The events after which anything may differ. A takeover replaces data sets, but not content. */
const REPLACING = [
  "LoadCompleted",
  "DatabaseRecovered",
  "PartitionInitialized",
  "DataSetsFormatted",
  "DataSetsDeleted",
] as const;

const RESHAPING: readonly Recorded["type"][] = ["DatabaseDefined", "PartitionUnregistered"];

export type Replacement = Recorded<(typeof REPLACING)[number]>;

export const isReplacement = (event: Recorded): event is Replacement =>
  (REPLACING as readonly string[]).includes(event.type);

/** An event that bears on a database's content, and the end of its commit. */
export interface Happening {
  readonly event: (Update & Envelope) | Replacement | Recorded<"DatabaseDefined">;
  readonly end: Position;
}

/** Who made a change, and when. */
export type Stamp = Envelope;

export interface Attribution {
  readonly position: number;
  readonly time: string;
  readonly actor: string;
  readonly job: string;
}

/** Apart from the event, whose data is a view of a whole commit's bytes. */
export const stampOf = ({ position, time, actor, job }: Envelope): Stamp => ({
  position,
  time,
  actor,
  job,
});

export const attributionOf = (stamp: Stamp): Attribution => ({
  ...stampOf(stamp),
  time: formatIsoTime(stamp.time),
});

export interface Span {
  readonly after: Position;
  readonly through: Position;
}

/**
 * What happened to a database, in batches. Of a commit's replacements, only the last is given.
 * With `rootKeys`, updates to other records may be left out.
 */
export async function* happeningsIn(
  { log }: Site,
  db: string,
  { after, through }: Span,
  rootKeys?: readonly Uint8Array[],
): AsyncGenerator<Happening[]> {
  const wanted = rootKeys && mayConcern(db, rootKeys);
  for await (const commits of readCommits(log, after, through, wanted)) {
    const happenings: Happening[] = [];
    for (const events of commits) {
      const end = (events.at(-1) as Recorded).position;
      let replacement: Replacement | undefined;
      for (const event of events) {
        if (!("db" in event.data) || event.data.db !== db || event.type === "PointerHealed")
          continue;
        if (isUpdate(event) || event.type === "DatabaseDefined") happenings.push({ event, end });
        else if (isReplacement(event)) replacement = event;
      }
      if (replacement) happenings.push({ event: replacement, end });
    }
    yield happenings;
  }
}

/**
 * A view with the content that a database had at a position, or at least the records with `rootKeys`.
 * The snapshot that follows a load may lie a commit or two after it, and starting there saves
 * replaying the load. The log is not read past `last`.
 */
export async function contentViewAt(
  site: Site,
  db: string,
  position: Position,
  last: Position,
  { rootKeys, detour }: { rootKeys?: readonly Uint8Array[]; detour?: Detour } = {},
): Promise<View> {
  const next = snapshotPositions(site).findLast((at) => at >= position && at <= last) ?? position;
  const alters = (event: Recorded) => {
    if (!("db" in event.data) || event.data.db !== db) return false;
    if (!isUpdate(event)) {
      return isReplacement(event) || isClosing(event) || RESHAPING.includes(event.type);
    }
    return rootKeys?.some((key) => Buffer.compare(key, rootKeyOf(event)) === 0) ?? true;
  };
  const wanted = rootKeys && mayConcern(db, rootKeys);
  for await (const commits of readCommits(site.log, position, next, wanted)) {
    for (const events of commits) {
      if (events.some(alters)) return View.at(site, position, { databases: [db], detour });
    }
  }
  return View.at(site, next, { databases: [db], detour });
}

/** The span between two moments, and the DBD at its end. Without `from`, from the beginning. */
export async function spanBetween(
  site: Site,
  db: string,
  { from = "@0", to, encoding }: { from?: string; to?: string; encoding?: string },
): Promise<Span & { dbd: Dbd; reading: Reading }> {
  const { position: after } = await headAtMoment(site, from);
  const { position: through } = await headAtMoment(site, to);
  if (after > through || (to !== undefined && (await statedLater(site, from, to)))) {
    throw refusal("BAD_SPAN", `${from} is later than ${to}; swap them`);
  }
  const dbd = await withView(View.at(site, through, { databases: [] }), ({ state }) =>
    storedDbd(state, db),
  );
  return { after, through, dbd, reading: await readingNow(site, db, encoding) };
}

/** Two moments in the wrong order are a mistake even where no commit ends between them. */
async function statedLater(site: Site, from: string, to: string): Promise<boolean> {
  const [a, b] = [await parseMoment(site, from), await parseMoment(site, to)];
  if ("time" in a) return "time" in b && a.time > b.time;
  return "position" in b && a.position > b.position;
}

/** Undefined at a moment when the database could hold no data, as before it was defined. */
export function contentIn({ state, images }: View, db: string): DatabaseImage | undefined {
  const dbd = state.catalog.databases[db];
  return dbd && isRight(decideStorable(dbd)) ? images.of(db) : undefined;
}
