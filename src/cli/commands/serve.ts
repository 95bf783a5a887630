import { InvalidArgumentError } from "commander";
import { type Declare, examples } from "../context.js";
import { portOf, SERVER_DEFAULTS, serveUntilInterrupted } from "../serving.js";

interface Flags {
  host: string;
  port: number;
  lockTimeout: number;
  follow?: boolean;
  proclib?: string[];
  open?: boolean;
}

function hostOf(text: string): string {
  // Node takes an empty host for every address.
  if (text.trim()) return text.replace(/^\[(.*)\]$/, "$1");
  throw new InvalidArgumentError("Give an address or a host name");
}

function secondsOf(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) <= 86_400) return Number(text);
  throw new InvalidArgumentError("Give seconds from 0 to 86400");
}

const { host, port, lockTimeoutMs } = SERVER_DEFAULTS;

export const serve: Declare = (command, context) =>
  command
    .description(
      "Takes the home's writer lock and prints its URL. Until Ctrl-C, other commands make their " +
        "changes through it, side by side. /openapi.json describes the API. A change needs the " +
        "token in the home's server.token; on another address than loopback, every request does.",
    )
    .option("--port <N>", "0 picks a free one", portOf, port)
    .option("--host <H>", "the address to listen on", hostOf, host)
    .option(
      "--lock-timeout <SECONDS>",
      "how long a request waits for a database",
      secondsOf,
      lockTimeoutMs / 1000,
    )
    .option("--open", "open the console in a browser")
    .option("--follow", "keep level with a shared log, print the lag, and refuse changes")
    .option("--proclib <FILE...>", "DFSVSMxx and DFSDFxxx members, which define buffer pools")
    .addHelpText("after", examples("serve --open", "serve --port 0 --json", "serve --follow"))
    .action(({ lockTimeout, ...flags }: Flags) =>
      serveUntilInterrupted(context.directory, context.output, {
        ...flags,
        lockTimeoutMs: 1000 * lockTimeout,
      }),
    );
