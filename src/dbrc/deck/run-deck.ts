import { inCommit } from "../../../events/codec.js";
import { ReconlogError, refusal } from "../../../events/errors.js";
import { type Event, event } from "../../../events/event.js";
import { GROUP_LETTERS, ILDS_LETTER, INDEX_LETTER } from "../../../events/layout.js";
import { asPosition, type Micros } from "../../../events/values.js";
import { segmentCount } from "../../../projections/image/store.js";
import { findDataSet, partitionDsn, withPartitions } from "../../../projections/recon/queries.js";
import type { Recon } from "../../../projections/recon/records.js";
import { evolve, type State } from "../../../projections/state.js";
import { type ControlStatement, isList } from "../../formats/control/statements.js";
import type { View } from "../../home/view.js";
import type { Writer } from "../../home/writer.js";
import { Assets } from "../../recovery/assets.js";
import { withLogClosed } from "../../recovery/target.js";
import { DEFAULT_RETENTION } from "../retention.js";
import { type Context, type Outcome, onlyReads } from "./command.js";
import { commandFor } from "./table.js";

export interface Executed extends Outcome {
  readonly statement: ControlStatement;
  readonly time: Micros;
  readonly failure?: ReconlogError;
}

/** Events that would pull the ground from under a reorganization that has started. */
const RESHAPING = /^(Partition|HighKey|ReorgIntentCleared|Recoverability)|Unregistered$/;

/** Those that the data sets of an online reorganization rule out. */
const NOT_UNDER_A_CURSOR =
  /^(HighKey|ImageCopyNotified|Reorg(Notified|NumberRaised|IntentSet)|OlrCapability|Recoverability|Partition(Prefix|Space|Selection|InitNeededSet))|Unregistered$/;

function contextOf(view: View, now: Micros, past = false): Context {
  const { site, state, head } = view;
  return {
    state,
    now,
    stored: (db) =>
      (view.images.has(db) ? view.images.of(db).stores : []).map(({ name, layout, counts }) => ({
        name,
        highKey: layout.partition?.highKey,
        segments: segmentCount({ counts }),
      })),
    forRecovery: () =>
      past
        ? { state }
        : { state: withLogClosed(site, state, head), unavailable: new Assets(site).unavailable },
  };
}

function attempt(statement: ControlStatement, time: Micros, work: () => Outcome): Executed {
  const { file, line } = statement.place;
  try {
    const { warning, ...outcome } = work();
    return { statement, time, ...outcome, warning: warning && `${file}:${line}: ${warning}` };
  } catch (error) {
    if (!(error instanceof ReconlogError) || error.code === "WRITER_FAILED") throw error;
    const placed = error.message.startsWith(`${file}:`);
    return { statement, time, failure: placed ? error : error.at(`${file}:${line}`) };
  }
}

/** Runs LIST and GENJCL commands on a view of the present, or of the moment `at`. */
export function runReading(view: View, statements: readonly ControlStatement[], at?: string) {
  const now = at === undefined ? view.site.clock.now() : view.head.time;
  const context = contextOf(view, now, at !== undefined);
  return statements.map((statement) =>
    attempt(statement, now, () => {
      const command = commandFor(statement);
      if (onlyReads(command.name)) return command.run(statement, context);
      throw refusal("PAST_IS_READ_ONLY", `only LIST and GENJCL can run at ${at}; leave out --at`);
    }),
  );
}

/** Each command is a commit of its own, so one that fails leaves the others standing. */
export async function runChanging(
  writer: Writer,
  job: string,
  statements: readonly ControlStatement[],
): Promise<Executed[]> {
  const commits: Promise<unknown>[] = [];
  const executed = statements.map((statement) => {
    const draft = writer.draft(job);
    return attempt(statement, draft.time, () => {
      const command = commandFor(statement);
      const implied = onlyReads(command.name) ? [] : impliedDataSet(writer.state, statement);
      const context = contextOf(writer.view, draft.time);
      const outcome = command.run(statement, { ...context, state: after(writer.state, implied) });
      if (!outcome.events?.length) return outcome;
      requireUndisturbed(writer, outcome.events);
      draft.add("CommandIssued", { command: statement.text });
      draft.addAll([...implied, ...outcome.events]);
      commits.push(writer.commit(draft));
      return outcome;
    });
  });
  await Promise.all(commits);
  return executed;
}

export function requireUndisturbed(writer: Writer, events: readonly Event[]): void {
  const { recon, reorganizations } = writer.state;
  for (const { type, data } of events) {
    if (!("db" in data)) continue;
    const db = recon.databases[data.db]?.partition?.master ?? data.db;
    writer.requireFree(db);
    requireNoCursor(recon, type, data);
    const open = Object.values(reorganizations).find(
      (each) => each.db === db || each.flagged.includes(data.db),
    );
    if (!open || !RESHAPING.test(type)) continue;
    throw refusal(
      "REORG_INTENT",
      `job ${open.job} is reorganizing ${open.db}; wait for it, or if it was interrupted, ` +
        `run "reconlog reorg ${open.db} --restart"`,
    );
  }
}

function requireNoCursor(
  recon: Recon,
  type: string,
  data: { db: string; partition?: unknown; capable?: boolean },
) {
  const record = recon.databases[typeof data.partition === "string" ? data.partition : data.db];
  if (!record || data.capable || !NOT_UNDER_A_CURSOR.test(type)) return;
  const name = withPartitions(recon, record).find(({ partition }) => partition?.olr)?.name;
  if (!name) return;
  throw refusal(
    "OLR_ACTIVE",
    `${name} has an online reorganization whose cursor is active; let it end first`,
  );
}

/** Real DBRC reads a partition's data sets from its DBD. Without one, naming a data set adds it. */
function impliedDataSet({ recon, catalog }: State, { operands }: ControlStatement): Event[] {
  const [db = "", ddn = ""] = ["DBD", "DDN"].map((keyword) => {
    const [value] = operands.find((operand) => operand.keyword === keyword)?.values ?? [];
    return value && !isList(value) ? value.text.toUpperCase() : "";
  });
  const { partition, dataSets = [] } = recon.databases[db] ?? {};
  const letter = [...GROUP_LETTERS, ILDS_LETTER, INDEX_LETTER].find((each) => db + each === ddn);
  if (!partition || !letter || catalog.databases[partition.master]) return [];
  if (findDataSet(recon, { db, ddn })) return [];
  const dsn = partitionDsn(partition.dsnPrefix, letter, partition.id);
  const retention = dataSets[0]?.retention ?? DEFAULT_RETENTION;
  return [event("DataSetRegistered", { db, ddn, dsn, ...retention })];
}

function after(state: State, events: readonly Event[]): State {
  if (events.length === 0) return state;
  const later = { ...state, recon: structuredClone(state.recon) };
  const nowhere = { position: asPosition(0), time: 0 as Micros, actor: "", job: "" };
  for (const each of events) evolve(later, inCommit(each, nowhere, 0));
  return later;
}
