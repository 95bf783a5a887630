/** What HRFREORG's commands share: the step in hand, and taking copies and unloads. */
import { refusal } from "../../../events/errors.js";
import type { Home } from "../../api/home.js";
import type { CopyResult } from "../../copy/image-copy.js";
import { suggestion } from "../../formats/text/nearest.js";
import type { Conduct } from "../../reorg/options.js";
import type { Messages } from "../messages.js";
import type { StepContext } from "../step-context.js";
import type { Naming } from "./naming.js";
import type { Order } from "./statement.js";

export interface Plan extends Order {
  readonly naming: Naming;
  /** The DDs that get an unload. */
  readonly unloads: readonly string[];
  readonly newDbdDd?: string;
}

export interface Work extends Plan {
  readonly step: StepContext;
  readonly home: Home;
  readonly messages: Messages;
  readonly conduct: Pick<Conduct, "signal" | "onProgress">;
}

/** The names of the chosen partitions, or nothing where they are the whole database. */
async function somePartitions({ home, db, selection }: Work): Promise<string[] | undefined> {
  const { partition, partitionCount } = selection;
  if (!partition) return undefined;
  const all = ((await home.reconOf(db)).partitions ?? []).map(({ name }) => name);
  const unknown = partition.find((name) => !all.includes(name));
  if (unknown) {
    const remedy = all.length > 0 ? suggestion(unknown, all) : "it is no HALDB, so name none";
    throw refusal("UNKNOWN_PARTITION", `${db} has no partition ${unknown}; ${remedy}`);
  }
  const first = all.indexOf(partition[0] as string);
  const chosen = partitionCount
    ? all.slice(first, first + partitionCount)
    : [...new Set(partition)];
  if (chosen.length < (partitionCount ?? 0)) {
    throw refusal(
      "BAD_VALUE",
      `only ${chosen.length} partitions follow from ${partition[0]}; lower PARTNUM`,
    );
  }
  return chosen.length < all.length ? chosen : undefined;
}

export function listCopies(
  { messages, naming }: Work,
  { copies }: Pick<CopyResult, "copies">,
  named: boolean,
): void {
  for (const { ddn, dsn } of copies) messages.say("1000I", `Copied ${ddn} to ${dsn}.`);
  if (named || !(naming.copy || Object.keys(naming.byDdName ?? {}).length > 0)) return;
  messages.say(
    "1000I",
    "These copies have the home's own names: the job's apply only to those of a reorganization.",
  );
}

export async function takeCopies(
  work: Work,
  databases: readonly string[] = [work.db],
): Promise<CopyResult[]> {
  const { home, conduct } = work;
  const results: CopyResult[] = [];
  for (const db of databases) {
    for (const partition of (db === work.db && (await somePartitions(work))) || [undefined]) {
      results.push(await home.copy(db, { partition, onProgress: conduct.onProgress }));
    }
  }
  listCopies(work, { copies: results.flatMap(({ copies }) => copies) }, false);
  return results;
}

export async function writeUnloads(work: Work, at: string): Promise<void> {
  const { step, home, db, unloads, messages } = work;
  const partition = await somePartitions(work);
  for (const dd of unloads) {
    const written = await step.write(dd, () => home.unload(db, { format: "hd", at, partition }));
    messages.say(
      "1082I",
      written
        ? `Unloaded ${partition?.join(", ") ?? db} to ${dd}, as of ${at}.`
        : `${dd} is bound to no file, so no unload is kept.`,
    );
  }
}
