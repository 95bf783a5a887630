import { isRight } from "fp-ts/lib/Either.js";
import { primaryIndexOf } from "../../events/definitions.js";
import type { Catalog } from "../../projections/catalog/catalog.js";
import { decideStorable } from "../catalog/lookup.js";

/**
 * What clears a finding on `name`, which is `db` or a partition of it. A primary index is copied and
 * recovered with its database. Where the data is not here, the work can only be told to DBRC.
 */
export function remediesFor({ databases }: Catalog, db: string, name: string) {
  const dbd =
    Object.values(databases).find((each) => primaryIndexOf(each)?.dbd === db) ?? databases[db];
  if (dbd && isRight(decideStorable(dbd))) {
    return {
      copy: `take an image copy of ${dbd.name}`,
      recover: `recover ${dbd.name}`,
      initialize: `load ${dbd.name}`,
    };
  }
  return {
    copy: `take an image copy of ${db}, and record it with NOTIFY.IC`,
    recover: `recover ${db}, and record that with NOTIFY.RECOV`,
    initialize: `initialize it, and record that with CHANGE.DB DBD(${name}) NOPINIT`,
  };
}
