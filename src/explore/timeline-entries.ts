import type { Recorded } from "../../events/event.js";
import type { DataSetName } from "../../events/recon-values.js";
import type { State } from "../../projections/state.js";
import { indexedBy } from "../recovery/subjects.js";

export type MarkKind =
  | "allocation"
  | "copy"
  | "accumulation"
  | "load"
  | "reorganization"
  | "recovery"
  | "backout"
  | "abandoned";

/** One data set's or partition's share in an entry. */
export interface Share {
  readonly partition?: string;
  /** A DD name or a data set name. */
  readonly name?: string;
  readonly from: number;
  /** Infinity while it lasts. */
  to: number;
  /** Why RECON no longer has its record. */
  dropped?: string;
}

/** Something that happened to a database. Records that one commit wrote together are one entry. */
export interface Entry {
  readonly kind: MarkKind;
  readonly title: string;
  note?: string;
  readonly job: string;
  readonly actor: string;
  /** The positions just before it began and just after it ended. */
  readonly before: number;
  after: number;
  readonly shares: Share[];
}

interface Placed {
  readonly entry: Entry;
  readonly share: Share;
}

/** The database whose lane shows a RECON name, which may be a partition's or a primary index's. */
export function ownerOf(state: State, name: string): { db: string; partition?: string } {
  const record = state.recon.databases[name];
  if (record?.partition) return { db: record.partition.master, partition: name };
  return { db: (record && indexedBy(state, record)?.name) ?? name };
}

/** The entries of every database, and the means for later events to find them again. */
export class Entries {
  readonly byDatabase = new Map<string, Entry[]>();
  private readonly filed = new Map<string, Placed[]>();
  private readonly ofCommit = new Map<string, Entry>();
  private readonly ended = new WeakSet<Share>();
  private bounds = { before: 0, after: 0 };

  constructor(readonly state: State) {}

  startCommit(first: Recorded, last: Recorded): void {
    this.bounds = { before: first.position - 1, after: last.position };
    this.ofCommit.clear();
  }

  /** `began` is the event that it dates from. `keys` are those under which it is found later. */
  add(
    began: Recorded,
    heading: Pick<Entry, "kind" | "title" | "note"> & { readonly stated?: number },
    name: string,
    facts: Share,
    ...keys: string[]
  ): void {
    const { db, partition } = ownerOf(this.state, name);
    const { stated, ...shown } = heading;
    const id = `${db} ${shown.title} ${stated}`;
    let entry = this.ofCommit.get(id);
    if (!entry) {
      const { job, actor, position } = began;
      const before = Math.min(this.bounds.before, position - 1);
      entry = { ...shown, job, actor, before, after: this.bounds.after, shares: [] };
      this.ofCommit.set(id, entry);
      append(this.byDatabase, db, entry);
    }
    const share = { partition, ...facts };
    entry.shares.push(share);
    for (const key of keys) append(this.filed, key, { entry, share });
  }

  /** Ends what is filed under the key and has no stated end yet. */
  end(key: string, time: number, note?: string): void {
    for (const { entry, share } of this.filed.get(key) ?? []) {
      if (this.ended.has(share)) continue;
      this.ended.add(share);
      share.to = time;
      entry.after = this.bounds.after;
      entry.note = note ?? entry.note;
    }
  }

  /** An allocation lasts until its log stops, unless a DEALLOC says otherwise, then or later. */
  presume(key: string, time: number): void {
    for (const { entry, share } of this.filed.get(key) ?? []) {
      if (this.ended.has(share) || share.to === time) continue;
      share.to = time;
      entry.after = this.bounds.after;
    }
  }

  drop(key: string, cause = "a command"): void {
    for (const { share } of this.filed.get(key) ?? []) share.dropped ??= cause;
  }
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

export const recordKey = (kind: MarkKind, { db, ddn }: DataSetName, time: number): string =>
  `${kind} ${db} ${ddn} ${time}`;
