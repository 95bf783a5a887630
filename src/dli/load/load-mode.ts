/** PROCOPT=L: checks that ISRTs come in hierarchic order, and keeps them for a load. */
import { type Dbd, isRandomized, type SegmentDefinition } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { readRun } from "../../../events/segment-run.js";
import { NO_BYTES } from "../../../events/values.js";
import type { InputSegment, SegmentSource } from "../../formats/segments/source.js";
import type { Spool } from "../../load/spool.js";
import type { Call } from "../calls/dispatch.js";
import { feedbackOf, type Outcome, pathTo } from "../feedback.js";
import type { Kind, Occurrence } from "../hierarchy/hierarchy.js";
import type { Halves } from "../hierarchy/shape.js";
import { insertedData } from "../io-area.js";
import type { Sensitivity } from "../sensitivity.js";
import { insertedLevels, levelsOf } from "../ssa/levels.js";
import { reject } from "../status.js";
import type { Deferral } from "./deferred.js";
import { KeySet } from "./key-set.js";

export interface LoadScope {
  /** The partitions that are loaded, unless all are. */
  readonly within?: { readonly partitions: readonly string[]; admits(key: Uint8Array): boolean };
  readonly deferral?: Deferral;
  /** A selection routine places the roots, so the database as a whole has no key order. */
  readonly selected?: boolean;
}

export class LoadMode {
  count = 0;
  private last: Occurrence | undefined;
  /** Randomized roots may come in any order, so the one before does not show a duplicate. */
  private rootKeys: KeySet | undefined;

  constructor(
    readonly dbd: Dbd,
    private readonly spool: Spool,
    readonly scope: LoadScope = {},
  ) {}

  /** `ascending` is PROCOPT=LS, under which randomized roots too must come in key order. */
  call(sensitivity: Sensitivity, call: Call, ascending: boolean): Outcome {
    if (call.function !== "ISRT") reject("AM");
    const levels = levelsOf(call.ssas, sensitivity);
    const segments = insertedLevels(levels).map(({ segment }) => segment);
    const path = pathTo(this.last);
    const parents = levels.slice(0, -segments.length);
    for (const [depth, { segment, qualification }] of parents.entries()) {
      const parent = path[depth];
      if (parent?.kind.name !== segment.name || qualification?.accepts(parent) === false)
        reject("LD");
    }
    const data = insertedData(call.area ?? NO_BYTES, segments, sensitivity.page);

    let lowest = path[parents.length - 1];
    const added = segments.map(({ kind }, index) => {
      // The program may use its I/O area again, and the key is needed by the next call.
      const bytes = Buffer.from(data[index] as Uint8Array);
      const key = kind.keyIn(bytes);
      if (key.length < kind.feedbackBytes) reject("V1");
      if (!kind.parent && this.scope.within?.admits(key) === false) reject("FM");
      const twin = index === 0 ? path[parents.length] : undefined;
      const repeats = twin?.kind.name === kind.name && Buffer.compare(twin.key, key) === 0;
      const place = { kind, parent: lowest, key, rank: repeats ? twin.rank + 1 : 0, feedback: key };
      const occurrence: Halves = { ...place, data: bytes, firstData: bytes };
      lowest = occurrence;
      return occurrence;
    });
    this.requireInOrder(added[0] as Occurrence, path[parents.length], ascending);
    const { deferral } = this.scope;
    for (const each of added) {
      if (deferral?.takes(each)) deferral.add(this.codeOf(each.kind), each);
      else this.spool.add(this.codeOf(each.kind), each.data);
    }
    this.count += added.length;
    this.last = lowest;
    return { status: deferral?.takes(lowest) ? "BB" : "  ", feedback: feedbackOf(lowest) };
  }

  source(psb: string): SegmentSource {
    const { spool, dbd } = this;
    async function* batches(): AsyncGenerator<InputSegment[]> {
      let place = 0;
      for (const { run } of spool.runs()) {
        const batch: InputSegment[] = [];
        readRun(run, (code, data) => {
          const { name } = dbd.segments[code - 1] as SegmentDefinition;
          batch.push({ segment: name, data, place: ++place });
        });
        yield batch;
      }
    }
    return { batches: batches(), where: (place) => `segment ${place} loaded through ${psb}` };
  }

  close(): void {
    this.spool.close();
    this.scope.deferral?.close();
    this.rootKeys?.close();
  }

  private requireInOrder(next: Occurrence, previous: Occurrence | undefined, ascending: boolean) {
    const { kind, key } = next;
    const isReserved = !kind.parent && this.dbd.access.endsWith("HIDAM");
    if (isReserved && key.every((byte) => byte === 0xff)) reject("LB");
    if (!kind.parent && (isRandomized(this.dbd) || this.scope.selected) && !ascending) {
      this.rootKeys ??= new KeySet();
      if (this.rootKeys.add(key)) return;
      if (kind.unique) reject("LB");
      if (!this.scope.deferral || next.rank > 0) return;
      const cause = `${this.dbd.name} has roots with one key that are not loaded one after another`;
      throw refusal(
        "OUT_OF_SEQUENCE",
        `${cause}, so a deferred child could miss its own; sort them`,
      );
    }
    if (!previous) return;
    const [code, previousCode] = [this.codeOf(kind), this.codeOf(previous.kind)];
    if (code < previousCode) reject("LE");
    if (code > previousCode) return;
    const order = Buffer.compare(key, previous.key);
    const isSingle = kind.parent && this.dbd.segments[code - 1]?.pointer === "NOTWIN";
    if (isSingle || (order === 0 && kind.unique)) reject("LB");
    if (order < 0) reject("LC");
  }

  private codeOf({ name }: Kind): number {
    return this.dbd.segments.findIndex((segment) => segment.name === name) + 1;
  }
}
