import { damage, ReconlogError } from "../../events/errors.js";
import type { SpaceStatistics } from "../../events/layout.js";
import { asPosition, type Position } from "../../events/values.js";
import { BufferPool } from "../../projections/image/blocks/buffer-pool.js";
import {
  describeFinding,
  type Inspection,
  inspect,
  sumStatistics,
} from "../../projections/image/check/inspect.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { dataSetDigest, imageDigest } from "../../projections/image/digest/image.js";
import { ZERO } from "../../projections/image/digest/sum.js";
import type { OnProgress } from "../home/progress.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { Apply } from "../reorg/apply.js";
import { reload, SOURCE_POOL_BYTES, shadowSchema } from "../reorg/reload.js";
import { replayTakeover } from "../reorg/replay-takeover.js";
import { digestUnder, shadowsOf } from "../reorg/shadows.js";
import { type Captured, countCaptured } from "./captured.js";
import { eventOf, type OnlineDossier, type Takeover } from "./dossier.js";

/** What doing a reorganization again gave. A part is absent if a fault kept it from being had. */
export interface Derived {
  /** Updates are captured after `base` and through `end`, the last commit before takeover. */
  readonly base: Position;
  readonly end: Position;
  readonly faults: string[];
  reloaded?: {
    readonly before: SpaceStatistics;
    readonly after: SpaceStatistics;
    readonly digest: string;
    readonly imageDigest: string;
    /** The SHA-256 of each data set, by store and letter. */
    readonly hashes: ReadonlyMap<string, string>;
  };
  captured?: Captured;
  /** Just before takeover, each read from its own blocks. */
  shadowDigest?: string;
  originalDigest?: string;
}

/** These say that the audit cannot read the home, and nothing about the reorganization. */
const NOT_A_FINDING = /^(IO_ERROR|LOG_|ROUTINE_UNTRUSTED)/;

/** Replays an earlier takeover whatever digest it recorded. Its own audit reports that. */
export const lenient = (site: Site): Site => ({
  ...site,
  derive: (view, event) =>
    event.type === "TakeoverCommitted" ? replayTakeover(view, event) : site.derive(view, event),
});

export async function spanOf(site: Site, job: OnlineDossier, takeover: Takeover) {
  const base = eventOf(job, "CaptureStarted")?.position ?? takeover.data.base;
  const { position: end } = await site.log.headAt({ position: asPosition(takeover.position - 1) });
  return { base, end };
}

/** Builds the shadow again from the base, and takes the original up to the moment of takeover. */
export async function rederive(
  site: Site,
  job: OnlineDossier,
  takeover: Takeover,
  span: Pick<Derived, "base" | "end">,
  onProgress?: OnProgress,
): Promise<Derived> {
  const derived: Derived = { ...span, faults: [] };
  const options = { databases: [job.db], poolBytes: SOURCE_POOL_BYTES };
  await attempt(derived, "the database cannot be had as capture found it", [], () =>
    withView(View.at(lenient(site), derived.base, options), (view) => {
      derived.faults.length = 0;
      return deriveIn(view, job, takeover, derived, onProgress);
    }),
  );
  return derived;
}

async function deriveIn(
  view: View,
  job: OnlineDossier,
  { data: { db, layouts, sources } }: Takeover,
  derived: Derived,
  onProgress?: OnProgress,
): Promise<void> {
  const { log, poolBytes } = view.site;
  const original = view.images.of(db);
  const before = sumStatistics(
    inspectAll(original.counterparts(layouts, sources)).map((i) => i.statistics),
  );
  const pool = new BufferPool(view.storage, poolBytes);
  const plan = eventOf(job, "ReorganizationStarted")?.data;
  const schema = shadowSchema(
    original,
    plan && shadowsOf(plan).find((each) => each.db === db)?.dbd,
  );
  const { shadow, statistics: after } = reload(original, layouts, pool, {
    onProgress,
    schema,
    sources,
  });
  const sides = { original, shadow, sources };
  try {
    derived.reloaded = { before, after, digest: shadow.digest, ...hashesOf(shadow) };
    const recorded = eventOf(job, "TakeoverStarted")?.data.captured;
    derived.captured = await countCaptured(log, derived, sides, recorded);
    // A damaged snapshot is no fault of the history: the view starts again from an earlier one.
    const retried = ["DATA_SET_DAMAGED"];
    await attempt(derived, "the shadow cannot be built again", retried, async () => {
      await Apply.from(log, derived.base, sides, (a) => a.through(derived.end));
      derived.shadowDigest = digestOfBlocks(shadow);
    });
    await attempt(derived, "the original cannot be replayed up to takeover", retried, async () => {
      await view.replayTo(derived.end);
      const replaced = view.images.of(db).counterparts(layouts, sources);
      derived.originalDigest = digestUnder(schema, replaced, digestOfBlocks(replaced));
    });
  } finally {
    shadow.close();
  }
}

async function attempt(
  { faults }: Derived,
  otherwise: string,
  passedOn: readonly string[],
  work: () => Promise<void>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof ReconlogError)) throw error;
    if (NOT_A_FINDING.test(error.code) || passedOn.includes(error.code)) throw error;
    faults.push(`${otherwise}: ${error.message}`);
  }
}

function inspectAll({ stores }: DatabaseImage): Inspection[] {
  return stores.map((store) => {
    const inspection = inspect(store);
    const [fault] = inspection.findings;
    if (fault) throw damage(fault.code, describeFinding(fault));
    return inspection;
  });
}

const digestOfBlocks = (image: DatabaseImage): string =>
  String(inspectAll(image).reduce((sum, { digest }) => sum.plus(digest), ZERO));

function hashesOf({ stores }: DatabaseImage) {
  const hashed = stores.flatMap(({ name, dataSets }) =>
    [...dataSets].map(([letter, dataSet]) => {
      return { name: `${name} ${letter}`, dataSet, sha256: dataSetDigest(dataSet) };
    }),
  );
  return {
    hashes: new Map(hashed.map(({ name, sha256 }) => [name, sha256])),
    imageDigest: imageDigest(
      stores,
      new Map(hashed.map((each) => [each.dataSet.shape.name, each.sha256])),
    ),
  };
}
