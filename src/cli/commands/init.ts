import { resolve } from "node:path";
import { type Declare, examples } from "../context.js";
import { LOG_URLS } from "./log-transfer.js";

export const init: Declare = (command, context) =>
  command
    .description(
      "Creates a home: a directory that holds one event log and all that follows from it. With " +
        "--log the log is elsewhere: it is created if need be, and the home is built from it. " +
        "A password can come from $RECONLOG_LOG_PASSWORD.",
    )
    .option("--log <URL>", LOG_URLS)
    .addHelpText("after", examples("init", "init --log postgres://ann@db.example/ims"))
    .action(async ({ log }: { log?: string }) => {
      const { createHome } = await import("../../api/home.js");
      const { warningsOfCatchUp } = await import("../../api/methods/log.js");
      const { output } = context;
      const created = await createHome(context.directory, { log });
      const status = await warningsOfCatchUp(created, { onProgress: output.progress })
        .then((warnings) => {
          for (const warning of warnings) output.warn(warning);
          return created.logStatus();
        })
        .finally(() => created.close());
      const home = resolve(context.directory);
      const shared = log === undefined ? undefined : status.log;
      const next = status.head === 0 ? "define YOUR.dbd" : "recon";
      output.result(
        { home, position: status.head, log: shared },
        () =>
          `Created ${home}${shared ? ` on ${shared}, at @${status.head}` : ""}. Next: reconlog ${next}`,
      );
    });
