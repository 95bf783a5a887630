/** Sizes need the images replayed, so they are asked for apart from the rest of the overview. */
import { toHex } from "../../events/values.js";
import type { Store } from "../../projections/image/store.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { overview, overviewPartitions } from "./overview.js";
import { stateAt } from "./overview-state.js";

export interface Size {
  readonly name: string;
  /** The blocks of all its data sets, indexes included. */
  readonly bytes: number;
  readonly segments: number;
}

/** The size of each store of a database, at the one commit that `hash` names. */
let kept = { hash: "", stores: new Map<string, Size[]>() };

/** For a page of the overview, or of one database's partitions. A row without data sets has none. */
export async function overviewSizes(
  site: Site,
  { db, ...query }: { at?: string; db?: string; name?: string; page?: number },
): Promise<Size[]> {
  const { head, state } = await stateAt(site, query.at);
  const pinned = { ...query, at: `@${head.position}` };
  const { rows } = await (db
    ? overviewPartitions(site, { ...pinned, db })
    : overview(site, pinned));
  const names = rows.map(({ name }) => name);

  if (kept.hash !== toHex(head.hash)) kept = { hash: toHex(head.hash), stores: new Map() };
  const { stores } = kept;
  const databases = (db ? [db] : names).filter(
    (name) => state.catalog.databases[name] && !stores.has(name),
  );
  if (databases.length > 0) {
    await withView(View.at(site, head.position, { databases }), ({ images }) => {
      for (const name of databases)
        stores.set(name, images.has(name) ? images.of(name).stores.map(sizeOf) : []);
    });
  }
  if (db) return (stores.get(db) ?? []).filter(({ name }) => names.includes(name));
  return names.flatMap((name) => {
    const parts = stores.get(name) ?? [];
    const total = (what: "bytes" | "segments") => sum(parts.map((part) => part[what]));
    return parts.length > 0 ? { name, bytes: total("bytes"), segments: total("segments") } : [];
  });
}

const sum = (numbers: readonly number[]) => numbers.reduce((a, b) => a + b, 0);

const sizeOf = ({ name, dataSets, counts }: Store): Size => ({
  name,
  bytes: sum([...dataSets.values()].map(({ blocks, shape }) => blocks * shape.blockSizeBytes)),
  segments: sum(counts),
});
