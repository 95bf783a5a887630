import { damage, ReconlogError } from "../../../events/errors.js";
import type { SpaceStatistics } from "../../../events/layout.js";
import type { Rba } from "../../../events/values.js";
import { type Sum, ZERO } from "../digest/sum.js";
import type { SegmentType } from "../schema.js";
import type { Store } from "../store.js";
import { BlockScan } from "./block-scan.js";
import { type CheckFinding, Findings, formatRba } from "./findings.js";
import { type Detail, type Profile, Profiler } from "./profile.js";
import { RecordWalk } from "./record-walk.js";
import { checkReferences } from "./reference-check.js";
import { RootWalk } from "./root-walk.js";

/** What the blocks of one store really hold. */
export interface Inspection {
  readonly findings: readonly CheckFinding[];
  readonly digest: Sum;
  readonly counts: readonly number[];
  readonly statistics: SpaceStatistics;
  /** Where it was asked for, and the data sets can be read. */
  readonly profile?: Profile;
  readonly detail?: Detail;
}

export interface InspectOptions {
  /** Also counts by data set, segment type and pointer. */
  readonly profile?: boolean;
  /** False leaves out the ILDS and the list of logical children. */
  readonly references?: boolean;
  /** Which root keys belong here, in place of the store's selection routine. */
  readonly isSelectedFor?: (rootKey: Uint8Array) => boolean;
  /** False leaves the digest at zero, for a caller that has another way to verify it. */
  readonly digest?: boolean;
  /** Hears of each segment in hierarchic order, hidden ones too, until the first finding. */
  readonly onSegment?: (type: SegmentType, rba: Rba) => void;
  /** An empty collector, for a caller that wants the counts of findings too. */
  readonly findings?: Findings;
}

/** The pointer checker. It reads only the blocks, and takes none of the store's totals on trust. */
export function inspect(store: Store, options: InspectOptions = {}): Inspection {
  const { findings = new Findings() } = options;
  try {
    return walkAll(store, findings, options);
  } catch (error) {
    if (!(error instanceof ReconlogError && error.exitCode === 12)) throw error;
    findings.add(error.code, store.name, undefined, error.message);
    return { findings: findings.list, digest: ZERO, counts: [], statistics: sumStatistics([]) };
  }
}

function walkAll(store: Store, findings: Findings, options: InspectOptions): Inspection {
  const { spaces } = store.segments;
  const scans = spaces.map((space, group) => new BlockScan(space, store.schema, group, findings));
  const profiler = options.profile ? new Profiler(store) : undefined;
  const { onSegment, references = true } = options;
  const records = new RecordWalk(
    store,
    scans,
    profiler,
    onSegment && ((type, rba) => findings.count === 0 && onSegment(type, rba)),
  );
  const roots = new RootWalk(store, records, findings, options);
  for (const scan of scans) scan.finish().reportUnreached();
  if (references && store.schema.root.related && findings.count === 0)
    checkReferences(store, findings);
  const statistics = {
    records: records.counts[0] ?? 0,
    segments: total(records.counts, (count) => count),
    blocks: total(spaces, ({ dataSet }) => dataSet.blocks),
    bytes: total(spaces, ({ dataSet, geometry }) => dataSet.blocks * geometry.blockSizeBytes),
    freeBytes: total(scans, (scan) => scan.freeBytes),
    freeSpaceElements: total(scans, (scan) => scan.freeSpaceElements),
    splitSegments: records.splitSegments,
    rootsOutsideHomeBlock: roots.rootsOutsideHomeBlock,
    recordBlocks: records.recordBlocks,
  };
  return {
    findings: findings.list,
    digest: roots.digest,
    counts: records.counts,
    statistics: sumStatistics([statistics]),
    ...(profiler && {
      profile: profiler.profile(scans, roots.anchors),
      detail: profiler.detail(scans),
    }),
  };
}

/** Inspects a store, and also holds its running digest and counts against the blocks. */
export function checkStore(store: Store, options?: InspectOptions): Inspection {
  const inspection = inspect(store, options);
  const { digest, counts, findings } = inspection;
  const agrees = `${digest} ${counts}` === `${store.digest} ${store.counts}`;
  if (agrees || findings.length > 0) return inspection;
  const message = `the blocks give content digest ${digest}, but the updates add up to ${store.digest}`;
  return { ...inspection, findings: [{ code: "DIGEST_MISMATCH", dataSet: store.name, message }] };
}

export const describeFinding = ({ dataSet, rba, message }: CheckFinding): string =>
  `${dataSet}${rba === undefined ? "" : ` at RBA ${formatRba(rba)}`}: ${message}`;

/** Stops whatever was about to build on a store that is not sound. */
export function requireSound(inspection: Inspection): Inspection {
  const [first] = inspection.findings;
  if (!first) return inspection;
  throw damage("POINTER_CHECK_FAILED", `${describeFinding(first)}; run "reconlog rebuild"`);
}

/** Gives a store that was filled by other means than updates its digest and counts. */
export function takeStock(store: Store, inspection = inspect(store)): Inspection {
  requireSound(inspection);
  store.digest = inspection.digest;
  store.counts = [...inspection.counts];
  return inspection;
}

type Counted = Omit<SpaceStatistics, "blocksPerRecord">;

export function sumStatistics(parts: readonly Counted[]): SpaceStatistics {
  const sum = (name: keyof Counted) => total(parts, (part) => part[name]);
  const [records, recordBlocks] = [sum("records"), sum("recordBlocks")];
  return {
    records,
    segments: sum("segments"),
    blocks: sum("blocks"),
    bytes: sum("bytes"),
    freeBytes: sum("freeBytes"),
    freeSpaceElements: sum("freeSpaceElements"),
    splitSegments: sum("splitSegments"),
    rootsOutsideHomeBlock: sum("rootsOutsideHomeBlock"),
    recordBlocks,
    blocksPerRecord: records === 0 ? 0 : Math.round((1000 * recordBlocks) / records) / 1000,
  };
}

const total = <T>(items: readonly T[], part: (item: T) => number): number =>
  items.reduce((sum, item) => sum + part(item), 0);
