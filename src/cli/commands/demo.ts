import { existsSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { refusal } from "../../../events/errors.js";
import type { Context, Declare } from "../context.js";
import type { Output } from "../output.js";
import { portOf, serveUntilInterrupted } from "../serving.js";
import { LOG_URLS } from "./log-transfer.js";

interface Flags {
  log?: string;
  serve?: boolean;
  port?: number;
}

export const demo: Declare = (command, context) =>
  command
    .description(
      "Loads a database, fragments it, reorganizes it under load, looks into its past, audits the " +
        "reorganization and rehearses a recovery without the newest image copy. It works in a new " +
        "temporary home, or in the new one that --home names, and leaves it to explore. Ends with " +
        "12 if a check, the audit or the recovery comes out wrong. With --serve it builds three " +
        "months of history under simulated dates instead, and opens the console on it.",
    )
    .option("--log <URL>", `an empty log to use: ${LOG_URLS}`)
    .option("--serve", "build a longer history, and serve it until Ctrl-C")
    .option("--port <N>", "with --serve (default: a free one)", portOf)
    .action(async ({ log, serve, port }: Flags) => {
      if (port !== undefined && !serve) throw refusal("USAGE", "--port needs --serve; add it");
      if (log !== undefined) await (await import("../../api/methods/log.js")).requireEmptyLog(log);
      if (serve) return serveHistory(resolve(newHome(context)), context.output, { log, port });
      const { tellStory } = await import("../demo/story.js");
      await tellStory(resolve(newHome(context)), context.output, { log });
    });

async function serveHistory(directory: string, output: Output, { log, port = 0 }: Flags) {
  const { buildHistory } = await import("../demo/history.js");
  output.note(`building three months of history in ${directory}`);
  const { since } = await buildHistory(directory, { log, onProgress: output.progress });
  output.note(`every job really ran, but the dates from ${since} until now are simulated`);
  await serveUntilInterrupted(directory, output, { port, open: true });
}

/** A home that is in use is never touched: named by --home it is refused, and otherwise passed over. */
function newHome({ homeFlag }: Context): string {
  const named = process.env.RECONLOG_HOME;
  const unused = named && !existsSync(join(named, "settings.json")) ? named : undefined;
  return homeFlag() ?? unused ?? mkdtempSync(join(tmpdir(), "reconlog-demo-"));
}
