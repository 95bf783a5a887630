import { refusal } from "../../events/errors.js";
import { type Event, event } from "../../events/event.js";
import type { State } from "../../projections/state.js";
import { Fields, type Reading, segmentNamed } from "../formats/columns/fields.js";
import { type Copybook, layoutOf } from "../formats/copybook/copybook.js";
import { decided } from "../home/decision.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { findDbd } from "./lookup.js";

export interface MappedField {
  readonly name: string;
  /** From 1, with every table full. */
  readonly start: number;
  readonly bytes: number;
  readonly type: "text" | "zoned" | "packed" | "binary" | "bytes";
  readonly scale?: number;
  readonly signed?: boolean;
}

export interface Mapping {
  readonly fields: readonly MappedField[];
  readonly warnings: readonly string[];
}

/** A copybook that is in force already adds nothing. */
export function planMap(
  state: State,
  db: string,
  name: string,
  copybook: Copybook,
): Mapping & { events: Event[] } {
  const dbd = decided(findDbd(state, db));
  const segment = segmentNamed(dbd, name);
  if (segment.source) {
    throw refusal("SEGMENT_HOLDS_NO_DATA", `${name} holds no data of its own; map its SOURCE`);
  }
  const { layout, warnings } = layoutOf(copybook, segment);
  const known = state.maps[db]?.[name]?.some(
    (old) => JSON.stringify(old) === JSON.stringify(layout),
  );
  const { mapped } = new Fields(dbd, segment, { maps: { [name]: [layout] } });
  return {
    events: known
      ? []
      : [event("SegmentMapped", { db, segment: name, source: copybook.source, layout })],
    warnings,
    fields: mapped.map(({ name, offset, bytes, as }) => ({
      name,
      start: offset + 1,
      bytes,
      type: as.kind,
      ...("scale" in as && { scale: as.scale, signed: as.signed }),
    })),
  };
}

export function planUnmap(state: State, db: string, segment: string): Event[] {
  const dbd = decided(findDbd(state, db));
  if (state.maps[db]?.[segment]?.length) {
    return [event("SegmentMapped", { db, segment, source: "", layout: null })];
  }
  segmentNamed(dbd, segment);
  throw refusal("NOT_MAPPED", `${segment} has no copybook, so there is nothing to remove`);
}

/** People map after they load, so every moment is read with the copybooks of the present. */
export async function readingNow(site: Site, db: string, encoding?: string): Promise<Reading> {
  const { position } = await site.log.head();
  return withView(View.at(site, position, { databases: [] }), ({ state }) => ({
    maps: state.maps[db],
    encoding,
  }));
}
