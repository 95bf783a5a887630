import { type Dbd, isPartitioned } from "../../events/definitions.js";
import { ReconlogError, refusal } from "../../events/errors.js";
import { event } from "../../events/event.js";
import { ILDS_LETTER, type Layout } from "../../events/layout.js";
import { familyOf, indexesOf, indexNamed } from "../../projections/catalog/relations.js";
import { DatabaseImage } from "../../projections/image/database-image.js";
import { storedDbd } from "../catalog/lookup.js";
import { type CopyResult, listCopies } from "../copy/image-copy.js";
import type { SegmentSource } from "../formats/segments/source.js";
import type { OnProgress } from "../home/progress.js";
import type { Writer } from "../home/writer.js";
import { resolvePointers } from "../relations/resolve.js";
import { buildIndex } from "./build-index.js";
import { ilkCollisions } from "./ilk-collisions.js";
import { type Loading, loadTogether } from "./loading.js";
import { namedPartitions, type PartitionChoice, partFor } from "./part.js";
import { Partitioning } from "./partitioning.js";
import { loadIndex } from "./reload-index.js";

export interface LoadRequest extends PartitionChoice {
  readonly db: string;
  /** What the input is called, for the log. */
  readonly input: string;
  read(dbd: Dbd): Promise<SegmentSource>;
  readonly copy: boolean;
  readonly deferIlds?: boolean;
  /** Adjusts each layout before it is built and logged. */
  readonly shape?: (layout: Layout) => Layout;
  /** Stands between the input and the loader. */
  readonly arrange?: (source: SegmentSource, into: Loading) => Promise<SegmentSource>;
  /** Sees the new data sets before anything is logged, and may still refuse them. */
  readonly review?: (built: DatabaseImage) => void;
  readonly onProgress?: OnProgress;
}

export interface LoadResult extends CopyResult {
  /** The partitions that got new data sets, unless all did. */
  readonly partitions?: readonly string[];
  /** The DD name of each ILDS that RECON now wants rebuilt. */
  readonly deferredIlds?: readonly string[];
  readonly segments: Readonly<Record<string, number>>;
  /** The entries of each secondary index that was built. */
  readonly indexes: Readonly<Record<string, number>>;
  /** Logical children that are without their logical parent, until its database is loaded too. */
  readonly warnings: readonly string[];
}

const entriesOf = (loadings: readonly Loading[]) =>
  Object.fromEntries(loadings.map(({ db, counts }) => [db, Object.values(counts)[0] ?? 0]));

/** Replaces a database or some partitions, builds its secondary indexes, and resolves logical pointers. */
export async function load(writer: Writer, request: LoadRequest): Promise<LoadResult> {
  const { db, onProgress } = request;
  const dbd = storedDbd(writer.state, db);
  if (dbd.indexed) return loadIndex(writer, dbd, request);
  const job = writer.newJob("load");
  const family = familyOf(writer.state.catalog, db);
  const { position, copies, loadings, part, warnings } = await writer.exclusively(family, job, () =>
    replace(writer, job, dbd, request),
  );
  const resolved = await resolvePointers(writer, job, [db], { indexes: false, onProgress });
  const stores = request.deferIlds && isPartitioned(dbd) ? (loadings[0]?.image.stores ?? []) : [];
  const deferred = stores.map(({ name }) => ({ db: name, ddn: name + ILDS_LETTER }));
  const flags = deferred.map((dataSet) => event("RecoveryNeededSet", dataSet));
  const flagged = flags.length > 0 ? await writer.append(job, flags) : undefined;
  return {
    job,
    position: flagged?.position ?? resolved.position ?? position,
    ...(flagged && { deferredIlds: deferred.map(({ ddn }) => ddn) }),
    ...(part && { partitions: part.stores }),
    segments: loadings[0]?.counts ?? {},
    indexes: entriesOf(loadings.slice(1)),
    copies: listCopies(copies),
    warnings: [...warnings, ...resolved.warnings],
  };
}

async function replace(writer: Writer, job: string, dbd: Dbd, request: LoadRequest) {
  const { db, input, onProgress } = request;
  const { state, view } = writer;
  const named = namedPartitions(state, dbd, request);
  const indexes = indexesOf(state.catalog, db);
  const databases = [db, ...indexes.map((index) => index.db)];
  const warnings: string[] = [];
  // The header of a HALDB's input may say which partitions it is for.
  const early = isPartitioned(dbd) ? await request.read(dbd) : undefined;
  try {
    const old = view.images.of(db);
    const scope = early?.scope;
    const part = (named || scope) && partFor(new Partitioning(state, old), named, scope, input);
    const options = { ...request, part };
    const loaded = await loadTogether(writer, job, databases, options, async ([first, ...rest]) => {
      const primary = first as Loading;
      const source = early ?? (await request.read(dbd));
      const arranged = (await request.arrange?.(source, primary)) ?? source;
      const ilks = await fill(primary, arranged, onProgress);
      request.review?.(primary.image);
      const kept = old.stores.filter(({ name }) => part && !part.stores.includes(name));
      const image = part
        ? new DatabaseImage(old.schema, [...kept, ...primary.image.stores])
        : primary.image;
      if (ilks && part) warnings.push(...ilkCollisions(image, primary.scratch()));
      for (const [at, index] of indexes.entries())
        buildIndex(index, image, rest[at] as Loading, onProgress);
    });
    return { ...loaded, part, warnings };
  } catch (error) {
    const isClash = error instanceof ReconlogError && error.code === "DUPLICATE_INDEX_KEY";
    if (!isClash || !warnings[0]) throw error;
    throw refusal(error.code, `${error.message}. A /SX field is an ILK, and ${warnings[0]}`);
  } finally {
    await early?.close?.();
  }
}

/** Tells whether segments brought their ILKs. */
async function fill(loading: Loading, source: SegmentSource, onProgress: OnProgress | undefined) {
  const { schema } = loading.image;
  const takesIlks = isPartitioned(schema.dbd);
  let [done, ilks] = [0, false];
  for await (const batch of source.batches) {
    for (const { segment, data, place, ilk, apart } of batch) {
      try {
        loading.add(schema.named(segment), data, undefined, takesIlks ? ilk : undefined, apart);
      } catch (error) {
        throw error instanceof ReconlogError ? error.at(source.where(place)) : error;
      }
    }
    done += batch.length;
    ilks ||= batch[0]?.ilk !== undefined;
    onProgress?.({ phase: "Load", done, unit: "segments" });
  }
  onProgress?.({ phase: "Pointer check" });
  loading.finish();
  return ilks;
}

export interface IndexResult extends CopyResult {
  readonly indexes: LoadResult["indexes"];
}

/** Builds one secondary index again from its database, or all of a database's. */
export async function rebuildIndexes(
  writer: Writer,
  db: string,
  options: { copy?: boolean; onProgress?: OnProgress; job?: string } = {},
): Promise<IndexResult> {
  const { state, view } = writer;
  const { onProgress, copy = true } = options;
  const target = storedDbd(state, db).indexed ?? db;
  const own = indexNamed(state.catalog, db);
  const indexes = own ? [own] : indexesOf(state.catalog, db);
  if (indexes.length === 0) {
    const remedy = "an XDFLD and the index's own DBD make one";
    throw refusal("NO_INDEXES", `${db} has no secondary index; ${remedy}`);
  }
  const databases = indexes.map((index) => index.db);
  const job = options.job ?? writer.newJob("index");
  const { position, copies, loadings } = await writer.exclusively([target, ...databases], job, () =>
    loadTogether(writer, job, databases, { input: target, copy, onProgress }, async (built) => {
      for (const [at, index] of indexes.entries()) {
        buildIndex(index, view.images.of(target), built[at] as Loading, onProgress);
      }
    }),
  );
  return { job, position, indexes: entriesOf(loadings), copies: listCopies(copies) };
}

/** After a job that has left indexes outdated. One that cannot be built yet is a warning. */
export async function rebuildOutdated(writer: Writer, job: string, databases: readonly string[]) {
  const { catalog } = writer.state;
  const outdated = [...new Set(databases.flatMap((db) => familyOf(catalog, db)))].filter(
    (db) => catalog.outdated[db],
  );
  const warnings: string[] = [];
  for (const db of outdated) {
    await rebuildIndexes(writer, db, { job }).catch((error) => {
      if (!(error instanceof ReconlogError) || !writer.intact) throw error;
      warnings.push(
        `index ${db} is unusable until "reconlog index ${db}" succeeds: ${error.message}`,
      );
    });
  }
  const rebuilt = outdated.filter((db) => !catalog.outdated[db]);
  return { position: (await writer.settled()).position, rebuilt, warnings };
}
