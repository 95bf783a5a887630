import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, rmSync, statfsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

const MEASURE = fileURLToPath(new URL("measure.js", import.meta.url));
const TMPFS = 0x01021994;

/** The directory and the processes of one run. Neither outlives it. */
export class Workspace {
  /** The signal that stopped the run, if one has. */
  signal;
  #child;
  #root;

  constructor() {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
      process.on(signal, () => {
        this.signal = signal;
        this.#interrupt();
      });
    }
    this.#root = mkdtempSync(join(tmpdir(), "reconlog-bench-"));
    // PostgreSQL may run as another user, who has to pass through.
    chmodSync(this.#root, 0o711);
  }

  get inMemory() {
    return statfsSync(this.#root).type === TMPFS;
  }

  async prepare(name, segments) {
    await this.#step({ name, step: "prepare", segments, directory: join(this.#root, name) });
  }

  async measure(name, segments) {
    const [directory, prepared] = [join(this.#root, "round"), join(this.#root, name)];
    const figures = await this.#step({ name, step: "run", segments, directory, prepared });
    rmSync(directory, { recursive: true });
    return figures;
  }

  remove() {
    rmSync(this.#root, { recursive: true, force: true });
  }

  /** A process for each step, so that its heap, compiled code and peak memory are its own. */
  async #step(request) {
    if (this.signal) throw new Error(`stopped by ${this.signal}`);
    mkdirSync(request.directory, { mode: 0o700 });
    // PGHOSTADDR and its like would send the clients to somebody's real server.
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("PG"));
    this.#child = spawn(process.execPath, [...process.execArgv, MEASURE, JSON.stringify(request)], {
      env: { ...Object.fromEntries(inherited), TMPDIR: this.#root },
      stdio: ["ignore", "pipe", "pipe"],
      detached: true,
    }).on("exit", () => this.#interrupt());
    // A server that the step started holds its standard error, so this waits for that too.
    const [printed, errors, [code, signal]] = await Promise.all([
      text(this.#child.stdout),
      text(this.#child.stderr),
      once(this.#child, "close"),
    ]);
    this.#child = undefined;
    if (this.signal) throw new Error(`stopped by ${this.signal}`);
    if (code !== 0) throw new Error(`${request.name} failed (${signal ?? code})\n${errors}`);
    process.stderr.write(errors);
    return JSON.parse(printed);
  }

  #interrupt() {
    try {
      if (this.#child) process.kill(-this.#child.pid, "SIGINT");
    } catch (error) {
      if (error.code !== "ESRCH") throw error;
    }
  }
}
