import { ReconlogError, refusal } from "../../events/errors.js";
import type { SpaceStatistics } from "../../events/layout.js";
import type { Restructuring } from "../../events/reorganization-events.js";
import { asPosition, toHex } from "../../events/values.js";
import { formatIsoTime } from "../formats/ims-time.js";
import { nearest } from "../formats/text/nearest.js";
import type { OnProgress } from "../home/progress.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { Assets } from "../recovery/assets.js";
import { checkContent, checkCopyContent, checkStatistics, checkUpdates } from "./content-checks.js";
import { checkRecoverability, type Window } from "./copy-checks.js";
import { type AnyDossier, eventOf, type Misfit, type OnlineDossier } from "./dossier.js";
import { type Check, type Finding, type Verdict, verdictOf } from "./findings.js";
import { checkCourse, checkRecords, checkReorgNumbers } from "./job-checks.js";
import { checkPartitions } from "./partition-checks.js";
import { type Derived, lenient, rederive, spanOf } from "./rederive.js";
import { Survey } from "./survey.js";

export interface AuditResult {
  /** No reorganization failed. */
  readonly ok: boolean;
  /** The end of the log that was audited, and the hash that vouches for all of it. */
  readonly position: number;
  readonly hash: string;
  readonly time: string;
  readonly reorganizations: readonly AuditedReorganization[];
}

export interface AuditedReorganization {
  readonly job: string;
  readonly db: string;
  readonly kind: AnyDossier["kind"];
  /** Where the job converted the database, maintained its partitions, or undid a conversion. */
  readonly restructuring?: Restructuring["kind"];
  readonly partitions: readonly string[];
  /** Who ran it, or notified it. */
  readonly actor: string;
  /** When the job started, or the time that the REORG record states. */
  readonly time: string;
  readonly verdict: Verdict;
  readonly findings: readonly Finding[];
  readonly checks: readonly {
    readonly title: string;
    readonly outcome: Verdict | "not checked";
    readonly detail: string;
  }[];
  readonly unrecoverable: readonly Window[];
  readonly outcome?: "completed" | "abandoned" | "open";
  /** Why it was abandoned. */
  readonly reason?: string;
  /** As the job measured it: the one figure that cannot be derived again. */
  readonly pauseMs?: number;
  readonly captured?: number;
  readonly before?: SpaceStatistics;
  readonly after?: SpaceStatistics;
  /** Before less after. */
  readonly gained?: Pick<SpaceStatistics, "bytes" | "blocksPerRecord" | "freeSpaceElements">;
}

/** Judges the reorganizations of a database, or the one of a job, or all. It only reads. */
export async function audit(
  site: Site,
  subject: string | undefined,
  { onProgress }: { readonly onProgress?: OnProgress } = {},
): Promise<AuditResult> {
  onProgress?.({ phase: "Reading the log" });
  const { position, hash } = await site.log.head();
  const survey = await Survey.through(site.log, position);
  const assets = new Assets(site);
  const reorganizations: AuditedReorganization[] = [];
  for (const dossier of select(survey, subject)) {
    const { job, actor, time } = dossier.first;
    const progress: OnProgress = (step) => onProgress?.({ ...step, phase: `Auditing ${job}` });
    const { checks: own = [], ...figures } =
      dossier.kind === "online" ? await examine(site, dossier, survey.misfits, progress) : {};
    const recoverability = checkRecoverability(dossier, assets);
    const tookPlace = dossier.kind !== "online" || eventOf(dossier, "TakeoverCommitted");
    const checks = [...own, ...(tookPlace ? recoverability.checks : [])];
    const findings = checks.flatMap((check) => check.findings);
    if (dossier.kind === "reload" && !(findings[0] && (await heldData(site, dossier)))) continue;
    const stated = dossier.kind === "online" ? undefined : dossier.reorgs[0]?.reorg.record.time;
    const plan = dossier.kind === "online" ? eventOf(dossier, "ReorganizationStarted") : undefined;
    const restructuring = plan?.data.restructuring?.kind;
    reorganizations.push({
      job,
      db: dossier.db,
      kind: dossier.kind,
      ...(restructuring && { restructuring }),
      partitions: [...dossier.partitions],
      actor,
      time: formatIsoTime(stated ?? time),
      verdict: verdictOf(findings),
      findings,
      checks: checks.map(summarize),
      unrecoverable: recoverability.windows,
      ...figures,
    });
  }
  const ok = reorganizations.every(({ verdict }) => verdict !== "failed");
  return {
    ok,
    position,
    hash: toHex(hash),
    time: formatIsoTime(site.clock.now()),
    reorganizations,
  };
}

function select({ dossiers, state, jobs }: Survey, subject: string | undefined): AnyDossier[] {
  if (subject === undefined) return dossiers;
  const [db, job] = [subject.toUpperCase(), subject.toLowerCase()];
  const chosen = dossiers.filter(({ names, first }) => names.has(db) || first.job === job);
  const databases = Object.keys({ ...state.catalog.databases, ...state.recon.databases });
  if (chosen.length > 0 || databases.includes(db)) return chosen;
  const similar =
    nearest(db, databases) ??
    nearest(
      job,
      dossiers.flatMap(({ kind, first }) => (kind === "reload" ? [] : first.job)),
    );
  const cause = jobs.has(job) ? `job ${job} reorganized nothing` : `there is no ${subject}`;
  const remedy = similar ? `did you mean ${similar}?` : "name a database or a reorganization's job";
  throw refusal("UNKNOWN_SUBJECT", `${cause}; ${remedy}`);
}

async function examine(
  site: Site,
  job: OnlineDossier,
  misfits: readonly Misfit[],
  onProgress: OnProgress,
): Promise<Partial<Omit<AuditedReorganization, "checks">> & { checks?: Check[] }> {
  const completed = eventOf(job, "ReorganizationCompleted");
  const abandoned = eventOf(job, "ReorganizationAbandoned");
  const outcome = completed ? "completed" : abandoned ? "abandoned" : "open";
  const course = checkCourse(job, misfits);
  const takeover = eventOf(job, "TakeoverCommitted");
  const reason = abandoned && `${abandoned.data.code}: ${abandoned.data.reason}`;
  if (!takeover) return { outcome, reason, checks: [course] };

  const span = await spanOf(site, job, takeover);
  const blocker = misfits.find(({ position }) => position <= span.end);
  const derived: Derived = blocker
    ? { ...span, faults: [`no view gets past the ${blocker.type} at @${blocker.position}`] }
    : await rederive(site, job, takeover, span, onProgress);
  const { before, after } = derived.reloaded ?? {};
  const gained = before &&
    after && {
      bytes: before.bytes - after.bytes,
      blocksPerRecord: Number((before.blocksPerRecord - after.blocksPerRecord).toFixed(3)),
      freeSpaceElements: before.freeSpaceElements - after.freeSpaceElements,
    };
  const checks = [
    course,
    checkContent(job, takeover, derived),
    checkUpdates(job, takeover, derived),
    checkStatistics(job, derived),
    checkCopyContent(job, derived),
    checkRecords(job, derived),
    ...checkReorgNumbers(job),
    ...checkPartitions(job),
  ];
  const [pauseMs, captured] = [completed?.data.pauseMs, derived.captured?.count];
  return { outcome, reason, checks, pauseMs, captured, before, after, gained };
}

/** An initial load reorganizes nothing. One whose past cannot be replayed is given no such excuse. */
async function heldData(site: Site, { db, first }: AnyDossier): Promise<boolean> {
  const view = View.at(lenient(site), asPosition(first.position - 1), { databases: [db] });
  try {
    return await withView(view, ({ images }) => Object.values(images.of(db).counts).some(Boolean));
  } catch (error) {
    if (error instanceof ReconlogError && error.exitCode === 12) return true;
    throw error;
  }
}

function summarize({ title, evidence, findings }: Check): AuditedReorganization["checks"][number] {
  if (findings.length > 0) {
    const codes = new Set(findings.map(({ code }) => code));
    return { title, outcome: verdictOf(findings), detail: [...codes].join(", ") };
  }
  return evidence
    ? { title, outcome: "clean", detail: evidence }
    : { title, outcome: "not checked", detail: "What it needs could not be had." };
}
