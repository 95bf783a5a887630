/** How a command finds the server of its home. */
import { readFileSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { pathsOf } from "../home/paths.js";
import { explainFileError } from "../ports/node-file-system.js";

export interface ServerRecord {
  readonly url: string;
  readonly pid: number;
  /** Tells this run of the server from whatever has its port later. */
  readonly instance: string;
  /** A copy of a home carries the record along, and must not lead to the original. */
  readonly home: string;
}

/** The caller holds the home's writer lock. Gives the function that removes the files. */
export function writeRecord(directory: string, record: Omit<ServerRecord, "home">, token: string) {
  const paths = pathsOf(directory);
  replace(paths.token, `${token}\n`, 0o600);
  replace(paths.server, JSON.stringify({ ...record, home: realpathSync(directory) }), 0o644);
  return () => {
    for (const path of [paths.server, paths.token, paths.opener]) rmSync(path, { force: true });
  };
}

export function writeOpener(directory: string, link: string): string {
  const { opener } = pathsOf(directory);
  replace(opener, `<!doctype html><meta http-equiv="refresh" content="0;url=${link}">\n`, 0o600);
  return opener;
}

/** A mode counts only for a new file, so what a killed server left is never written into. */
function replace(path: string, text: string, mode: number): void {
  const partial = `${path}.partial`;
  try {
    rmSync(partial, { force: true });
    writeFileSync(partial, text, { mode, flag: "wx" });
    renameSync(partial, path);
  } catch (error) {
    throw explainFileError(path, error);
  }
}

/** Nothing if there is no record, or if it is unreadable, another home's or a dead process's. */
export function readRecord(directory: string): ServerRecord | undefined {
  try {
    const record: ServerRecord = JSON.parse(readFileSync(pathsOf(directory).server, "utf8"));
    return record.home === realpathSync(directory) && isAlive(record.pid) ? record : undefined;
  } catch {
    return undefined;
  }
}

export function readToken(directory: string): string | undefined {
  try {
    return readFileSync(pathsOf(directory).token, "utf8").trim();
  } catch {
    return process.env.RECONLOG_TOKEN?.trim() || undefined;
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
