/** A load with stages before the loader: exit, padding, choice of partitions, sort and key errors. */
import { type Dbd, isPartitioned } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import { relationshipsOf } from "../../../projections/catalog/relations.js";
import type { DatabaseImage } from "../../../projections/image/database-image.js";
import { checkLength } from "../../../projections/image/schema.js";
import { storedDbd } from "../../catalog/lookup.js";
import type { SegmentSource } from "../../formats/segments/source.js";
import type { Writer } from "../../home/writer.js";
import { type LoadRequest, load } from "../load.js";
import { Sorter } from "../sorter.js";
import { throughExit } from "./exit.js";
import {
  type Condition,
  checkOptions,
  type LoadApiOptions,
  type ReloadOptions,
  type ReloadResult,
  type SegmentCounts,
  shaped,
} from "./options.js";
import { inPhysicalOrder, withTwinsInOrder } from "./order.js";
import { scopedByContent } from "./partitions.js";
import { KeyErrors } from "./sequence.js";
import { mapped, type Stages } from "./stage.js";
import { type StoreStatistics, statisticsOf } from "./statistics.js";

export interface ReloadRequest extends Pick<LoadRequest, "db" | "input"> {
  read(dbd: Dbd, onMissingTrailer?: () => void): Promise<SegmentSource>;
  /** The content digests at `unloadedAt`. */
  readonly unloaded?: ReturnType<typeof digestsOf>;
}

export const digestsOf = ({ digest, stores }: DatabaseImage) => ({
  whole: digest,
  byStore: new Map(stores.map(({ name, digest }) => [name, String(digest)])),
});

export async function reload(
  writer: Writer,
  request: ReloadRequest,
  options: ReloadOptions,
): Promise<ReloadResult> {
  const { db, input } = request;
  const { images } = writer.view;
  const dbd = storedDbd(writer.state, db);
  checkOptions(options);
  requireApplicable(writer, dbd, options);
  const { schema } = images.of(db);
  const counts = Object.fromEntries(
    schema.types.map(({ name }) => [
      name,
      { read: 0, deletedByExit: 0, padded: 0, keyErrors: 0, setAside: 0 },
    ]),
  );
  const opened: { close?(): unknown }[] = [];
  const stages: Stages = {
    schema,
    countsOf: ({ name }) => counts[name] as SegmentCounts,
    sorter(keyBytes) {
      const sorter = new Sorter(images.pool.storage.scratch(), keyBytes);
      opened.push(sorter);
      return sorter;
    },
  };
  const conditions: ReloadResult["conditions"][number][] = [];
  const warn = (code: Condition, message: string) => void conditions.push({ code, message });
  const onMissingTrailer = {
    refuse: undefined,
    warn: () => warn("NO_TRAILER", `${input} has no trailer, so it may have been cut short`),
    ignore: () => {},
  }[options.missingTrailer ?? "refuse"];
  const { keyErrors: treatment = "refuse" } = options;
  const errors = new KeyErrors(stages, options);
  opened.push(errors);
  let statistics: StoreStatistics[] = [];
  try {
    const result = await load(writer, {
      db,
      input,
      copy: options.copy ?? true,
      deferIlds: options.deferIlds,
      onProgress: options.onProgress,
      shape: (layout) => shaped(layout, options),
      async read() {
        const file = await request.read(dbd, onMissingTrailer);
        opened.push(file);
        const source = admitted(file, stages, options);
        return isPartitioned(dbd) ? scopedByContent(writer, source, stages, options, warn) : source;
      },
      async arrange(source, into) {
        const records = options.sort ? await inPhysicalOrder(source, stages, into) : source;
        if (treatment === "refuse") return records;
        const checked = errors.filter(records, into);
        return treatment === "accept" ? withTwinsInOrder(checked, stages) : checked;
      },
      review(built) {
        if (request.unloaded && hasChanged(images.of(db), built, request.unloaded)) {
          const cause = `${db} has changed since ${options.unloadedAt}, and the input lacks those updates`;
          if (options.laterUpdates !== "warn")
            throw refusal("UPDATED_SINCE_UNLOAD", `${cause}; unload it again`);
          warn("UPDATED_SINCE_UNLOAD", cause);
        }
        statistics = built.stores.map(statisticsOf);
      },
    });
    const fate = treatment === "save" ? "set aside with their dependents" : "loaded in key order";
    if (errors.count > 0)
      warn("KEY_ERRORS", `${errors.count} segments with key errors were ${fate}`);
    if (Object.values(counts).every(({ read }) => read === 0))
      warn("EMPTY_INPUT", `${input} has no segments`);
    if (options.newIlks && result.partitions)
      warn("ILKS_PARTLY_NEW", `the partitions of ${db} that were not loaded keep their ILKs`);
    return {
      ...result,
      warnings: [...conditions.map(({ message }) => message), ...result.warnings],
      input: counts,
      conditions,
      keyErrors: errors.listed,
      setAside: errors.setAside,
      statistics,
    };
  } finally {
    for (const each of opened) await each.close?.();
  }
}

/** The Load API: the inserts of a program in load mode are the input. */
export async function loadInserts(writer: Writer, request: LoadRequest, options: LoadApiOptions) {
  const result = await reload(writer, request, { ...options, partition: request.partition });
  options.onLoaded?.(result);
  return result;
}

function requireApplicable(
  { state }: Writer,
  dbd: Dbd,
  { newIlks, userHeader, ...choice }: ReloadOptions,
) {
  const refuse = (cause: string) => refusal("NOT_ALLOWED_ON_THIS_PATH", `${dbd.name} ${cause}`);
  const related = relationshipsOf(state.catalog, dbd.name).length > 0;
  if (dbd.indexed) throw refuse(`is a secondary index; "reconlog index ${dbd.name}" builds it`);
  if (!isPartitioned(dbd) && (choice.partition?.length || newIlks))
    throw refuse("is not a HALDB; name no partitions, and ask for no new ILKs");
  if (newIlks && related) throw refuse("is in a logical relationship; keep its ILKs");
  if (userHeader && (related || isPartitioned(dbd)))
    throw refuse("needs more than a user header holds; give it an HD unload");
}

/** After this stage every segment has a length that its type allows, and so a key. */
function admitted(source: SegmentSource, stages: Stages, { exit, pad, newIlks }: ReloadOptions) {
  const ask = exit && throughExit(exit, stages);
  return mapped(source, stages.schema, (type, read) => {
    stages.countsOf(type).read++;
    const segment = ask ? ask(type, read) : read;
    if (!segment) return undefined;
    if (pad !== undefined && !type.variable && segment.data.length < type.maxBytes) {
      const data = Buffer.alloc(type.maxBytes, pad);
      data.set(segment.data);
      segment.data = data;
      stages.countsOf(type).padded++;
    }
    checkLength(type, segment.data);
    if (newIlks) segment.ilk = undefined;
    return segment;
  });
}

function hasChanged(old: DatabaseImage, built: DatabaseImage, then: ReturnType<typeof digestsOf>) {
  const now = digestsOf(old);
  if (now.whole === then.whole) return false;
  const isPart = old.stores.some(({ name }) => !built.named(name));
  return (
    !isPart || built.stores.some(({ name }) => now.byStore.get(name) !== then.byStore.get(name))
  );
}
