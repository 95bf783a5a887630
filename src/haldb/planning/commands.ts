/** A plan as DBRC commands. */
import { ReconlogError, refusal } from "../../../events/errors.js";
import type { DbRecord } from "../../../projections/recon/records.js";
import type { State } from "../../../projections/state.js";
import { commandFor } from "../../dbrc/deck/table.js";
import { commandText, type Operand, spaceOperands } from "../../dbrc/deck/write-deck.js";
import { bind } from "../../formats/control/grammar.js";
import { readStatements } from "../../formats/control/statements.js";
import { readCards } from "../../formats/text/cards.js";
import { selectionNamedBy } from "../../routines/in-force.js";
import { inNameOrder } from "./assign.js";
import { written } from "./keys.js";
import type { DatabasePlan, PlannedPartition } from "./result.js";
import { keyBytesOf } from "./stated-keys.js";
import type { Subject } from "./subject.js";

const command = (head: string, operands: readonly Operand[] = []) =>
  commandText(head, ...operands).trimEnd();

const wordsOf = (keywords = "") => keywords.match(/[^\s(]+(\s*\([^)]*\))?/g) ?? [];

/** The user's own keywords are held against the command's grammar now, and not halfway through. */
function checked(text: string, keyword: string): string {
  try {
    for (const statement of readStatements(readCards(text, keyword))) {
      bind(commandFor(statement), statement, undefined as never);
    }
    return text;
  } catch (error) {
    if (!(error instanceof ReconlogError)) throw error;
    throw refusal(error.code, error.message.replace(/:\d+:\d+:/, ":"));
  }
}

function partitionCommand({ dbd, options }: Subject, partition: PlannedPartition): string {
  const { name, change } = partition;
  const { blocks, free, roots } = spaceOperands(partition);
  const verb = change === "added" ? "INIT.PART" : "CHANGE.PART";
  const text = command(`${verb} DBD(${dbd.name}) PART(${name})`, [
    change !== "kept" && `KEYSTRNG(${written(dbd, partition.highKey)})`,
    blocks,
    ...free,
    ...roots,
    `DSNPREFX(${partition.dsnPrefix})`,
    ...(change === "added" ? wordsOf(options.initPart) : []),
  ]);
  return change === "added" && options.initPart ? checked(text, "INITPART") : text;
}

/** DBRC refuses a key that another partition still has, so a ring of moves needs a spare key. */
function* changesOf(subject: Subject, { partitions, deleted }: DatabasePlan): Generator<string> {
  const { dbd, existing, selection } = subject;
  const whole = (key: string) => key.padEnd(2 * keyBytesOf(subject), "f");
  const held = new Map(existing.map(({ name, partition }) => [name, whole(partition.highKey)]));
  for (const name of deleted) held.delete(name);
  const pending = inNameOrder(partitions.filter(({ change }) => change !== "added"));
  while (pending.length > 0) {
    const taken = new Set(held.values());
    const ready = pending.findIndex(
      ({ change, highKey }) => selection || change === "kept" || !taken.has(whole(highKey)),
    );
    if (ready >= 0) {
      const [next] = pending.splice(ready, 1) as [PlannedPartition];
      held.set(next.name, whole(next.highKey));
      yield partitionCommand(subject, next);
      continue;
    }
    const wanted = new Set(pending.map(({ highKey }) => whole(highKey)));
    const { name } = pending.find((each) =>
      wanted.has(held.get(each.name) ?? ""),
    ) as PlannedPartition;
    const spare = spareKey(subject, new Set([...taken, ...wanted]));
    held.set(name, spare);
    yield command(`CHANGE.PART DBD(${dbd.name}) PART(${name})`, [
      `KEYSTRNG(${written(dbd, spare)})`,
    ]);
  }
}

function spareKey(subject: Subject, taken: ReadonlySet<string>): string {
  const digits = 2 * keyBytesOf(subject);
  for (let number = 0; number < 16 ** digits; number++) {
    const key = number.toString(16).padStart(digits, "0");
    if (!taken.has(key)) return key;
  }
  const cause = `every possible key of ${subject.dbd.name} is a high key, so none can move`;
  throw refusal("BAD_HIGH_KEY", `${cause}; leave the names in their order`);
}

function initDb({ dbd, options, selection }: Subject, old: DbRecord | undefined): string {
  const lacks = (keywords: RegExp) => !keywords.test(options.initDb ?? "");
  const level = lacks(/SHARELVL/i) ? ` SHARELVL(${old?.shareLevel ?? 0})` : "";
  const unrecoverable = old?.userRecoverable
    ? "USERRCOV"
    : old?.recoverable === false && "NONRECOV";
  const text = command(`INIT.DB DBD(${dbd.name})${level} TYPHALDB`, [
    lacks(/RECOVABL|NONRECOV|USERRCOV/i) && unrecoverable,
    selection && `PARTSEL(${selection})`,
    ...wordsOf(options.initDb),
  ]);
  return checked(text, "INITDB");
}

/** New partitions come last and by id, which is how DBRC gives them the ids of the plan. */
export function* commandsFor({ recon, catalog }: State, subject: Subject, plan: DatabasePlan) {
  const { converted, selection } = subject;
  const { db } = plan;
  if (converted) {
    for (const name of [db, converted.dropped ?? ""]) {
      if (recon.databases[name]) yield command(`DELETE.DB DBD(${name})`);
    }
    yield initDb(subject, recon.databases[db]);
  } else {
    if (selection !== selectionNamedBy(catalog, db))
      yield command(`CHANGE.DB DBD(${db}) PARTSEL(${selection})`);
    for (const name of plan.deleted) yield command(`DELETE.PART DBD(${db}) PART(${name})`);
    yield* changesOf(subject, plan);
  }
  const added = plan.partitions.filter(({ change }) => change === "added");
  for (const partition of added.sort((a, b) => a.id - b.id))
    yield partitionCommand(subject, partition);
}
