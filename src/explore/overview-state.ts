import type { State } from "../../projections/state.js";
import { headAtMoment } from "../home/moment.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { sameHash } from "../log/chain.js";
import type { Head } from "../log/event-log.js";

let last: { readonly head: Head; readonly state: State } | undefined;

/** The projections at a moment, without images. The last is kept, since a view asks about it many times. */
export async function stateAt(site: Site, at?: string): Promise<{ head: Head; state: State }> {
  const head = await headAtMoment(site, at);
  if (last && sameHash(last.head.hash, head.hash)) return last;
  const state = await withView(
    View.at(site, head.position, { databases: [] }),
    (view) => view.state,
  );
  last = { head, state };
  return last;
}

export interface Page<T> {
  readonly rows: readonly T[];
  readonly total: number;
  /** From 1. A page that is past the end, as it may be at an earlier moment, becomes the last. */
  readonly page: number;
  readonly pages: number;
}

export const PAGE_ROWS = 50;

export function pageOf<T, R>(all: readonly T[], wanted: number, toRow: (each: T) => R): Page<R> {
  const pages = Math.max(1, Math.ceil(all.length / PAGE_ROWS));
  const page = Math.min(Math.max(1, wanted), pages);
  const rows = all.slice((page - 1) * PAGE_ROWS, page * PAGE_ROWS).map((each) => toRow(each));
  return { rows, total: all.length, page, pages };
}

/** Every database that has a DBD or a DB record, other than partitions, by name. */
export const databaseNames = ({ catalog, recon }: State): string[] =>
  [...new Set([...Object.keys(catalog.databases), ...Object.keys(recon.databases)])]
    .filter((name) => !recon.databases[name]?.partition)
    .sort();
