import { sep } from "node:path";
import { isRight } from "fp-ts/lib/Either.js";
import { ReconlogError } from "../../events/errors.js";
import { type Event, event } from "../../events/event.js";
import type { State } from "../../projections/state.js";
import { unitsOf } from "../dbrc/units.js";
import type { Fault, FaultHandler } from "../storage/guarded-file.js";
import type { View } from "./view.js";

/** Whether the error is that of a data set which has been closed, and harms nothing else. */
export const isClosedDataSet = (error: unknown): boolean =>
  error instanceof ReconlogError && error.code === "DATA_SET_DAMAGED" && "dataSet" in error.details;

/** The record to flag. A data set that RECON does not list is made again with its store's first. */
function recordToFlag(state: State, db: string, store: string, letter: string) {
  const dbd = state.catalog.databases[db];
  const units = dbd && unitsOf(state, dbd, store === db ? undefined : store);
  const [unit] = units && isRight(units) ? units.right : [];
  const own = unit?.records[0];
  if (!unit || !own?.recoverable) return undefined;
  return (
    unit.dataSets.find((each) => each.letter === letter)?.record ??
    (unit.partition && own.dataSets.find(({ ddn }) => ddn === store + letter)) ??
    unit.dataSets[0]?.record
  );
}

/** Confines an I/O error in the writer's view to its data set, and has RECON say so. */
export class DataSetFaults implements FaultHandler {
  /** Settles when every fault so far is in the log, or cannot be put there. */
  recorded: Promise<unknown> = Promise.resolve();
  private unit: { refused?: ReconlogError } | undefined;

  constructor(
    private readonly view: View,
    private readonly append: (events: readonly Event[]) => Promise<unknown>,
  ) {}

  close({ dataSet, operation, cause }: Fault): ReconlogError | undefined {
    const { state, images } = this.view;
    const [store = "", letter = ""] = dataSet.split(".");
    const db = state.recon.databases[store]?.partition?.master ?? store;
    if (!images.has(db) || !images.of(db).named(store)) return undefined;
    // The log outlives the place where the home lies.
    const withinHome = cause.replaceAll(this.view.site.paths.home + sep, "");
    const flagged = () => recordToFlag(state, db, store, letter);
    // Not at once: this may be the middle of a unit of work, or of a commit.
    const recording = Promise.resolve().then(() => {
      const record = flagged();
      return this.append([
        event("DataSetFailed", { db, dataSet, operation, cause: withinHome }),
        ...(record ? [event("RecoveryNeededSet", { db: record.db, ddn: record.ddn })] : []),
      ]);
    });
    this.recorded = Promise.allSettled([this.recorded, recording]);
    const remedy = flagged()
      ? `it needs recovery, so run "reconlog recover ${store}"`
      : 'RECON does not recover it, so run "reconlog rebuild"';
    const reason = `DFS0730I data set ${dataSet} is closed after a failed ${operation} (${cause})`;
    return new ReconlogError("DATA_SET_DAMAGED", `${reason}; ${remedy}`, 12, { dataSet });
  }

  refusesRead(error: ReconlogError): boolean {
    if (!this.unit) return true;
    // A rollback overwrites the block, and has to reach the other databases of its unit.
    if (this.view.images.pool.journal.unit === 0) return false;
    this.unit.refused ??= error;
    return true;
  }

  /** A unit of work. One that was refused a block is undone, even if its program caught the error. */
  atomically(work: () => void): void {
    const unit: { refused?: ReconlogError } = {};
    this.unit = unit;
    try {
      this.view.images.pool.journal.atomically(() => {
        work();
        if (unit.refused) throw unit.refused;
      });
    } finally {
      this.unit = undefined;
    }
  }
}
