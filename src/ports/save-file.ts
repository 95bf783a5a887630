import { createWriteStream } from "node:fs";
import { lstat, realpath, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { dismissJanitor, removeIfKilled } from "./janitor.js";
import { explainFileError } from "./node-file-system.js";

/** Writes a user's file whole, or leaves what was there. Gives the number of bytes. */
export async function saveFile(path: string, chunks: AsyncIterable<Uint8Array>): Promise<number> {
  // A link stays, and what it leads to is replaced. /dev/stdout is a link to a file that is open.
  const final = /^\/(dev\/(std|fd\/)|proc\/)/.test(path)
    ? path
    : await realpath(path).catch(() => path);
  const existing = await lstat(final).catch(() => undefined);
  // A pipe or a device has to be written to.
  const partial = !existing || existing.isFile() ? `${final}.${process.pid}.partial` : undefined;
  if (partial) removeIfKilled(partial);
  try {
    const file = createWriteStream(partial ?? final, { flush: partial !== undefined });
    await pipeline(chunks, file).finally(
      () => file.closed || new Promise<void>((done) => file.once("close", done)),
    );
    if (partial) await rename(partial, final);
    return file.bytesWritten;
  } catch (error) {
    if (partial) await rm(partial, { force: true }).catch(() => {});
    throw explainFileError(path, error);
  } finally {
    if (partial) dismissJanitor(partial);
  }
}
