/** Names the stored state of a block file. It means something only to the storage that gave it. */
export type SavedFile = readonly string[];

/** Fixed-size blocks, numbered from 0. */
export interface BlockFile {
  /** False, leaving `into` alone, if the block was never written. */
  read(block: number, into: Uint8Array): boolean;
  /**
   * Reads neighbouring blocks that nobody has asked for yet, and gives how many. It stops, without an
   * error, before one that was never written or cannot be read. It passes over those without a place.
   */
  readAhead(first: number, into: readonly (Uint8Array | undefined)[]): number;
  /** Writes neighbouring blocks. */
  write(first: number, from: readonly Uint8Array[]): void;
  /** Does a little of what `save` would do at each step, and gives the blocks written. The file may be used between steps. */
  prepareSave(): Iterable<number>;
  /** Later writes never change what the result names. */
  save(): SavedFile;
  /** Drops whatever was written since the last save. */
  close(): void;
}

/** Temporary bytes that do not fit in memory. */
export interface Scratch {
  write(offset: number, from: Uint8Array): void;
  read(offset: number, into: Uint8Array): void;
  close(): void;
}

/** The port through which an image reaches the disk. */
export interface BlockStorage {
  open(name: string, blockSizeBytes: number, saved: SavedFile): BlockFile;
  scratch(): Scratch;
}
