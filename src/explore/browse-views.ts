/** Keeps the last few moments open, since a person asks many questions about each. */
import { type Position, toHex } from "../../events/values.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { readingNow } from "../catalog/map.js";
import { type FieldsOf, fieldsOf } from "../formats/columns/fields.js";
import { contentIn } from "../history/timeline.js";
import { headAtMoment } from "../home/moment.js";
import type { Site } from "../home/site.js";
import { View } from "../home/view.js";

/** Both sides of a reorganization. Each view has a buffer pool. */
const MOST_HELD = 2;
/** An open view stops the writer from removing its layers. */
const IDLE_MS = 30_000;

const held = new Map<string, { readonly view: View; readonly idle: NodeJS.Timeout }>();
let turns: Promise<unknown> = Promise.resolve();

export interface DatabaseAt {
  readonly db: string;
  readonly at?: string | undefined;
}

/**
 * Runs `work` on a database at a moment; the image is undefined where it could hold no data then.
 * `work` must not wait for anything, since the next question may close the view.
 */
export function withHeldImage<T>(
  site: Site,
  { db, at }: DatabaseAt,
  work: (image: DatabaseImage | undefined, position: Position) => T,
): Promise<T> {
  const turn = turns.then(async () => {
    const { position, hash } = await headAtMoment(site, at);
    const id = `${site.paths.dataSets} ${db} ${toHex(hash)}`;
    const known = held.get(id);
    const first = known?.view ?? (await View.at(site, position, { databases: [db] }));
    for (let view = first; ; view = await view.again()) {
      const idle = held.get(id)?.idle.refresh() ?? setTimeout(release, IDLE_MS, id).unref();
      held.delete(id);
      held.set(id, { view, idle });
      for (const oldest of [...held.keys()].slice(0, -MOST_HELD)) release(oldest);
      const defined = Object.hasOwn(view.state.catalog.databases, db);
      try {
        return work(defined ? contentIn(view, db) : undefined, position);
      } catch (error) {
        if (!view.metDamage) throw error;
        release(id);
      }
    }
  });
  turns = turn.catch(() => {});
  return turn;
}

/** The same, with the means to decode its segments. */
export async function withHeldFields<T>(
  site: Site,
  subject: DatabaseAt,
  work: (image: DatabaseImage, fields: FieldsOf) => T,
): Promise<T | null> {
  const reading = await readingNow(site, subject.db);
  return withHeldImage(site, subject, (image) =>
    image ? work(image, fieldsOf(image.schema.dbd, reading)) : null,
  );
}

function release(id: string): void {
  const entry = held.get(id);
  held.delete(id);
  clearTimeout(entry?.idle);
  entry?.view.close();
}
