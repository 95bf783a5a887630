import { isPartitioned } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import type { Micros } from "../../events/values.js";
import { familyOf, indexesOf } from "../../projections/catalog/relations.js";
import { jobId, jobNumber } from "../../projections/jobs/jobs.js";
import type { State } from "../../projections/state.js";
import { storedDbd } from "../catalog/lookup.js";
import { suggestion } from "../formats/text/nearest.js";
import type { Writer } from "../home/writer.js";
import { rebuildOutdated } from "../load/load.js";
import { pointerSetsOf } from "../relations/pointers.js";
import { resolvePointers } from "../relations/resolve.js";
import { isRefusal } from "../updates/unit-of-work.js";
import type { ShadowBuilder } from "./build-shadow.js";
import type { ReorganizeOptions } from "./options.js";
import { Reorganization, type ReorganizationResult } from "./reorganize.js";
import { type Request, type Verified, verify } from "./verification.js";

export interface GroupResult extends ReorganizationResult {
  /** The logically related databases and secondary indexes that were reorganized with it. */
  readonly related: readonly (ReorganizationResult & { readonly db: string })[];
  /** The pointers that were made current afterwards. */
  readonly resolved: number;
}

type Scope = Pick<ReorganizeOptions, "rebuildIndexes" | "onProgress">;

/**
 * A HALDB is reorganized alone, and its relatives' pointers heal with use. Any other database takes
 * its logical group and their indexes with it.
 */
function companionsOf(state: State, db: string, { rebuildIndexes }: Scope): string[] {
  const dbd = storedDbd(state, db);
  if (dbd.indexed) return [];
  if (!isPartitioned(dbd)) return familyOf(state.catalog, db).slice(1);
  return rebuildIndexes ? indexesOf(state.catalog, db).map((index) => index.db) : [];
}

/** The database's own request first. An index that RECON does not know cannot be reorganized. */
function requestsFor(state: State, request: Request): Request[] {
  const {
    takeover,
    start,
    keepOld,
    names,
    throttlePercent,
    maxHoldMs,
    whenBehind,
    signal,
    onProgress,
  } = request;
  const shared = {
    takeover,
    start,
    keepOld,
    throttlePercent,
    maxHoldMs,
    whenBehind,
    signal,
    onProgress,
  };
  const others = companionsOf(state, request.db, request)
    .filter((db) => state.recon.databases[db] || !state.catalog.databases[db]?.indexed)
    .filter((db) => !state.catalog.outdated[db])
    // Each job has an Apply log of its own, which a fixed name would not allow.
    .map((db) => ({
      db,
      ...shared,
      names: { ...names, log: names?.log?.includes("&DBD") ? names.log : undefined },
    }));
  return [request, ...others];
}

/** Verifies every job of a group before the first starts, so that a refusal changes nothing. */
export function verifyGroup(state: State, request: Request, now: Micros): Verified[] {
  const last = Object.keys(state.jobs).reduce((most, job) => Math.max(most, jobNumber(job)), 0);
  const verified: Verified[] = [];
  for (const [index, each] of requestsFor(state, request).entries()) {
    const earlier = verified.map(({ plan }) => plan);
    verified.push(verify(state, each, jobId("reorg", last + index + 1), now, earlier));
  }
  const ddNames = verified.flatMap(({ plan }) => plan.copies.map(({ ddn }) => ddn));
  const stray = Object.keys(request.names?.byDdName ?? {}).find((ddn) => !ddNames.includes(ddn));
  if (stray === undefined) return verified;
  throw refusal("BAD_NAME_TEMPLATE", `the run copies no ${stray}; ${suggestion(stray, ddNames)}`);
}

export async function reorganizeGroup(
  writer: Writer,
  builder: ShadowBuilder,
  request: Request,
): Promise<GroupResult> {
  const { state, site } = writer;
  const [, ...others] = requestsFor(state, request);
  verifyGroup(state, request, site.clock.now());

  const result = await Reorganization.start(writer, builder, request);
  const related: GroupResult["related"][number][] = [];
  const left = { warnings: [] as string[] };
  for (const [index, other] of others.entries()) {
    if (state.catalog.outdated[other.db]) continue;
    try {
      related.push({ db: other.db, ...(await Reorganization.start(writer, builder, other)) });
    } catch (error) {
      // A refusal says that nothing has changed, and by now something has.
      if (!isRefusal(error) || !writer.intact) throw error;
      const names = others.slice(index).map(({ db }) => db);
      left.warnings.push(`the run ended before ${names.join(", ")}: ${error.message}`);
      break;
    }
  }
  const settled =
    result.outcome === "reorganized"
      ? await settleRelatives(writer, request.db, request)
      : undefined;
  const warnings = [result, ...related, left, settled].flatMap((each) => each?.warnings ?? []);
  const position =
    related.length > 0 || settled?.changed ? (await writer.settled()).position : result.position;
  return { ...result, position, related, resolved: settled?.healed ?? 0, warnings };
}

/** Builds the indexes that a new DBD brought, and resolves the pointers that are not left to heal. */
export async function settleRelatives(writer: Writer, db: string, scope: Scope) {
  const { state } = writer;
  const dbd = storedDbd(state, db);
  const leftToHeal = dbd.indexed !== undefined || (isPartitioned(dbd) && !scope.rebuildIndexes);
  if (leftToHeal || pointerSetsOf(state.catalog, db).length === 0)
    return { healed: 0, warnings: [] };
  const job = writer.newJob("resolve");
  const built = await rebuildOutdated(writer, job, [db]);
  const family = [db, ...companionsOf(state, db, scope)];
  const resolved = await resolvePointers(writer, job, family, {
    indexes: true,
    onProgress: scope.onProgress,
  });
  return {
    healed: resolved.healed,
    warnings: [...built.warnings, ...resolved.warnings],
    changed: true,
  };
}
