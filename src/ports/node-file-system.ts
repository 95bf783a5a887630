import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { refusal } from "../../events/errors.js";
import type { FileSystem, OpenFile } from "./file-system.js";
import { dismissJanitor, removeIfKilled } from "./janitor.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or directory; check the path",
  EISDIR: "this is a directory; name a file",
  ENOTDIR: "part of the path is not a directory; check the path",
  EEXIST: "a file is in the way; check the path",
  EACCES: "permission denied; check the owner and mode",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full; free some space and try again",
  EDQUOT: "the disk is full as far as your quota goes; free some space and try again",
  EFBIG: "the file is larger than this system allows (EFBIG); raise the limit and try again",
};

/** A system error as a refusal that names the file. Anything else is passed through. */
export function explainFileError(path: string, error: unknown): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  return code && syscall ? refusal("IO_ERROR", `${path}: ${CAUSES[code] ?? message}`) : error;
}

function on<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw explainFileError(path, error);
  }
}

/** Goes on after a short read or write, until the parts or the file end. Gives the bytes moved. */
function transfer(call: typeof fs.readvSync, fd: number, offset: number, parts: Uint8Array[]) {
  let done = 0;
  for (let rest = parts; rest.length > 0; ) {
    let moved = call(fd, rest, offset + done);
    if (moved === 0) break;
    done += moved;
    let whole = 0;
    for (let part = rest[0]; part && part.length <= moved; part = rest[++whole])
      moved -= part.length;
    if (whole === rest.length) break;
    rest = [(rest[whole] as Uint8Array).subarray(moved), ...rest.slice(whole + 1)];
  }
  return done;
}

class NodeFile implements OpenFile {
  constructor(
    private readonly path: string,
    private readonly fd: number,
  ) {}

  read(offset: number, ...into: Uint8Array[]): number {
    return on(this.path, () => transfer(fs.readvSync, this.fd, offset, into));
  }

  write(offset: number, ...from: Uint8Array[]): void {
    on(this.path, () => transfer(fs.writevSync, this.fd, offset, from));
  }

  sync(): void {
    on(this.path, () => fs.fsyncSync(this.fd));
  }

  close(): void {
    on(this.path, () => fs.closeSync(this.fd));
  }
}

const FLAGS = { read: "r", update: "r+", create: "w+" } as const;

export const nodeFileSystem: FileSystem = {
  open: (path, mode) => on(path, () => new NodeFile(path, fs.openSync(path, FLAGS[mode]))),
  size: (path) => on(path, () => fs.statSync(path, { throwIfNoEntry: false })?.size),
  list: (directory) =>
    on(directory, () => (fs.existsSync(directory) ? fs.readdirSync(directory) : [])),
  rename: (from, to) => on(to, () => fs.renameSync(from, to)),
  remove(path) {
    on(path, () => fs.rmSync(path, { recursive: true, force: true }));
    dismissJanitor(path);
  },
  makeDirectory: (path) => on(path, () => void fs.mkdirSync(path, { recursive: true })),
  makeTemporaryDirectory() {
    const path = on(tmpdir(), () => fs.mkdtempSync(join(tmpdir(), "reconlog-")));
    removeIfKilled(path);
    return path;
  },
  uniqueName: () => randomBytes(6).toString("hex"),
  syncDirectory(path) {
    // Windows cannot open a directory, and journals its names anyway.
    if (process.platform === "win32") return;
    const directory = this.open(path, "read");
    try {
      directory.sync();
    } finally {
      directory.close();
    }
  },
  removeInBackground: (path) =>
    fs.promises.rm(path, { force: true, recursive: true }).catch((error) => {
      throw explainFileError(path, error);
    }),
  async syncInBackground(path) {
    try {
      const windows = process.platform === "win32";
      if (windows && fs.statSync(path).isDirectory()) return;
      const file = await fs.promises.open(path, windows ? "r+" : "r");
      await file.sync().finally(() => file.close());
    } catch (error) {
      throw explainFileError(path, error);
    }
  },
};
