import { isLeft, isRight } from "fp-ts/lib/Either.js";
import type { Micros } from "../../events/values.js";
import type { DbRecord, Recon } from "../../projections/recon/records.js";
import type { State } from "../../projections/state.js";
import { decideStorable } from "../catalog/lookup.js";
import { openLog } from "../dbrc/logging.js";
import { formatImsTime } from "../formats/ims-time.js";
import { writerIsRunning } from "../home/lock.js";
import type { Site } from "../home/site.js";
import { View, withView } from "../home/view.js";
import { Assets } from "./assets.js";
import { remediesFor } from "./health-remedies.js";
import { planSubject } from "./plan-subject.js";
import { type Subject, subjectsOf } from "./subjects.js";
import { withLogClosed } from "./target.js";

export interface HealthFinding {
  readonly code: string;
  /** An error means that a full recovery would fail now, or that an input of recovery is damaged. */
  readonly severity: "error" | "warning";
  /** The database, partition, data set or subsystem that it is about. */
  readonly subject: string;
  readonly message: string;
  readonly remedy: string;
}

export interface HealthResult {
  readonly ok: boolean;
  readonly findings: readonly HealthFinding[];
}

export interface HealthOptions {
  /** The age at which the newest usable copy is stale. 7 by default. */
  readonly staleDays?: number;
}

const DAY_MICROS = 86_400e6;

/** Where a new copy is not the first thing to try. */
const REMEDIES: Readonly<Record<string, string>> = {
  LOG_OPEN: "close the log with NOTIFY.PRILOG",
  MERGE_NEEDED: "run a change accumulation, and record it with NOTIFY.CA",
};

const finding =
  (severity: HealthFinding["severity"]) =>
  (code: string, subject: string, message: string, remedy: string): HealthFinding => ({
    code,
    severity,
    subject,
    message,
    remedy,
  });
const [error, warning] = [finding("error"), finding("warning")];

/** What endangers recovery now. Every copy and accumulation file is read and checked. */
export async function health(site: Site, { staleDays = 7 }: HealthOptions): Promise<HealthResult> {
  const head = await site.log.head();
  return withView(View.at(site, head.position, { databases: [] }), ({ state }) => {
    const assets = new Assets(site);
    const running = writerIsRunning(site);
    const closed = withLogClosed(site, state, head);
    const records = Object.values(state.recon.databases);
    const subjects = subjectsOf(
      closed,
      records.filter(({ recoverable }) => recoverable).map(({ name }) => name),
    );
    const findings = [
      ...subjects.flatMap((subject) =>
        recoverability(closed, subject, assets, site.clock.now(), staleDays),
      ),
      ...unregistered(state),
      ...damagedFiles(state.recon, assets),
      ...records.flatMap((record) => flagsOf(state, record, running)),
      ...logsAndSubsystems(state.recon, running),
    ];
    return { ok: findings.every(({ severity }) => severity !== "error"), findings };
  });
}

function recoverability(
  { recon, catalog }: State,
  subject: Subject,
  { unavailable }: Assets,
  now: Micros,
  staleDays: number,
) {
  const { name, flags } = subject.record;
  if (flags.partitionInitNeeded || subject.dataSets.length === 0) return [];
  const plan = planSubject({ recon, target: { pitr: false }, unavailable }, subject);
  const remedy = remediesFor(catalog, subject.db, name).copy;
  if (isLeft(plan)) {
    const { code, ddn, cause } = plan.left;
    return [error(code, name, `${ddn} cannot be recovered: ${cause}`, REMEDIES[code] ?? remedy)];
  }
  const taken = Math.min(...plan.right.dataSets.map(({ copy }) => copy.time));
  const days = (now - taken) / DAY_MICROS;
  if (days <= staleDays) return [];
  const age = `${Math.floor(days)} days old (${formatImsTime(taken)})`;
  return [warning("STALE_COPY", name, `the copy that recovery would start from is ${age}`, remedy)];
}

const unregistered = ({ catalog, recon }: State): HealthFinding[] =>
  Object.values(catalog.databases)
    .filter((dbd) => !recon.databases[dbd.name] && isRight(decideStorable(dbd)))
    .map(({ name }) =>
      warning(
        "NOT_REGISTERED",
        name,
        "it is not registered in RECON, so nothing records its copies or logs",
        "register it with INIT.DB, and INIT.DBDS or INIT.PART",
      ),
    );

function damagedFiles(
  { databases, accumulationGroups }: Recon,
  { unavailable }: Assets,
): HealthFinding[] {
  const copies = Object.values(databases)
    .flatMap(({ dataSets }) => dataSets)
    .flatMap(({ imageCopies }) => imageCopies)
    .flatMap((copy) =>
      [copy, ...(copy.duplicate ? [copy.duplicate] : [])].map(({ dsn, invalid }) => ({
        dsn,
        invalid,
        sha256: copy.content?.sha256,
      })),
    );
  const accumulations = Object.values(accumulationGroups).flatMap(({ runs }) => runs);
  return [...copies, ...accumulations].flatMap(({ dsn, invalid, sha256 }) => {
    const fault = !invalid && unavailable(dsn, sha256);
    const remedy = '"reconlog rebuild" makes it again from the log';
    return fault ? error("COPY_DAMAGED", dsn, `RECON names it, but ${fault}`, remedy) : [];
  });
}

function flagsOf(
  { catalog }: State,
  { name, flags, dataSets, partition }: DbRecord,
  writerRunning: boolean,
): HealthFinding[] {
  const db = partition?.master ?? name;
  const remedies = remediesFor(catalog, db, name);
  const any = (flag: "imageCopyNeeded" | "recoveryNeeded") =>
    dataSets.some((dataSet) => dataSet.flags[flag]);
  return [
    any("recoveryNeeded") &&
      error("RECOVERY_NEEDED", name, "it is marked as needing recovery", remedies.recover),
    any("imageCopyNeeded") &&
      warning("IMAGE_COPY_NEEDED", name, "updates are refused until it is copied", remedies.copy),
    flags.backoutNeeded &&
      warning("BACKOUT_NEEDED", name, "a failed job's updates await backout", "back the job out"),
    flags.partitionInitNeeded &&
      warning("PARTITION_INIT_NEEDED", name, "it has not been initialized", remedies.initialize),
    flags.prohibitAuthorization &&
      warning(
        "AUTHORIZATION_PROHIBITED",
        name,
        "no system can use it",
        `CHANGE.DB DBD(${name}) AUTH`,
      ),
    flags.reorgIntent &&
      !writerRunning &&
      warning(
        "LEFTOVER_REORG_INTENT",
        name,
        "reorg intent is on, but no reorganization is running, so copies and recoveries are refused",
        `"reconlog reorg ${db} --restart", or CHANGE.DB NOREORGI`,
      ),
  ].filter((each) => each !== false);
}

function logsAndSubsystems(recon: Recon, writerRunning: boolean): HealthFinding[] {
  const own = openLog(recon);
  const findings = recon.logs
    .filter((log) => log.stop === undefined && !(log === own && writerRunning))
    .map((log) => {
      const remedy =
        log === own
          ? "any command that changes this home closes it"
          : "close it with NOTIFY.PRILOG";
      return warning(
        "LOG_OPEN",
        log.ssid,
        `its log of ${formatImsTime(log.start)} is still open`,
        remedy,
      );
    });
  if (own && !writerRunning) {
    findings.push(
      warning(
        "DEAD_SUBSYSTEM",
        own.ssid,
        "this home's last writer ended without closing its log",
        "any command that changes this home restarts it",
      ),
    );
  }
  for (const { ssid, abnormal, holds } of Object.values(recon.subsystems)) {
    if (!abnormal) continue;
    const held =
      holds.length > 0 ? `, and still holds ${holds.map(({ db }) => db).join(", ")}` : "";
    findings.push(
      warning(
        "DEAD_SUBSYSTEM",
        ssid,
        `it ended abnormally${held}`,
        "CHANGE.SUBSYS STARTRCV, then ENDRECOV, then DELETE.SUBSYS",
      ),
    );
  }
  return findings;
}
