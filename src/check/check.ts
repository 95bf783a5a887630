import type { SpaceStatistics } from "../../events/layout.js";
import { type CheckFinding, Findings } from "../../projections/image/check/findings.js";
import { checkStore, sumStatistics } from "../../projections/image/check/inspect.js";
import { countsByName, type DatabaseImage } from "../../projections/image/database-image.js";
import { imageDigest } from "../../projections/image/digest/image.js";
import { Sum, ZERO } from "../../projections/image/digest/sum.js";
import type { OnProgress } from "../home/progress.js";
import { type Helpers, shareOut, sharesOf } from "../home/shares.js";
import type { View } from "../home/view.js";
import { pointerSetsOf } from "../relations/pointers.js";
import { checkRelations, type PointerCounts } from "./check-relations.js";
import { type InspectionOrder, inspectStores, type StoreReport } from "./inspect-stores.js";

export interface CheckResult {
  readonly ok: boolean;
  readonly position: number;
  /** Depends on the segments and their order within each record, and on nothing else. */
  readonly digest: string;
  /** Covers every byte of the data sets. Null if some cannot be read. */
  readonly imageDigest: string | null;
  readonly segments: Readonly<Record<string, number>>;
  readonly statistics: SpaceStatistics;
  readonly partitions?: readonly { readonly name: string; readonly statistics: SpaceStatistics }[];
  /** The index and logical pointers into and out of the database, and how many are stale in all. */
  readonly pointers: readonly PointerCounts[];
  readonly stalePointers: number;
  /** The first hundred of each kind for each partition. */
  readonly findings: readonly CheckFinding[];
}

/** Checks every pointer, and works out both digests in full. */
export async function checkImage(
  image: DatabaseImage,
  view: View,
  onProgress?: OnProgress,
  helpers?: Helpers<InspectionOrder, StoreReport[]>,
): Promise<CheckResult> {
  const { stores, schema } = image;
  const [db, total] = [schema.dbd.name, stores.length];
  const shares = sharesOf(stores, helpers);
  const reports = await shareOut(
    shares.map((names) => ({ db, position: view.head.position, stores: names })),
    ({ stores: names }) =>
      inspectStores(image, names, (own) => {
        const done = Math.floor((own * total) / names.length);
        onProgress?.({ phase: "Pointer check", done, total, unit: "partitions" });
      }),
    helpers,
  );
  const byName = new Map(reports.flat().map((report) => [report.name, report]));
  const inspections = stores.map(({ name }) => byName.get(name) as StoreReport);
  const findings = inspections.flatMap((inspection) => inspection.findings);
  const pointers = findings.length === 0 ? relationsOf(view, db, findings) : [];
  const [fault] = inspections.flatMap(({ bytes }) => ("fault" in bytes ? bytes.fault : []));
  if (fault && !findings.some(({ message }) => message === fault.message)) findings.push(fault);
  const known = new Map(
    inspections.flatMap(({ bytes }) => ("digests" in bytes ? bytes.digests : [])),
  );
  return {
    ok: findings.length === 0,
    position: view.head.position,
    digest: inspections.reduce((sum, { digest }) => sum.plus(Sum.parse(digest)), ZERO).toString(),
    imageDigest: fault ? null : imageDigest(stores, known),
    segments: countsByName(
      schema,
      inspections.map(({ counts }) => counts),
    ),
    statistics: sumStatistics(inspections.map(({ statistics }) => statistics)),
    partitions:
      stores[0]?.layout.partition &&
      inspections.map(({ name, statistics }) => ({ name, statistics })),
    pointers,
    stalePointers: pointers.reduce((sum, { stale }) => sum + stale, 0),
    findings,
  };
}

/** Follows the pointers of a sound database, once its relatives are known to be `sound` too. */
export function relationsOf(
  { state: { catalog }, images }: View,
  db: string,
  findings: CheckFinding[],
  sound: readonly string[] = [db],
): PointerCounts[] {
  const relatives = new Set(pointerSetsOf(catalog, db).flatMap(({ from, to }) => [from.db, to.db]));
  for (const name of sound) relatives.delete(name);
  for (const store of [...relatives].flatMap((name) => images.of(name).stores)) {
    findings.push(...checkStore(store).findings);
  }
  if (findings.length > 0) return [];
  const found = new Findings();
  const pointers = checkRelations(catalog, (name) => images.of(name), db, found);
  findings.push(...found.list);
  return pointers;
}
