import { Option } from "commander";
import { refusal } from "../../../events/errors.js";
import type { LoggedEvent } from "../../index.js";
import { type Declare, examples } from "../context.js";
import { describeEvent } from "../reports/event.js";
import { green } from "../text.js";
import { logTransfer } from "./log-transfer.js";

interface Flags {
  from?: string;
  to?: string;
  db?: string;
  type?: string;
  follow?: boolean;
  verify?: boolean;
  head?: string;
}

export const log: Declare = (command, context) => {
  command
    .description("Lists the events of the log in order. Times are UTC.")
    .option("--from <WHEN>", "events after this moment")
    .option("--to <WHEN>", "events up to this moment")
    .option("--db <DB>", "events about this database, its partitions or its index")
    .option("--type <T>", "events of this type, such as ImageCopyTaken")
    .option("--follow", "wait for further events, until interrupted")
    .addOption(
      new Option("--verify", "check the whole hash chain; ends with 12 if it is broken").conflicts([
        "from",
        "to",
        "db",
        "type",
        "follow",
      ]),
    )
    .option("--head <HASH>", "with --verify: an earlier head hash, which the chain must still have")
    .addHelpText("after", examples("log --from before:reorg-4 --to after:reorg-4", "log --verify"))
    .action(({ verify, head: earlier, follow, ...query }: Flags) =>
      context.withHome(async (home) => {
        const { output } = context;
        if (earlier !== undefined && !verify) throw refusal("USAGE", "--head needs --verify");
        if (verify) {
          const head = await home.verifyLog({ head: earlier });
          return output.result(
            { ok: true, ...head },
            () =>
              `${green("The hash chain is whole")} up to @${head.position}.\nHead hash ${head.hash}`,
          );
        }
        // A moment that is not understood is quoted, and a URL may have a password.
        if (query.to?.includes("://"))
          throw refusal("USAGE", '--to takes a moment here; did you mean "log copy --to"?');
        const stop = new AbortController();
        if (follow)
          for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
        const events = home.events({ ...query, follow: follow ? stop.signal : undefined });
        await output.stream(lines(events, output.json ? JSON.stringify : describeEvent));
      }),
    );
  logTransfer(command, context);
};

async function* lines(events: AsyncIterable<LoggedEvent>, format: (event: LoggedEvent) => string) {
  for await (const event of events) yield `${format(event)}\n`;
}
