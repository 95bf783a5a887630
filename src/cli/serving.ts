import { spawn } from "node:child_process";
import { pathToFileURL } from "node:url";
import { InvalidArgumentError } from "commander";
import type { Standing } from "../server/following.js";
import type { ServerOptions } from "../server/server.js";
import { wholeNumber } from "./context.js";
import type { Output } from "./output.js";

export const SERVER_DEFAULTS = { host: "127.0.0.1", port: 7467, lockTimeoutMs: 30_000 };

const SIGNALS = ["SIGINT", "SIGTERM"];
const OPENERS: Readonly<Record<string, string>> = { darwin: "open", win32: "explorer" };

export function portOf(text: string): number {
  const port = wholeNumber(0)(text);
  if (port < 2 ** 16) return port;
  throw new InvalidArgumentError("Give a port from 0 to 65535");
}

const describeStanding = ({ failure, position, lagEvents, lagMs }: Standing): string =>
  failure
    ? `Not following: ${failure.reason} [${failure.code}]`
    : `At @${position}, ${lagEvents ? `${lagEvents} events and ${lagMs} ms behind` : "level with"} the log`;

/** A second signal finds no listener, and so ends the process at once. */
const interrupted = () =>
  new Promise<void>((resolve) => {
    const heard = () => {
      for (const signal of SIGNALS) process.off(signal, heard);
      resolve();
    };
    for (const signal of SIGNALS) process.on(signal, heard);
  });

/** By way of a private file, because other users can read a command line. */
function openBrowser(file: string, output: Output): void {
  const opener = process.env.BROWSER || (OPENERS[process.platform] ?? "xdg-open");
  spawn(opener, [pathToFileURL(file).href], { stdio: "ignore", detached: true })
    .on("error", () => output.note(`${opener} could not be run; open the address in a browser`))
    .unref();
}

/** Prints the URL first. `open` starts a browser, if somebody is at the terminal or names one. */
export async function serveUntilInterrupted(
  directory: string,
  output: Output,
  { open, ...given }: Partial<ServerOptions> & { readonly open?: boolean },
): Promise<void> {
  const { HomeServer } = await import("../server/server.js");
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const options: ServerOptions = { ...SERVER_DEFAULTS, ...Object.fromEntries(stated) };
  const server = await HomeServer.start(directory, {
    ...options,
    onWarning: (warning) => output.note(warning),
    onStanding(standing) {
      if (options.follow) output.result(standing, () => describeStanding(standing));
      else if (standing.failure) output.note(describeStanding(standing));
    },
  });
  const stop = interrupted();
  output.result({ url: server.url }, () => server.url);
  if (server.exposed) {
    output.note(
      `other machines can reach ${options.host}, and HTTP does not hide the token or the data`,
    );
  }
  // The link holds the token, so it goes to a person and never to a log file.
  const attended = process.stderr.isTTY;
  if (attended) output.note(`the console is at ${server.consoleLink}; Ctrl-C stops the server`);
  if (open && (attended || process.env.BROWSER)) openBrowser(server.writeOpener(), output);
  await stop;
  await server.stop();
}
