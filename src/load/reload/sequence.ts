import { refusal } from "../../../events/errors.js";
import { toHex } from "../../../events/values.js";
import { orphan, typesOutOfOrder } from "../../../projections/image/loader.js";
import { keyOf, type SegmentType } from "../../../projections/image/schema.js";
import type { Store } from "../../../projections/image/store.js";
import { KeySet } from "../../dli/load/key-set.js";
import type { InputSegment, SegmentSource } from "../../formats/segments/source.js";
import type { Loading } from "../loading.js";
import type { ReloadOptions } from "./options.js";
import { mapped, type Stages } from "./stage.js";

export interface KeyError {
  readonly where: string;
  readonly segment: string;
  /** In hex. */
  readonly key: string;
  readonly fault: "out of order" | "duplicate";
}

export interface SetAsideSegment {
  readonly where: string;
  /** Its parents from the root down. Keys and data are in hex. */
  readonly path: readonly { readonly segment: string; readonly key: string }[];
  readonly segment: string;
  readonly data: string;
}

const LISTED_ERRORS = 100;
const MAX_SET_ASIDE_BYTES = 16 * 2 ** 20;

interface Step {
  readonly type: SegmentType;
  readonly key: Buffer;
}

/** Finds the keys that the loader would refuse, and under `save` takes them out with their dependents. */
export class KeyErrors {
  count = 0;
  readonly listed: KeyError[] = [];
  readonly setAside: SetAsideSegment[] = [];
  private setAsideBytes = 0;
  /** The path to the latest segment that was read, and to the latest that was kept. */
  private readonly read: Step[] = [];
  private readonly kept: Step[] = [];
  private savedLevel = Number.POSITIVE_INFINITY;
  private readonly highestRoots = new Map<Store, Buffer>();
  private rootKeys: KeySet | undefined;

  constructor(
    private readonly stages: Stages,
    private readonly options: Pick<ReloadOptions, "keyErrors" | "maxKeyErrors">,
  ) {}

  filter(source: SegmentSource, into: Loading): SegmentSource {
    return mapped(source, this.stages.schema, (type, segment) => {
      const step = this.enter(type, segment);
      if (type.level <= this.savedLevel) {
        const fault = type.parent ? this.twinFault(step) : this.rootFault(step, into);
        if (fault) this.note(step, fault, source.where(segment.place));
        const saves = fault && this.options.keyErrors === "save";
        this.savedLevel = saves ? type.level : Number.POSITIVE_INFINITY;
      }
      if (type.level >= this.savedLevel) return this.save(type, segment, source);
      this.kept.length = type.level - 1;
      this.kept.push(step);
      return segment;
    });
  }

  close(): void {
    this.rootKeys?.close();
  }

  /** Faults of hierarchy are never passed on, since sorting twins would hide them. */
  private enter(type: SegmentType, { data }: InputSegment): Step {
    const { read } = this;
    if (type.parent && read[type.level - 2]?.type !== type.parent) throw orphan(type);
    const previous = read[type.level - 1]?.type;
    if (previous && previous.code > type.code) throw typesOutOfOrder(type, previous);
    const step = { type, key: Buffer.from(keyOf(type, data)) };
    read.length = type.level - 1;
    read.push(step);
    return step;
  }

  private twinFault(step: Step) {
    const twin = this.kept[step.type.level - 1];
    return twin?.type === step.type ? faultAfter(twin.key, step) : undefined;
  }

  /** Under `accept` roots are left to the loader, which refuses them. */
  private rootFault(step: Step, into: Loading): KeyError["fault"] | undefined {
    if (this.options.keyErrors !== "save") return undefined;
    const store = into.storeFor(step.key);
    if (store.layout.rootArea || store.layout.routines?.selection) {
      this.rootKeys ??= new KeySet();
      return !step.type.unique || this.rootKeys.add(step.key) ? undefined : "duplicate";
    }
    const highest = this.highestRoots.get(store);
    const fault = highest && faultAfter(highest, step);
    if (!fault) this.highestRoots.set(store, step.key);
    return fault;
  }

  private note({ type, key }: Step, fault: KeyError["fault"], where: string): void {
    const { maxKeyErrors = Number.POSITIVE_INFINITY } = this.options;
    if (++this.count > maxKeyErrors) {
      const cause = `this ${type.name} makes key error ${this.count}, and ${maxKeyErrors} are allowed`;
      throw refusal("TOO_MANY_KEY_ERRORS", `${cause}; correct the input, or allow more`);
    }
    this.stages.countsOf(type).keyErrors++;
    if (this.count > LISTED_ERRORS) return;
    this.listed.push({ where, segment: type.name, key: toHex(key), fault });
  }

  private save(type: SegmentType, { data, place }: InputSegment, source: SegmentSource): undefined {
    const path = this.read
      .slice(0, -1)
      .map(({ type, key }) => ({ segment: type.name, key: toHex(key) }));
    const saved = { where: source.where(place), path, segment: type.name, data: toHex(data) };
    this.setAsideBytes += JSON.stringify(saved).length;
    if (this.setAsideBytes > MAX_SET_ASIDE_BYTES) {
      const cause = `over ${MAX_SET_ASIDE_BYTES / 2 ** 20} MB would be set aside`;
      throw refusal("TOO_MANY_KEY_ERRORS", `${cause}; sort the input`);
    }
    this.stages.countsOf(type).setAside++;
    this.setAside.push(saved);
    return undefined;
  }
}

function faultAfter(previous: Buffer, { type, key }: Step): KeyError["fault"] | undefined {
  const order = Buffer.compare(key, previous);
  if (order < 0) return "out of order";
  return order === 0 && type.unique ? "duplicate" : undefined;
}
