import { type Envelope, isUpdate, type Update } from "../../events/event.js";
import { toHex } from "../../events/values.js";
import { type DatabaseImage, rootKeyOf } from "../../projections/image/database-image.js";
import { fieldsOf } from "../formats/columns/fields.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { dependentsOf, readTree } from "./record-tree.js";
import { rootsWithKey } from "./root-keys.js";
import {
  describeChange,
  type FieldReader,
  fieldReader,
  type SegmentChange,
} from "./segment-change.js";
import {
  type Attribution,
  attributionOf,
  contentIn,
  contentViewAt,
  happeningsIn,
  type Replacement,
  spanBetween,
  stampOf,
} from "./timeline.js";
import { Trace } from "./trace.js";
import { keysMeant } from "./typed-key.js";

export interface HistoryOptions {
  /** What happened after this moment. By default, from the beginning. */
  readonly from?: string;
  /** By default, up to now. */
  readonly to?: string;
  /** The code page of the key and of text fields, in place of the DBD's. */
  readonly encoding?: string;
}

interface SegmentEntry extends Omit<SegmentChange, "change"> {
  readonly change: "inserted" | "replaced" | "deleted";
  /** On a delete: how many segments went with it. */
  readonly dependents?: number;
}

interface RecordEntry {
  readonly change: "loaded" | "reloaded" | "recovered" | "initialized";
  /** The root key, in hex. */
  readonly key: string;
  /** How many segments the record had afterwards. */
  readonly segments: number;
  readonly differences: readonly SegmentChange[];
}

export type HistoryEntry = Attribution & (SegmentEntry | RecordEntry);

export async function* recordHistory(
  site: Site,
  db: string,
  key: string | Uint8Array,
  options: HistoryOptions,
): AsyncGenerator<HistoryEntry> {
  const { dbd, reading, ...span } = await spanBetween(site, db, options);
  const root = fieldsOf(dbd, reading)(dbd.segments[0]?.name ?? "");
  const traces = new Map<string, Trace>();
  let read = await withView(View.at(site, span.after, { databases: [db] }), (view) => {
    for (const meant of keysMeant(root, key)) {
      traces.set(meant, new Trace(dbd, readTree(contentIn(view, db), Buffer.from(meant, "hex"))));
    }
    return fieldReader(view.state.catalog.databases[db], reading);
  });

  const rootKeys = [...traces.keys()].map((meant) => Buffer.from(meant, "hex"));
  for await (const happenings of happeningsIn(site, db, span, rootKeys)) {
    for (const { event, end } of happenings) {
      if (isUpdate(event)) {
        const trace = traces.get(toHex(rootKeyOf(event)));
        const entry = trace && followUpdate(trace, event, read);
        if (entry) yield { ...attributionOf(event), ...entry };
      } else if (event.type === "DatabaseDefined") {
        read = fieldReader(event.data.dbd, reading);
      } else {
        const entries = await withView(
          contentViewAt(site, db, end, span.through, { rootKeys }),
          (view) => {
            // Damaged blocks make this start again, so they must be met before any trace moves on.
            if (rootKeys.length > 1) for (const key of rootKeys) readTree(contentIn(view, db), key);
            return [...traces].flatMap(([key, trace]) =>
              followReplacement(trace, key, event, contentIn(view, db), read),
            );
          },
        );
        for (const entry of entries) yield { ...attributionOf(event), ...entry };
      }
    }
  }
}

function followUpdate(
  trace: Trace,
  update: Update & Envelope,
  read: FieldReader,
): SegmentEntry | undefined {
  const sides = trace.update(update);
  if (!sides) return undefined;
  const { before, after } = sides;
  const path = update.data.path.map((step) => ({ ...step, key: toHex(step.key) }));
  const described = describeChange({ before, after, path }, { before: read, after: read });
  return {
    ...described,
    change: described.change === "changed" ? "replaced" : described.change,
    ...(before && !after && { dependents: dependentsOf(before) }),
  };
}

/** No entry if the record was there neither before nor after, or lies in another partition. */
function followReplacement(
  trace: Trace,
  key: string,
  event: Replacement,
  image: DatabaseImage | undefined,
  read: FieldReader,
): RecordEntry[] {
  const rootKey = Buffer.from(key, "hex");
  const existed = dependentsOf(trace.now) > 0;
  const differences = trace
    .replace(readTree(image, rootKey), stampOf(event))
    .map((pair) => describeChange(pair, { before: read, after: read }));
  const segments = dependentsOf(trace.now);
  const partition = rootsWithKey(image, rootKey)?.store.layout.partition?.name;
  const { type, data } = event;
  const layouts = "layouts" in data ? data.layouts : "layout" in data ? [data.layout] : [];
  const reached = layouts.some((layout) => layout.partition?.name === partition);
  if (differences.length === 0 && !(existed && reached)) return [];
  const loaded = existed ? "reloaded" : "loaded";
  const change =
    type === "LoadCompleted" ? loaded : type === "DatabaseRecovered" ? "recovered" : "initialized";
  return [{ change, key, segments, differences }];
}
