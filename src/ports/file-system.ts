import { dirname } from "node:path";

export interface OpenFile {
  /** Gives the number of bytes read, which is short only at the end of the file. */
  read(offset: number, ...into: Uint8Array[]): number;
  write(offset: number, ...from: Uint8Array[]): void;
  sync(): void;
  close(): void;
}

/** All that reconlog asks of a disk, apart from the log. Failures are refusals named `IO_ERROR`. */
export interface FileSystem {
  open(path: string, mode: "read" | "update" | "create"): OpenFile;
  /** Undefined if there is no such file. */
  size(path: string): number | undefined;
  /** Empty if there is no such directory. */
  list(directory: string): string[];
  rename(from: string, to: string): void;
  /** Removes a file or a whole directory, if it is there. */
  remove(path: string): void;
  makeDirectory(path: string): void;
  /** A new private directory outside the home. */
  makeTemporaryDirectory(): string;
  /** Letters and digits that no other file's name has. No content depends on them. */
  uniqueName(): string;
  /** Makes new and changed names in a directory durable. */
  syncDirectory(path: string): void;
  /** Makes a file or a directory durable while the thread goes on with other work. */
  syncInBackground(path: string): Promise<void>;
  /** Likewise removes a file, if it is there. Freeing a large one takes a while. */
  removeInBackground(path: string): Promise<void>;
}

/** A large file is synced each time it has grown by this much, so that no commit queues behind all of it. */
export const SYNC_EVERY_BYTES = 4 * 2 ** 20;

export function withFile<T>(file: OpenFile, work: (file: OpenFile) => T): T {
  try {
    return work(file);
  } finally {
    file.close();
  }
}

/** Undefined if the file is not there, or is removed while it is being opened. */
export function readWhole(files: FileSystem, path: string): Buffer | undefined {
  const size = files.size(path);
  if (size === undefined) return undefined;
  try {
    const bytes = Buffer.alloc(size);
    return withFile(files.open(path, "read"), (file) => bytes.subarray(0, file.read(0, bytes)));
  } catch (error) {
    if (files.size(path) === undefined) return undefined;
    throw error;
  }
}

/** Syncing a directory saves the names in it, but not its own name, nor those above it. */
export function makeDurableDirectory(files: FileSystem, path: string): void {
  const parent = dirname(path);
  if (files.size(parent) === undefined && parent !== path) makeDurableDirectory(files, parent);
  files.makeDirectory(path);
  // Even if it was there: the process that made it may have died before this point.
  files.syncDirectory(parent);
}

export const PARTIAL_SUFFIX = ".partial";

/** After a crash the path holds all that `fill` appended, or what it held before. */
export function writeWhole<T>(
  files: FileSystem,
  path: string,
  fill: (append: (bytes: Uint8Array) => void) => T,
  { durable = true } = {},
): T {
  const partial = path + PARTIAL_SUFFIX;
  files.makeDirectory(dirname(path));
  try {
    const result = withFile(files.open(partial, "create"), (file) => {
      let [offset, synced] = [0, 0];
      const filled = fill((bytes) => {
        file.write(offset, bytes);
        offset += bytes.length;
        if (!durable || offset - synced < SYNC_EVERY_BYTES) return;
        file.sync();
        synced = offset;
      });
      if (durable) file.sync();
      return filled;
    });
    files.rename(partial, path);
    if (durable) files.syncDirectory(dirname(path));
    return result;
  } catch (error) {
    files.remove(partial);
    throw error;
  }
}

export function copyFile(
  files: FileSystem,
  from: string,
  to: string,
  { durable = false } = {},
): void {
  const buffer = Buffer.allocUnsafe(2 ** 20);
  withFile(files.open(from, "read"), (source) =>
    writeWhole(
      files,
      to,
      (append) => {
        for (let offset = 0, got = 1; got > 0; offset += got) {
          got = source.read(offset, buffer);
          append(buffer.subarray(0, got));
        }
      },
      { durable },
    ),
  );
}
