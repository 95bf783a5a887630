import { isRight } from "fp-ts/lib/Either.js";
import { partitionsOf } from "../../projections/recon/queries.js";
import { decideStorable } from "../catalog/lookup.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";

export interface ListedDatabase {
  readonly name: string;
  readonly access: string;
  readonly partitions: readonly string[];
}

/** The databases that can hold data now, in the order of their definition. */
export async function listDatabases(site: Site): Promise<ListedDatabase[]> {
  const { position } = await site.log.head();
  return withView(View.at(site, position, { databases: [] }), ({ state }) =>
    Object.values(state.catalog.databases)
      .filter((dbd) => isRight(decideStorable(dbd)))
      .map(({ name, access }) => ({
        name,
        access,
        partitions: partitionsOf(state.recon, name).map((partition) => partition.name),
      })),
  );
}
