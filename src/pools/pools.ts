/** The subpools that a process has defined. They are no part of the log, and end with it. */
import type { DataSetShape } from "../../projections/image/blocks/data-set.js";
import { MIN_FRAMES, Subpool } from "../../projections/image/blocks/subpool.js";
import type { Site } from "../home/site.js";
import type { View } from "../home/view.js";
import type { Member, Request } from "./members.js";
import type { Assignment, SubpoolRequest } from "./statements.js";

/** For all defined subpools together. */
export const STORAGE_BYTES = 2 ** 31;

interface Source {
  readonly member: string;
  readonly section: string;
}

export interface Defined extends SubpoolRequest, Source {
  readonly subpool: Subpool;
}

export interface Completion {
  readonly request: Request;
  /** In hex. */
  readonly code: "0" | "EA" | "EC" | "ED" | "1C0" | "1C1";
  readonly text: string;
}

type Outcome = Omit<Completion, "request">;

const isVsam = ({ type }: SubpoolRequest) => type !== "OSAM";
const bytesOf = ({ buffers, bufferBytes }: SubpoolRequest) => buffers * bufferBytes;
const same = (a: SubpoolRequest, b: SubpoolRequest) =>
  a.type === b.type && a.id === b.id && a.bufferBytes === b.bufferBytes;

const bySite = new WeakMap<Site, Pools>();

export const poolsIfAny = (site: Site): Pools | undefined => bySite.get(site);

/** The pools of the writer whose view this is. */
export function poolsOf(view: View): Pools {
  const pools = bySite.get(view.site) ?? new Pools(view);
  bySite.set(view.site, pools);
  pools.serve(view);
  return pools;
}

export class Pools {
  /** The DFSDFxxx members, by name. */
  readonly members = new Map<string, Member>();
  defined: Defined[] = [];
  private readonly assigned = new Map<string, string>();

  constructor(private view: View) {}

  /** Passes the definitions on to a writer that has taken the last one's place. */
  serve(view: View): void {
    if (view === this.view) return;
    this.view = view;
    this.defined = this.defined.map((each) => ({
      ...each,
      subpool: new Subpool(bytesOf(each), each.bufferBytes),
    }));
    this.bind();
  }

  /** Starts again from a DFSVSMxx member, in which statements for one subpool add up. */
  initialize({ name, sections }: Member): Completion[] {
    this.defined = [];
    this.assigned.clear();
    const subpools: SubpoolRequest[] = [];
    const assignments: Assignment[] = [];
    for (const request of sections.get("") ?? []) {
      if ("dataSet" in request) assignments.push(request);
      else {
        const at = subpools.findIndex((other) => same(other, request));
        const buffers = request.buffers + (subpools[at]?.buffers ?? 0);
        subpools[at < 0 ? subpools.length : at] = { ...request, buffers };
      }
    }
    return this.update([...subpools, ...assignments], { member: name, section: "" });
  }

  /** One by one: a request that fails leaves the others standing. Subpools come first. */
  update(requests: readonly Request[], source: Source): Completion[] {
    const done: Completion[] = [];
    try {
      for (const request of requests) {
        if (!("dataSet" in request)) done.push({ request, ...this.resize(request, source) });
      }
      for (const request of requests) {
        if ("dataSet" in request) done.push({ request, ...this.assign(request, source) });
      }
    } finally {
      this.bind();
    }
    return done;
  }

  private resize(request: SubpoolRequest, source: Source): Outcome {
    const old = this.defined.find((each) => same(each, request));
    const others = this.defined.filter((each) => each !== old);
    if (request.buffers === 0) {
      if (!old) return { code: "EA", text: "there is no such subpool to delete" };
      old.subpool.rebuild(0);
      this.defined = others;
      this.rebuildSharedPool(request);
      return { code: "0", text: "deleted" };
    }
    const free = STORAGE_BYTES - others.reduce((sum, each) => sum + bytesOf(each), 0);
    const room = Math.floor(free / request.bufferBytes);
    if (room < MIN_FRAMES) return { code: "EA", text: "the subpools have 2 GB; shrink another" };
    let { buffers } = request;
    while (buffers > room) buffers = Math.floor(buffers * (isVsam(request) ? 0.5 : 0.9));
    buffers = Math.max(buffers, MIN_FRAMES);
    const subpool = old?.subpool ?? new Subpool(0, request.bufferBytes);
    const made = { ...request, ...source, buffers, subpool };
    subpool.rebuild(bytesOf(made));
    this.defined = old
      ? this.defined.map((each) => (each === old ? made : each))
      : [...others, made];
    this.rebuildSharedPool(request);
    if (buffers === request.buffers) return { code: "0", text: old ? "changed" : "added" };
    return buffers === MIN_FRAMES
      ? { code: "ED", text: `given the minimum of ${buffers} buffers` }
      : { code: "EC", text: `reduced to ${buffers} buffers, to stay within 2 GB` };
  }

  /** VSAM builds the whole pool again when one of its subpools changes. */
  private rebuildSharedPool(changed: SubpoolRequest): void {
    if (!isVsam(changed)) return;
    for (const each of this.defined.filter((one) => isVsam(one) && one.id === changed.id)) {
      each.subpool.rebuild(bytesOf(each));
      each.subpool.resetCounts();
    }
  }

  private assign({ dataSet, id }: Assignment, { section }: Source): Outcome {
    if (id && !this.defined.some((each) => each.id === id)) {
      return { code: "1C0", text: `no subpool has the id ${id}` };
    }
    const shape = this.shapeOf(dataSet);
    if (shape && id && !this.fitting(shape).some((each) => each.id === id)) {
      const needed = `${shape.firstBlock ? "VSAM" : "OSAM"} buffers of ${shape.blockSizeBytes} bytes`;
      return { code: "1C0", text: `${id} has no ${needed} or more` };
    }
    // DFSVSMxx may speak of a database that is loaded later.
    if (shape || !section) this.assigned.set(dataSet, id);
    return shape
      ? { code: "0", text: id ? "assigned" : "no longer assigned" }
      : { code: "1C1", text: "no loaded database or partition has this data set" };
  }

  private shapeOf(dataSet: string): DataSetShape | undefined {
    const { state, images } = this.view;
    const [name = "", letter = ""] = dataSet.split(".");
    const db = state.recon.databases[name]?.partition?.master ?? name;
    const stores = images.has(db) ? images.of(db).stores : [];
    return stores.find((store) => store.name === name)?.dataSets.get(letter)?.shape;
  }

  /** The subpools that could hold a data set's blocks, the best first. */
  private fitting({ firstBlock, keySequenced, blockSizeBytes }: DataSetShape): Defined[] {
    const types = firstBlock === 0 ? ["OSAM"] : keySequenced ? ["VSAM-I", "VSAM-D"] : ["VSAM-D"];
    return types.flatMap((type) =>
      this.defined
        .filter((each) => each.type === type && each.bufferBytes >= blockSizeBytes)
        .sort((a, b) => a.bufferBytes - b.bufferBytes),
    );
  }

  private bind(): void {
    this.view.images.pool.assign((shape) => {
      const fitting = this.fitting(shape);
      const withId = (id: string | undefined) => fitting.find((each) => each.id === id);
      const usual = shape.firstBlock
        ? withId(this.defined.find(isVsam)?.id)
        : (withId("") ?? fitting[0]);
      return (withId(this.assigned.get(shape.name) || undefined) ?? usual)?.subpool;
    });
  }
}
