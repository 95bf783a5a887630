import type { CheckResult } from "../../check/check.js";
import type { ReorganizationStatus } from "../../reorg/control.js";
import type { GroupResult } from "../../reorg/group.js";
import type { ReorganizationPreview } from "../../reorg/preview.js";
import type { ReorganizationResult } from "../../reorg/reorganize.js";
import type { RestartResult } from "../../reorg/restart.js";
import { bold, count, indent, paragraphs, plural, table, time } from "../text.js";
import { statisticsTable } from "./statistics.js";

export const describeTakeover = ({ captured, applied, pauseMs }: ReorganizationResult): string =>
  `${plural(captured, "update")} captured, ${count(applied)} applied. ` +
  `The digests agreed, and writers were held for ${pauseMs.toFixed(1)} ms.`;

export function describeReorganization(
  db: string,
  result: GroupResult,
  check?: CheckResult,
): string {
  const { outcome, position, job, before, after, resolved } = result;
  const what = result.partitions.length > 0 ? `${db} (${result.partitions.join(", ")})` : db;
  const headline = {
    reorganized: `Reorganized ${what}`,
    rehearsed: `Rehearsed a reorganization of ${what}, and kept nothing,`,
    delayed: `Stopped ${what} short of takeover`,
  }[outcome];
  const related = result.related.map((each) => `${each.db} (job ${each.job})`);
  return paragraphs(
    `${headline} at @${position} (job ${job}).\n${describeTakeover(result)}`,
    statisticsTable({ Before: before, After: after }),
    related.length > 0 && `With it: ${related.join(", ")}.`,
    resolved > 0 && `${plural(resolved, "pointer")} resolved afterwards.`,
    check &&
      (check.ok
        ? "The pointer check is clean."
        : `The pointer check FAILED: ${check.findings[0]?.message}`),
  );
}

export const describeRestart = ({ restarted }: RestartResult): string =>
  restarted
    .map(({ job, outcome }) =>
      outcome === "completed"
        ? `Job ${job} has taken over, and is complete.`
        : `Job ${job} had not taken over, and is cleared. The original is still the database.`,
    )
    .join("\n") || "No reorganization was interrupted.";

export const describePreview = ({ databases }: ReorganizationPreview): string =>
  paragraphs(
    ...databases.map(({ db, partitions, dataSets, applyLog, changes, leaveStopped }) => {
      const details = paragraphs(
        table(
          ["DD name", "Data set", "Image copy"],
          dataSets.map(({ ddn, dsn, copy, duplicate }) => [
            ddn,
            dsn,
            [copy, duplicate ?? []].flat().join(", "),
          ]),
        ),
        `Captured updates would be recorded as ${applyLog}.`,
        changes.length > 0 &&
          `Changed by the new DBD: ${changes.map(({ what }) => what).join("; ")}.`,
        leaveStopped && "The database would stay stopped after takeover.",
      );
      return `${`${bold(db)} ${partitions.join(", ")}`.trimEnd()}\n${indent(details)}`;
    }),
    "Verification passed. Nothing was changed.",
  );

function noteOn({
  state,
  waitingFor,
  awaitsReply,
  opensAt,
  writersThrottled,
  done,
  total,
  unit,
}: ReorganizationStatus) {
  if (state !== "running") return "reorg --restart or --backout ends it";
  if (opensAt) return `it opens at ${time(opensAt)} UTC`;
  if (waitingFor === "reply") return `reply takeover${awaitsReply ? "" : ", nextday"} or cancel`;
  if (waitingFor === "throttle") return "paused; a throttle below 100 lets it go on";
  if (writersThrottled) return "writers are throttled";
  return done === undefined ? "" : `${count(done)}${total ? ` of ${count(total)}` : ""} ${unit}`;
}

export const statusTable = (jobs: readonly ReorganizationStatus[]): string =>
  jobs.length === 0
    ? "No reorganization is open."
    : table(
        ["Job", "Database", "State", "Phase", "Captured", "Applied", "Throttle", ""],
        jobs.map((each) => [
          each.job,
          each.db,
          each.state,
          each.phase,
          each.captured ?? "",
          each.applied ?? "",
          each.throttlePercent ? `${each.throttlePercent}%` : "",
          noteOn(each),
        ]),
      );
