import { ProgressLine } from "./progress-line.js";

/** Node forgets a standard stream's error once it has been emitted. */
let writeError: NodeJS.ErrnoException | undefined;
process.stdout.on("error", (error) => (writeError ??= error));
process.stderr.on("error", () => {});

/** Results go to standard output, as text or as JSON. Everything else goes to standard error. */
export class Output {
  exitCode = 0;
  private readonly progressLine = process.stderr.isTTY ? new ProgressLine() : undefined;

  constructor(readonly json: boolean) {}

  /** Whether standard output takes no more. */
  get closed(): boolean {
    writeError ??= process.stdout.errored ?? undefined;
    return writeError !== undefined;
  }

  /** Why output was lost. A reader that has seen enough, such as `head`, is not a failure. */
  get lost(): Error | undefined {
    return this.closed && writeError?.code !== "EPIPE" ? writeError : undefined;
  }

  readonly progress: ProgressLine["show"] = (progress) => this.progressLine?.show(progress);

  /** Progress as whole lines, for a log file: one at each new phase, and one every so often. */
  monitor(seconds: number): ProgressLine["show"] {
    let last = { phase: "", at: 0 };
    return ({ phase, done, total, unit }) => {
      if (phase === last.phase && Date.now() - last.at < 1000 * seconds) return;
      last = { phase, at: Date.now() };
      const figures = done === undefined ? "" : `: ${done}${total ? ` of ${total}` : ""} ${unit}`;
      this.note(`${new Date().toISOString()} ${phase}${figures}`);
    };
  }

  endProgress(): void {
    this.progressLine?.clear();
  }

  /** One JSON document, or one line of many. */
  result(value: unknown, forPeople: () => string): void {
    this.endProgress();
    if (!this.closed) process.stdout.write(`${this.json ? JSON.stringify(value) : forPeople()}\n`);
  }

  /** Text that only people see. */
  say(text: string): void {
    if (!this.json) this.result(undefined, () => text);
  }

  /** Writes at the pace of the reader, and stops quietly if the reader leaves. */
  async stream(chunks: AsyncIterable<Uint8Array | string>): Promise<void> {
    for await (const chunk of chunks) {
      if (!this.closed && !process.stdout.write(chunk) && !this.closed) await drained();
      if (this.closed) return;
    }
  }

  /** A line on standard error. */
  note(text: string): void {
    this.endProgress();
    process.stderr.write(`reconlog: ${text}\n`);
  }

  warn(text: string): void {
    this.note(`warning: ${text}`);
    this.raise(4);
  }

  raise(exitCode: number): void {
    this.exitCode = Math.max(this.exitCode, exitCode);
  }

  failure(code: string, reason: string, details = {}): void {
    this.endProgress();
    if (this.json) this.result({ ok: false, code, reason, ...details }, () => "");
    this.note(`${reason} [${code}]`);
  }
}

function drained(): Promise<void> {
  const signals = ["drain", "error", "close"];
  return new Promise((resolve) => {
    const done = () => {
      for (const signal of signals) process.stdout.off(signal, done);
      resolve();
    };
    for (const signal of signals) process.stdout.on(signal, done);
  });
}
