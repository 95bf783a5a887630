/** The second step of loading logical children: inserts what the load programs set aside. */
import { z } from "zod";
import type { Pcb } from "../../../events/definitions.js";
import { ReconlogError, refusal } from "../../../events/errors.js";
import { event } from "../../../events/event.js";
import { toHex } from "../../../events/values.js";
import { familyOf, lineageOf, relationshipsOf } from "../../../projections/catalog/relations.js";
import type { State } from "../../../projections/state.js";
import { storedDbd } from "../../catalog/lookup.js";
import { unitsOf } from "../../dbrc/units.js";
import { pathTo } from "../../dli/feedback.js";
import { withAccess } from "../../dli/hierarchy/access.js";
import type { Access, Hierarchy, Occurrence, Place } from "../../dli/hierarchy/hierarchy.js";
import { after, sameKey } from "../../dli/trail.js";
import type { Card } from "../../formats/text/cards.js";
import { decided } from "../../home/decision.js";
import type { Writer } from "../../home/writer.js";

export interface DeferredResult {
  readonly job: string;
  readonly position: number;
  readonly inserted: number;
  /** Logical children that their physical pair had made already. */
  readonly paired: number;
  /** The DD names of the data sets that now need an image copy. */
  readonly copyNeeded: readonly string[];
}

const bytes = z
  .string()
  .regex(/^([\da-f]{2})*$/i)
  .transform((text) => Buffer.from(text, "hex"));

const LINE = z.strictObject({
  db: z.string(),
  segment: z.string(),
  data: bytes,
  parents: z.array(z.strictObject({ key: bytes, rank: z.int().nonnegative() })).optional(),
});

type Line = z.output<typeof LINE>;

const badFile = (cause: string) =>
  refusal("BAD_WORK_FILE", `${cause}; give the DFSURWF1 files of the latest loads, unchanged`);

function parse(text: string): Line {
  try {
    return LINE.parse(JSON.parse(text));
  } catch {
    throw badFile("this line is not a deferred segment");
  }
}

function atLine<T>({ file, line }: Card, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ReconlogError ? error.at(`${file}:${line}`) : error;
  }
}

class Inserter {
  inserted = 0;
  paired = 0;
  /** The segment of the line before, and those above it. */
  private path: readonly (Place & { readonly segment: string })[] = [];
  /** The physically paired segments that a line has accounted for. */
  private readonly claimed = new Set<string>();

  constructor(
    private readonly state: State,
    private readonly pcb: Pcb,
    private readonly tree: Hierarchy,
  ) {}

  add({ db, segment, data, parents }: Line): void {
    const names = lineageOf(storedDbd(this.state, db), segment).map(({ name }) => name);
    if (names.length < 2) throw badFile(`${db} has no dependent segment ${segment}`);
    const above = parents?.map((place, at) => ({ ...place, segment: names[at] })) ?? this.path;
    let parent: Occurrence | undefined;
    let kind = this.tree.root;
    for (const [at, name] of names.slice(1).entries()) {
      const place = above[at];
      const found = place?.segment === kind.name && this.tree.seek(parent, kind, place);
      const child = kind.children.find((each) => each.name === name);
      if (!found || !child || !sameKey(found, place) || found.rank !== place.rank) {
        throw badFile(`the ${kind.name} above this ${segment} is not in ${db}`);
      }
      [parent, kind] = [found, child];
    }

    const steps = pathTo(parent).map(({ kind, key, rank }) => ({ segment: kind.name, key, rank }));
    const nameOf = (place: Place) =>
      [segment, ...[...steps, place].map(({ key, rank }) => `${toHex(key)}.${rank}`)].join();
    const isPaired = this.isPhysicallyPaired(segment);
    let place: Place = { key: kind.keyIn(data), rank: 0 };
    let made: Occurrence | undefined;
    // Twins with one key keep the order of the load, whatever their insert rule.
    for (let twin = this.tree.seek(parent, kind, place); twin && sameKey(twin, place) && !made; ) {
      if (isPaired && data.equals(twin.data) && !this.claimed.has(nameOf(twin))) made = twin;
      place = after(twin);
      twin = this.tree.seek(parent, kind, place);
    }
    const { key, rank } =
      made ?? this.tree.insert(parent, kind, data, kind.unique ? undefined : place.rank);
    this[made ? "paired" : "inserted"]++;
    if (isPaired) this.claimed.add(nameOf({ key, rank }));
    this.path = [...steps, { segment, key: Buffer.from(key), rank }];
  }

  private isPhysicallyPaired(segment: string): boolean {
    const { dbd: db = "" } = this.pcb;
    return relationshipsOf(this.state.catalog, db).some(
      ({ child, pair }) => child.db === db && child.segment === segment && pair && !pair.source,
    );
  }
}

function dataSetsToCopy(state: State, databases: readonly string[]) {
  return [...new Set(databases.flatMap((db) => familyOf(state.catalog, db)))]
    .flatMap((db) => decided(unitsOf(state, storedDbd(state, db))))
    .filter(({ records }) => records.every(({ recoverable }) => recoverable))
    .flatMap(({ dataSets }) => dataSets.map(({ record: { db, ddn } }) => ({ db, ddn })));
}

/** One unit of work, so that a line which is refused leaves all the others out too. */
export async function insertDeferred(
  writer: Writer,
  cards: readonly Card[],
  endUpdates: (job: string) => Promise<number>,
): Promise<DeferredResult> {
  const { state } = writer;
  const lines = cards.filter(({ text }) => text.trim());
  const named = lines.map((card) => atLine(card, () => storedDbd(state, parse(card.text).db).name));
  const databases = [...new Set(named)];
  const pcbs = databases.map((dbd): Pcb => ({ type: "DB", dbd, segments: [] }));
  const dataSets = dataSetsToCopy(state, databases);
  const job = writer.newJob("dli");

  const insertAll = (access: Access) =>
    pcbs.map((pcb) => {
      const inserter = new Inserter(state, pcb, access.hierarchy(pcb));
      for (const card of lines.filter((_, at) => named[at] === pcb.dbd))
        atLine(card, () => inserter.add(parse(card.text)));
      return inserter;
    });
  const inserters = await withAccess(writer, job, pcbs, insertAll);
  if (writer.state.jobs[job]) await endUpdates(job);
  const flags = dataSets.map((dataSet) => event("ImageCopyNeededSet", dataSet));
  const { position } = await writer.append(job, flags);
  const sum = (count: "inserted" | "paired") => inserters.reduce((n, each) => n + each[count], 0);
  const copyNeeded = dataSets.map(({ ddn }) => ddn);
  return { job, position, inserted: sum("inserted"), paired: sum("paired"), copyNeeded };
}
