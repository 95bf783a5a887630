import { damage, ReconlogError } from "../../events/errors.js";
import type { BlockFile, SavedFile } from "../../projections/image/blocks/storage.js";
import { REBUILD_REMEDY } from "./layer.js";

export interface Fault {
  /** The store's name, a period and the data set's letter. */
  readonly dataSet: string;
  readonly operation: "read" | "write";
  readonly cause: string;
}

/** Decides what becomes of a data set that has met an I/O error. */
export interface FaultHandler {
  /** Gives the error with which the data set answers from now on, or nothing to leave it open. */
  close(fault: Fault): ReconlogError | undefined;
  /** Hears that a closed data set is asked for a block. False if the block's bytes do not matter. */
  refusesRead(error: ReconlogError): boolean;
}

/** These say that the machine is short of something, and nothing about one data set. */
const SHORTAGE = /the disk is full|\b(EFBIG|EMFILE|ENFILE|ENOMEM)\b/;

const isFault = (error: unknown): error is ReconlogError =>
  error instanceof ReconlogError &&
  (error.code === "DATA_SET_DAMAGED" ||
    (error.code === "IO_ERROR" && !SHORTAGE.test(error.message)));

/**
 * A data set that an I/O error can close. A closed one takes writes and drops them, since the log
 * has their updates and the pool must be able to free frames for other databases. It never gives a
 * block again, and cannot be saved.
 */
export class GuardedFile implements BlockFile {
  closedBy: ReconlogError | undefined;

  constructor(
    readonly name: string,
    private readonly file: BlockFile,
    private readonly handler: () => FaultHandler | undefined,
    /** Hears of a failed read that no handler has dealt with. */
    private readonly unreadable: (cause: string) => void = () => {},
  ) {}

  read(block: number, into: Uint8Array): boolean {
    try {
      if (!this.closedBy) return this.file.read(block, into);
    } catch (error) {
      this.fail("read", error);
    }
    const error = this.closedBy as ReconlogError;
    if (this.handler()?.refusesRead(error) === false) return false;
    throw error;
  }

  /** A fault is left for whoever asks for the block. */
  readAhead(first: number, into: readonly (Uint8Array | undefined)[]): number {
    try {
      return this.closedBy ? 0 : this.file.readAhead(first, into);
    } catch (error) {
      if (isFault(error)) return 0;
      throw error;
    }
  }

  write(first: number, from: readonly Uint8Array[]): void {
    try {
      if (!this.closedBy) this.file.write(first, from);
    } catch (error) {
      this.fail("write", error);
    }
  }

  *prepareSave(): Iterable<number> {
    try {
      if (!this.closedBy) yield* this.file.prepareSave();
    } catch (error) {
      this.fail("write", error);
    }
  }

  save(): SavedFile {
    try {
      if (!this.closedBy) return this.file.save();
    } catch (error) {
      this.fail("write", error);
    }
    throw this.closedBy;
  }

  close(): void {
    try {
      this.file.close();
    } catch (error) {
      if (!this.closedBy) throw error;
    }
  }

  /** Closes the data set, or throws. */
  fail(during: Fault["operation"], error: unknown): void {
    if (!isFault(error)) throw error;
    const damaged = error.code === "DATA_SET_DAMAGED";
    const operation = damaged ? "read" : during;
    const cause = error.message.replace(REBUILD_REMEDY, "");
    this.closedBy = this.handler()?.close({ dataSet: this.name, operation, cause });
    if (this.closedBy) return;
    if (operation === "write") throw error;
    this.unreadable(cause);
    throw damage("DATA_SET_DAMAGED", cause + REBUILD_REMEDY);
  }
}
