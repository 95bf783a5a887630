import { basename, dirname } from "node:path";
import { explainFileError } from "../../../src/ports/node-file-system.js";
import { Directory, File } from "./disk.js";

const failure = (code, path) => explainFileError(path, { code, syscall: "simulated" });

/**
 * The FileSystem port over a directory tree in memory. `io.reach` hears of each call before it has
 * any effect, and `io.isFull` says whether one that needs space fails.
 */
export function memoryFileSystem(root, io) {
  const find = (path) =>
    path.split("/").reduce((node, name) => (name ? node?.entries?.get(name) : node), root);
  const existing = (path) => {
    const node = find(path);
    if (!node) throw failure("ENOENT", path);
    return node;
  };
  const needSpace = (path) => {
    if (io.isFull()) throw failure("ENOSPC", path);
  };
  const add = (path, node) => {
    needSpace(path);
    existing(dirname(path)).change([basename(path), node]);
    return node;
  };
  const makeDirectory = (path) => {
    if (find(path)) return;
    makeDirectory(dirname(path));
    add(path, new Directory());
  };

  function opened(path, file, mode) {
    let closed = false;
    const use = (call) => {
      io.reach(call, path);
      if (closed || (call === "write" && mode === "read"))
        throw new Error(`EBADF: ${call} ${path}`);
    };
    return {
      read(offset, ...into) {
        use("read");
        let at = offset;
        for (const part of into) {
          const bytes = file.bytes.subarray(at, at + part.length);
          part.set(bytes);
          at += bytes.length;
        }
        return at - offset;
      },
      write(offset, ...parts) {
        use("write");
        const from = parts.length === 1 ? parts[0] : Buffer.concat(parts);
        const full = io.isFull();
        file.write(offset, full ? from.subarray(0, from.length >> 1) : from);
        if (full) throw failure("ENOSPC", path);
      },
      sync() {
        use("sync");
        // Space may be allocated as late as this.
        needSpace(path);
        file.sync();
      },
      close() {
        use("close");
        closed = true;
      },
    };
  }

  return {
    open(path, mode) {
      io.reach(mode === "create" ? "create" : "open", path);
      if (mode !== "create") return opened(path, existing(path), mode);
      const file = find(path) ?? add(path, new File());
      file.truncate();
      return opened(path, file, mode);
    },
    size(path) {
      io.reach("size", path);
      const node = find(path);
      return node && (node.bytes?.length ?? 4096);
    },
    list(path) {
      io.reach("list", path);
      return [...(find(path)?.entries.keys() ?? [])].sort();
    },
    rename(from, to) {
      io.reach("rename", to);
      const [node, source, target] = [from, dirname(from), dirname(to)].map(existing);
      needSpace(to);
      const [gone, come] = [[basename(from)], [basename(to), node]];
      if (source === target) return source.change(gone, come);
      source.change(gone);
      target.change(come);
    },
    remove(path) {
      io.reach("remove", path);
      if (find(path)) find(dirname(path)).change([basename(path)]);
    },
    makeDirectory(path) {
      io.reach(find(path) ? "size" : "makeDirectory", path);
      makeDirectory(path);
    },
    makeTemporaryDirectory() {
      const path = `/tmp/${io.uniqueName()}`;
      this.makeDirectory(path);
      return path;
    },
    uniqueName: () => io.uniqueName(),
    syncDirectory(path) {
      io.reach("syncDirectory", path);
      existing(path).sync();
    },
    async removeInBackground(path) {
      await io.delay("read");
      this.remove(path);
    },
    async syncInBackground(path) {
      await io.delay("write");
      if (find(path)?.entries) return this.syncDirectory(path);
      opened(path, existing(path), "read").sync();
    },
  };
}
