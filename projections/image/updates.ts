import type { PathStep } from "../../events/database-events.js";
import { refusal } from "../../events/errors.js";
import type { EventData, Update } from "../../events/event.js";
import { compareBytes, NO_RBA, type Rba } from "../../events/values.js";
import { dataHash, keyWeight, subtreeValue } from "./digest/content.js";
import { ONE, type Sum } from "./digest/sum.js";
import type { Run } from "./hd/run.js";
import { keyLiteral } from "./key-literal.js";
import { checkLength, keyOf, type SegmentType } from "./schema.js";
import type { Store } from "./store.js";

/** Where an update lands. */
interface Target {
  readonly type: SegmentType;
  readonly parent: Rba;
  readonly run: Run;
  readonly rank: number;
  /** What a change in the target's value is multiplied by in the digest. */
  readonly weight: Sum;
}

export const describePath = (path: readonly PathStep[]): string =>
  path
    .map(({ segment, key, rank }) =>
      key.length === 0
        ? `${segment} twin ${rank}`
        : `${segment} ${keyLiteral(key)}${rank > 0 ? ` rank ${rank}` : ""}`,
    )
    .join(" / ");

export const notFound = (path: readonly PathStep[]) =>
  refusal("SEGMENT_NOT_FOUND", `there is no ${describePath(path)}`);

/** Applies one update to the blocks and gives the segment's RBA. A refusal comes before any change. */
export function applyUpdate(store: Store, update: Update): Rba {
  store.willChange();
  const { path } = update.data;
  const target = descend(store, path);
  const rba = change(store, target, update);
  store.updates++;
  const output = store.output && store.outputFor((path[0] as PathStep).key);
  if (output) applyUpdate(output, withIlkOf(store, target.type, rba, update));
  return rba;
}

/** A new segment gets its ILK from where it is first stored, and has the same one in the output. */
function withIlkOf({ segments }: Store, type: SegmentType, rba: Rba, update: Update): Update {
  if (update.type !== "SegmentInserted") return update;
  return { ...update, data: { ...update.data, ilk: Uint8Array.from(segments.ilk(type, rba)) } };
}

function change(store: Store, target: Target, { type, data }: Update): Rba {
  if (type === "SegmentInserted") return insert(store, target, data);
  const { segments } = store;
  const rba = target.run.at(target.rank);
  if (rba === NO_RBA) throw notFound(data.path);
  switch (type) {
    case "SegmentReplaced":
      checkReplacement(target.type, data.path, data.data);
      rehash(store, target, rba, () => segments.replace(target.type, rba, data.data));
      break;
    case "SegmentMarked":
      rehash(store, target, rba, () => segments.setMarks(target.type, rba, data.marks));
      break;
    case "PointerHealed":
      segments.setLink(target.type, rba, data.link);
      break;
    default:
      remove(store, target, rba);
  }
  return rba;
}

function descend(store: Store, path: readonly PathStep[]): Target {
  let parentType: SegmentType | undefined;
  let parent = NO_RBA;
  let weight = ONE;
  for (let level = 0; ; level++) {
    const { segment, key, rank } = path[level] as PathStep;
    const type = store.schema.childOf(parentType, segment);
    const run = store.run(parent, type, key);
    if (rank > 0) weight = weight.times(type.step.power(rank));
    if (level === path.length - 1) return { type, parent, run, rank, weight };

    parent = run.at(rank);
    if (parent === NO_RBA) throw notFound(path.slice(0, level + 1));
    parentType = type;
    run.changed(rank);
    weight = weight.times(keyWeight(store.segments, type, parent));
  }
}

/** What a segment adds to the digest by being there: itself, and a rank on each twin after it. */
function contribution(store: Store, { type, run, rank, weight }: Target, rba: Rba): Sum {
  const own = subtreeValue(store.segments, type, rba);
  if (rank + 1 >= run.length) return own.times(weight);
  const later = run.valueFrom(rank + 1);
  return own.plus(later.times(type.step)).minus(later).times(weight);
}

function insert(store: Store, target: Target, inserted: EventData["SegmentInserted"]): Rba {
  const { type, parent, run, rank } = target;
  const { path, data } = inserted;
  const { segments } = store;
  checkLength(type, data);
  if (type.unique && run.length > 0) {
    const existing = path.map((step, level) =>
      level === path.length - 1 ? { ...step, rank: 0 } : step,
    );
    throw refusal("DUPLICATE_KEY", `${describePath(existing)} exists already; replace it instead`);
  }
  if (!type.parent) checkRootKey(store, keyOf(type, data));
  if (rank > run.length) throw notFound(path);
  const alone = type.parent && type.prefix.twinForward === 0;
  if (alone && segments.pointer(type.parent, parent, type.firstInParent) !== NO_RBA) {
    throw noTwinsAllowed(type);
  }
  const packed = segments.pack(type, data);
  const rba = segments.spaceOf(type).allocate(segments.roomOf(type, packed), run.neighbour(rank));
  store.write(type, rba, parent, packed, inserted);
  run.insert(rank, rba);
  store.digest = store.digest.plus(contribution(store, target, rba));
  countIn(store, type, 1);
  return rba;
}

export const noTwinsAllowed = (type: SegmentType) =>
  refusal(
    "NO_TWINS_ALLOWED",
    `${type.name} is defined with POINTER=NOTWIN, and this ${type.parent?.name} has one already`,
  );

export function checkRootKey({ roots, schema, layout, name }: Store, key: Uint8Array): void {
  const { parts, access } = schema.dbd;
  if (parts && access === "HIDAM" && key.at(-1) === 0xff) {
    const highKey = Buffer.alloc(key.length, 0xff);
    highKey.write(parts[(layout.partition?.id ?? 0) - 1]?.highKey ?? "", "hex");
    if (highKey.equals(key)) {
      const what = `X'${highKey.toString("hex").toUpperCase()}' is the high key of ${name}`;
      throw refusal("RESERVED_KEY", `${what}, which PDF reserves; use another key or HIGHKEY`);
    }
  }
  if (!roots.isReserved(key)) return;
  throw refusal(
    "RESERVED_KEY",
    `a ${schema.root.name} key of all X'FF' is reserved for the database's own last root`,
  );
}

export function checkReplacement(type: SegmentType, path: readonly PathStep[], data: Uint8Array) {
  checkLength(type, data);
  const { key } = path.at(-1) as PathStep;
  if (compareBytes(data, type.keyOffset, key, 0, type.keyBytes) === 0) return;
  throw refusal(
    "KEY_CHANGED",
    `the new data of ${describePath(path)} holds another key; delete the segment and insert it`,
  );
}

function rehash(store: Store, { type, run, rank, weight }: Target, rba: Rba, alter: () => void) {
  const { segments } = store;
  const before = dataHash(segments, type, rba);
  alter();
  run.changed(rank);
  const difference = dataHash(segments, type, rba).minus(before);
  store.digest = store.digest.plus(difference.times(keyWeight(segments, type, rba)).times(weight));
}

function remove(store: Store, target: Target, rba: Rba): void {
  store.digest = store.digest.minus(contribution(store, target, rba));
  target.run.remove(target.rank);
  freeSubtree(store, target.type, rba);
}

function freeSubtree(store: Store, type: SegmentType, rba: Rba): void {
  const { segments } = store;
  for (const child of type.children) {
    store.chains.forgetChildrenOf(rba, child);
    for (let twin = segments.pointer(type, rba, child.firstInParent); twin !== NO_RBA; ) {
      const next = segments.nextTwin(child, twin);
      freeSubtree(store, child, twin);
      twin = next;
    }
  }
  if (type.related) store.references.removed(type, rba);
  segments.free(type, rba);
  countIn(store, type, -1);
}

function countIn({ counts }: Store, type: SegmentType, change: number): void {
  counts[type.code - 1] = (counts[type.code - 1] as number) + change;
}
