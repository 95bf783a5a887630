import { type Command, InvalidArgumentError } from "commander";
import type { Home } from "../api/home.js";
import type { Input } from "../api/input.js";
import type { Output } from "./output.js";

/** Gives a command its arguments, flags and action. The application is loaded only once it runs. */
export type Declare = (command: Command, context: Context) => void;

/** Adds a subcommand. */
export type Register = (parent: Command, context: Context) => void;

export class Context {
  constructor(
    readonly output: Output,
    /** The value of --home, once the command line has been parsed. */
    readonly homeFlag: () => string | undefined,
  ) {}

  get directory(): string {
    return this.homeFlag() ?? (process.env.RECONLOG_HOME || ".reconlog");
  }

  async withHome<T>(work: (home: Home) => Promise<T>): Promise<T> {
    const { openHome } = await import("../api/home.js");
    const { readRecord } = await import("../server/record.js");
    const local = await openHome(this.directory);
    const server = readRecord(this.directory);
    const home = server ? (await import("../server/client.js")).through(server, local) : local;
    try {
      return await work(home);
    } finally {
      await local.close();
    }
  }
}

export const inputOf = (file: string): Input =>
  file === "-" ? { name: "standard input", content: process.stdin } : file;

export const wholeNumber =
  (least: number) =>
  (text: string): number => {
    const value = /^\d[\d_,]*$/.test(text) ? Number(text.replace(/[_,]/g, "")) : Number.NaN;
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least}`);
  };

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const AT_OPTION = ["--at <WHEN>", "as it was at this moment"] as const;

export const ENCODING_OPTION = [
  "--encoding <PAGE>",
  "the code page of an EBCDIC file (default: Cp1047)",
] as const;

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  reconlog ${line}`).join("\n")}`;

/** Gives `work` a signal that the first Ctrl-C aborts. A second one ends the process at once. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const cancel = new AbortController();
  const interrupted = () => cancel.abort();
  process.once("SIGINT", interrupted);
  try {
    return await work(cancel.signal);
  } finally {
    process.off("SIGINT", interrupted);
  }
}
