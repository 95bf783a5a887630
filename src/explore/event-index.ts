/** Which kinds of event each stretch of the log holds, learnt as it is read, so that a filter can skip it. */
import type { Recorded } from "../../events/event.js";
import { asPosition, type Position } from "../../events/values.js";
import type { Site } from "../home/site.js";
import { ChainReader, sameHash } from "../log/chain.js";
import type { Head } from "../log/event-log.js";

/** All that a filter looks at. */
export interface Facets {
  readonly type: string;
  readonly db?: string;
  readonly job: string;
  readonly actor: string;
}

/** A stretch is the commits that end within so many positions. */
const STRETCH_POSITIONS = 256;
const MOST_FACETS = 500_000;

export const stretchOf = (position: number): number => Math.ceil(position / STRETCH_POSITIONS) - 1;

export const facetsOf = ({ type, data, job, actor }: Recorded): Facets => ({
  type,
  db: "db" in data ? data.db : undefined,
  job,
  actor,
});

let kept: EventIndex | undefined;

export class EventIndex {
  private readonly stretches = new Map<number, { through: Position; facets: readonly Facets[] }>();
  private facets = 0;

  private constructor(private head: Head) {}

  /** The index of a log that ends at `head`. The last one serves if that log continues its chain. */
  static async of({ log }: Site, head: Head): Promise<EventIndex> {
    const index = kept;
    if (
      index &&
      sameHash((await log.headAt({ position: index.head.position })).hash, index.head.hash)
    ) {
      if (head.position > index.head.position) index.head = head;
      return index;
    }
    kept = new EventIndex(head);
    return kept;
  }

  mayHold(stretch: number, wanted: (facets: Facets) => boolean): boolean {
    const known = this.stretches.get(stretch);
    // The last stretch may have grown since it was read.
    return known?.through !== this.endOf(stretch) || known.facets.some(wanted);
  }

  /** The last position that a search has covered when it stops short of a stretch. */
  async edge({ log }: Site, stretch: number, forward: boolean): Promise<number> {
    const position = asPosition((forward ? stretch : stretch + 1) * STRETCH_POSITIONS);
    return (await log.headAt({ position })).position + (forward ? 0 : 1);
  }

  /** Gives each of a stretch's commits, verified, and returns how many bytes they took. */
  async read({ log }: Site, stretch: number, each: (events: Recorded[]) => void): Promise<number> {
    const after = asPosition(stretch * STRETCH_POSITIONS);
    const through = this.endOf(stretch);
    const reader = new ChainReader(await log.headAt({ position: after }));
    const seen = new Map<string, Facets>();
    let bytes = 0;
    for await (const batch of log.read(after, through)) {
      for (const commit of batch) {
        const events = reader.eventsOf(commit);
        for (const facets of events.map(facetsOf))
          seen.set(`${facets.type} ${facets.db} ${facets.job} ${facets.actor}`, facets);
        bytes += commit.events.length;
        each(events);
      }
    }
    if (this.facets < MOST_FACETS) {
      this.facets += seen.size - (this.stretches.get(stretch)?.facets.length ?? 0);
      this.stretches.set(stretch, { through, facets: [...seen.values()] });
    }
    return bytes;
  }

  private endOf(stretch: number): Position {
    return asPosition(Math.min((stretch + 1) * STRETCH_POSITIONS, this.head.position));
  }
}
