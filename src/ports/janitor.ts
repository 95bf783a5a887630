/**
 * Removes temporary files that a signal leaves behind. A handler in this process could not: it would
 * not run, and so Ctrl-C would not be heard, until a long synchronous pass had ended. Instead a shell
 * waits on a pipe that closes when this process is gone.
 */
import { type ChildProcess, spawn } from "node:child_process";

const SCRIPT = 'read -r line; rm -rf -- "$1"';

let watchers: Map<string, ChildProcess> | undefined;

/** For the command line. A program that embeds the library decides for itself how it ends. */
export function employJanitor(): void {
  if (process.platform !== "win32") watchers ??= new Map();
}

export function removeIfKilled(path: string): void {
  if (!watchers || watchers.has(path)) return;
  try {
    // Detached, since the terminal sends Ctrl-C to the whole process group.
    const watcher = spawn("/bin/sh", ["-c", SCRIPT, "reconlog-janitor", path], {
      stdio: ["pipe", "ignore", "ignore"],
      detached: true,
    });
    watcher.on("error", () => {}).unref();
    watchers.set(path, watcher);
  } catch {
    // The work matters more than tidying up after it.
  }
}

/** The path has been removed, or has been given its final name. */
export function dismissJanitor(path: string): void {
  const watcher = watchers?.get(path);
  watchers?.delete(path);
  if (watcher?.pid) watcher.kill("SIGKILL");
  watcher?.stdin?.destroy();
}
