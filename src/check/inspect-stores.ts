import { ReconlogError } from "../../events/errors.js";
import type { Position } from "../../events/values.js";
import type { CheckFinding } from "../../projections/image/check/findings.js";
import { checkStore, type Inspection } from "../../projections/image/check/inspect.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { dataSetDigest } from "../../projections/image/digest/image.js";
import type { Store } from "../../projections/image/store.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";

/** Both of these cross a thread boundary, so they are plain data. */
export interface InspectionOrder {
  readonly db: string;
  readonly position: Position;
  readonly stores: readonly string[];
}

export interface StoreReport extends Pick<Inspection, "findings" | "counts" | "statistics"> {
  readonly name: string;
  readonly digest: string;
  /** The SHA-256 of each data set by its name, or why one cannot be read. */
  readonly bytes: { readonly digests: [string, string][] } | { readonly fault: CheckFinding };
}

function bytesOf({ dataSets, schema }: Store): StoreReport["bytes"] {
  try {
    return {
      digests: [...dataSets.values()].map((each) => [each.shape.name, dataSetDigest(each)]),
    };
  } catch (error) {
    if (!(error instanceof ReconlogError && error.exitCode === 12)) throw error;
    return { fault: { code: error.code, dataSet: schema.dbd.name, message: error.message } };
  }
}

export function inspectStores(
  image: DatabaseImage,
  names: readonly string[],
  starting?: (done: number) => void,
): StoreReport[] {
  return names.map((name, done) => {
    starting?.(done);
    const store = image.named(name) as Store;
    const { findings, counts, statistics, digest } = checkStore(store);
    return { name, findings, counts, statistics, digest: `${digest}`, bytes: bytesOf(store) };
  });
}

export const inspectAt = (site: Site, { db, position, stores }: InspectionOrder) =>
  withView(View.at(site, position, { databases: [db], asStored: true }), ({ images }) =>
    inspectStores(images.of(db), stores),
  );
