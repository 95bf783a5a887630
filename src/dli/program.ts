import type { Pcb, Psb } from "../../events/definitions.js";
import { refusal } from "../../events/errors.js";
import { NO_BYTES } from "../../events/values.js";
import { type CodePage, codePage } from "../formats/text/code-page.js";
import { type Call, dispatch, isGet, isUpdate } from "./calls/dispatch.js";
import type { Confinement } from "./confinement.js";
import type { CallResult, Outcome } from "./feedback.js";
import { rootKindOf } from "./hierarchy/access.js";
import type { Access } from "./hierarchy/hierarchy.js";
import type { LoadMode } from "./load/load-mode.js";
import { DbPcb, type Pcbs } from "./pcb.js";
import { choosePcb } from "./pcb-choice.js";
import { Position } from "./position.js";
import type { ProgramEnd, Region } from "./region.js";
import { loads, type Sensitivity, sensitivityOf } from "./sensitivity.js";
import { statusOf } from "./status.js";
import type { Shift } from "./trail.js";

/** A scheduled PSB. Position lasts from one unit of work to the next; a hold does not. */
export class Program {
  private readonly positions: ReadonlyMap<Pcb, Position>;
  private readonly loads = new Map<string, LoadMode>();
  private readonly running = new Set<Promise<unknown>>();
  private ending: Promise<ProgramEnd> | undefined;

  /** @internal */
  constructor(
    private readonly region: Region,
    /** @internal */
    readonly psb: Psb,
    private readonly encoding: string | undefined,
    private readonly confinements: ReadonlyMap<Pcb, Confinement>,
  ) {
    const multiple = (pcb: Pcb) => pcb.positioning === "MULTIPLE";
    this.positions = new Map(psb.pcbs.map((pcb) => [pcb, new Position(multiple(pcb))]));
  }

  /**
   * One unit of work. `work` must not be async. Its updates are durable once the promise resolves,
   * and are rolled back if it throws.
   */
  async unit<T>(work: (pcbs: Pcbs) => T): Promise<T> {
    if (this.ending)
      throw refusal("PROGRAM_ENDED", `${this.psb.name} has ended; schedule it again`);
    const used = this.psb.pcbs.filter((pcb) => pcb.type === "DB" && !loads(pcb));
    const running = this.region.unit(used, (access) => this.runUnit(access, work));
    this.running.add(running);
    try {
      return await running;
    } catch (error) {
      this.forget();
      throw error;
    } finally {
      this.running.delete(running);
    }
  }

  /** Ends the program. What was inserted in load mode replaces its database's content now. */
  end(): Promise<ProgramEnd> {
    this.ending ??= this.finish();
    return this.ending;
  }

  /** @internal Refuses a PCB that cannot be used, or not for updates. */
  inspect(pcb: Pcb, forUpdates: boolean, access?: Access): Sensitivity {
    const { state, readOnly } = this.region;
    if (pcb.type !== "DB") {
      const cause = `${this.psb.name}: the PCB ${pcb.name ?? pcb.dbd} has TYPE=${pcb.type}`;
      throw refusal("UNSUPPORTED_PCB", `${cause}; calls go only through TYPE=DB`);
    }
    if (forUpdates && readOnly) throw readOnly;
    const root = access && !loads(pcb) ? access.hierarchy(pcb).root : rootKindOf(state, pcb);
    return sensitivityOf(pcb, root, state.catalog, this.pageOf(pcb));
  }

  private pageOf({ dbd = "" }: Pcb): CodePage {
    return codePage(this.encoding ?? this.region.state.catalog.databases[dbd]?.encoding);
  }

  private runUnit<T>(access: Access, work: (pcbs: Pcbs) => T): T {
    let isOpen = true;
    const requireOpen = () => {
      if (isOpen) return;
      throw refusal("UNIT_ENDED", "this PCB's unit of work has ended; get it again in the next");
    };
    const opened = new Map<Pcb, DbPcb>();
    const pcbs: Pcbs = {
      get: (which = 1) => {
        requireOpen();
        const pcb = choosePcb(this.psb, which);
        if (!opened.has(pcb)) opened.set(pcb, this.open(pcb, access, requireOpen));
        return opened.get(pcb) as DbPcb;
      },
      rollBack: () => {
        requireOpen();
        access.rollBack();
        this.forget();
      },
      resetPosition: () => {
        requireOpen();
        for (const position of this.positions.values()) position.reset();
      },
    };
    try {
      const result = work(pcbs);
      if (!(result instanceof Promise)) return result;
      // Its later calls fail too, and this refusal already says why.
      result.catch(() => {});
      throw refusal("ASYNC_UNIT", "a unit of work cannot wait; await between units, not in one");
    } finally {
      isOpen = false;
      for (const position of this.positions.values()) position.held = [];
    }
  }

  private open(pcb: Pcb, access: Access, requireOpen: () => void): DbPcb {
    const sensitivity = this.inspect(pcb, false, access);
    const position = this.positions.get(pcb) as Position;
    const announce = (shift: Shift) => this.announce(pcb, shift);
    const hierarchy = loads(pcb) ? undefined : access.hierarchy(pcb, this.confinements.get(pcb));
    const throughIndex = pcb.procseq !== undefined;
    const perform = (call: Call) =>
      hierarchy
        ? dispatch({ hierarchy, sensitivity, position, throughIndex, announce }, call)
        : this.loadOf(pcb).call(sensitivity, call, /S/.test(pcb.procopt ?? ""));

    return new DbPcb((call, given): CallResult => {
      requireOpen();
      const updates = isUpdate(call.function);
      if (updates && this.region.readOnly) throw this.region.readOnly;
      const area = typeof given === "string" ? sensitivity.page.encode(given) : given;
      let outcome: Outcome;
      try {
        outcome = updates || isGet(call.function) ? perform({ ...call, area }) : { status: "AD" };
      } catch (failure) {
        outcome = { status: statusOf(failure) };
      }
      position.feedback = outcome.feedback ?? position.feedback;
      return { status: outcome.status, ...position.feedback, data: outcome.data ?? NO_BYTES };
    });
  }

  private announce(source: Pcb, shift: Shift): void {
    for (const [{ dbd, procseq }, position] of this.positions) {
      if (dbd === source.dbd && procseq === source.procseq) position.follow(shift);
    }
  }

  private loadOf(pcb: Pcb): LoadMode {
    const { dbd = "" } = pcb;
    if (!this.loads.has(dbd))
      this.loads.set(dbd, this.region.startLoad(dbd, this.confinements.get(pcb)));
    return this.loads.get(dbd) as LoadMode;
  }

  /** After a rollback. A load has no commit points, so all of it goes. */
  private forget(): void {
    for (const position of this.positions.values()) position.reset();
    for (const load of this.loads.values()) load.close();
    this.loads.clear();
  }

  private async finish(): Promise<ProgramEnd> {
    await Promise.allSettled(this.running);
    try {
      const filled = [...this.loads.values()].filter(({ count }) => count > 0);
      return await this.region.end(filled);
    } finally {
      this.forget();
    }
  }
}
