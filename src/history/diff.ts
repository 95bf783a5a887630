import { isUpdate } from "../../events/event.js";
import { asPosition, type Position, toHex } from "../../events/values.js";
import { type DatabaseImage, rootKeyOf } from "../../projections/image/database-image.js";
import { type Detour, resuming } from "../home/detour.js";
import type { Site } from "../home/site.js";
import type { View } from "../home/view.js";
import { dependentsOf, readTree } from "./record-tree.js";
import { differingKeys, touchedKeys } from "./root-keys.js";
import { describeChange, fieldReader, type SegmentChange } from "./segment-change.js";
import {
  type Attribution,
  attributionOf,
  contentIn,
  contentViewAt,
  happeningsIn,
  isReplacement,
  type Span,
  type Stamp,
  spanBetween,
  stampOf,
} from "./timeline.js";
import { Trace } from "./trace.js";

export interface DiffOptions {
  readonly from: string;
  /** By default, now. */
  readonly to?: string;
  /** The code page of text fields, in place of the DBD's. */
  readonly encoding?: string;
}

/** A segment that differs between two moments, with the event that last changed it. */
export type Difference = SegmentChange & Attribution;

/** How many segments, and how many root keys, are held in memory at a time. */
const BATCH = { segments: 200_000, keys: 250_000 };

/** A stretch of the log with only updates, or a commit that replaced data sets. */
type Leg = Span | { readonly through: Position; readonly replaced: Stamp };

export async function* diff(
  site: Site,
  db: string,
  options: DiffOptions,
  batch = BATCH,
): AsyncGenerator<Difference> {
  const between = await spanBetween(site, db, options);
  yield* resuming((detour) => differences(site, db, between, batch, detour));
}

async function* differences(
  site: Site,
  db: string,
  { dbd, reading, ...span }: Awaited<ReturnType<typeof spanBetween>>,
  batch: typeof BATCH,
  detour: Detour,
): AsyncGenerator<Difference> {
  const readAfter = fieldReader(dbd, reading);
  const legs = await legsOf(site, db, span);
  const last = legs.at(-1);
  if (!last) return;

  const past = () => new Past(site, db, span.through, detour);
  const [first, middle, final] = [past(), past(), past()];
  const contentAfter = (leg: Leg) => (leg === last ? final : middle).at(leg.through);
  try {
    const before = await first.at(span.after);
    const read = { before: fieldReader(before?.schema.dbd, reading), after: readAfter };
    const replaced = legs.some((leg) => "replaced" in leg);
    const after = replaced ? await contentAfter(last) : undefined;
    const candidates = replaced
      ? differingKeys(before, after)
      : touchedKeys(() => happeningsIn(site, db, span), batch.keys);

    const traces = new Map<string, Trace>();
    const flush = async function* () {
      for (const leg of legs) {
        if ("replaced" in leg) replaceAll(traces, await contentAfter(leg), leg.replaced);
        else await updateAll(traces, site, db, leg);
      }
      for (const trace of traces.values()) {
        for (const pair of trace.differences()) {
          yield { ...describeChange(pair, read), ...attributionOf(pair.stamp) };
        }
      }
      traces.clear();
    };
    let segments = 0;
    for await (const { key, inserts } of candidates) {
      const bytes = Buffer.from(key, "hex");
      const start = readTree(before, bytes);
      traces.set(key, new Trace(dbd, start));
      segments += 1 + dependentsOf(start) + inserts + dependentsOf(readTree(after, bytes));
      if (segments < batch.segments) continue;
      yield* flush();
      segments = 0;
    }
    if (traces.size > 0) yield* flush();
  } finally {
    for (const each of [first, middle, final]) each.close();
  }
}

async function legsOf(site: Site, db: string, span: Span): Promise<Leg[]> {
  const legs: Leg[] = [];
  let updates: { after: Position; through: Position } | undefined;
  for await (const happenings of happeningsIn(site, db, span)) {
    for (const { event, end } of happenings) {
      if (isReplacement(event)) {
        legs.push({ through: end, replaced: stampOf(event) });
        updates = undefined;
      } else if (isUpdate(event) && updates) updates.through = end;
      else if (isUpdate(event)) {
        updates = { after: asPosition(event.position - 1), through: end };
        legs.push(updates);
      }
    }
  }
  return legs;
}

async function updateAll(traces: Map<string, Trace>, site: Site, db: string, span: Span) {
  for await (const happenings of happeningsIn(site, db, span)) {
    for (const { event } of happenings) {
      if (isUpdate(event)) traces.get(toHex(rootKeyOf(event)))?.update(event);
    }
  }
}

function replaceAll(traces: Map<string, Trace>, image: DatabaseImage | undefined, stamp: Stamp) {
  for (const [key, trace] of traces) trace.replace(readTree(image, Buffer.from(key, "hex")), stamp);
}

/** A database at the position last asked for, which each batch is likely to ask for again. */
class Past {
  private view: View | undefined;
  private position: Position | undefined;

  constructor(
    private readonly site: Site,
    private readonly db: string,
    private readonly last: Position,
    private readonly detour: Detour,
  ) {}

  async at(position: Position): Promise<DatabaseImage | undefined> {
    if (this.position !== position) this.close();
    this.view ??= await contentViewAt(this.site, this.db, position, this.last, {
      detour: this.detour,
    });
    this.position = position;
    return contentIn(this.view, this.db);
  }

  close(): void {
    this.view?.close();
    this.view = undefined;
  }
}
