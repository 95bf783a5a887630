/** The subcommands of `log` that move a history, or bring a home level with one. */
import { refusal } from "../../../events/errors.js";
import type { LogTransfer } from "../../api/methods/log.js";
import { saveFile } from "../../ports/save-file.js";
import { examples, inputOf, type Register } from "../context.js";
import { count } from "../text.js";

export const LOG_URLS = "postgres://USER@HOST/DATABASE, esdb://HOST or sqlite:FILE";

/** A file's error would quote the URL, and its password with it. */
function requireFile(file: string): void {
  if (!file.includes("://")) return;
  throw refusal("USAGE", 'this takes a file, not a URL; use "log copy --to" or "init --log"');
}

const describeTransfer = ({ log, added, position, hash }: LogTransfer) =>
  `Added ${count(added)} events to ${log}, and verified it up to @${position}.\nHead hash ${hash}`;

export const logTransfer: Register = (log, context) => {
  const { output } = context;
  const watched = { onProgress: output.progress };
  log
    .command("export")
    .description("write the whole history to a file, as a backup")
    .argument("[FILE]", "standard output by default", "-")
    .addHelpText("after", examples("log export backup.jsonl", "log export | gzip > backup.gz"))
    .action((file: string) =>
      context.withHome(async (home) => {
        requireFile(file);
        const { content, position, hash } = await home.exportLog();
        if (file === "-") return output.stream(content);
        const bytes = await saveFile(file, content);
        output.result(
          { ok: true, file, bytes, position, hash },
          () => `Wrote the history up to @${position} to ${file}.\nHead hash ${hash}`,
        );
      }),
    );
  log
    .command("import")
    .description("add an export to this home's log, which is empty or an earlier part of it")
    .argument("<FILE>")
    .action((file: string) =>
      context.withHome(async (home) => {
        requireFile(file);
        const result = await home.importLog(inputOf(file), watched);
        for (const warning of result.warnings) output.warn(warning);
        output.result({ ok: true, ...result }, () => describeTransfer(result));
      }),
    );
  log
    .command("copy")
    .usage("--to <URL>")
    .description("copy the history to another log, or continue an earlier copy")
    .option("--to <URL>", LOG_URLS)
    .addHelpText("after", examples("log copy --to sqlite:backup.sqlite"))
    .action(() =>
      context.withHome(async (home) => {
        // `log` has a --to of its own, and takes the value wherever it stands.
        const { to } = log.opts<{ to?: string }>();
        if (to === undefined) throw refusal("USAGE", "log copy needs a target; give --to URL");
        const result = await home.copyLog(to, watched);
        output.result({ ok: true, ...result }, () => describeTransfer(result));
      }),
    );
  log
    .command("sync")
    .description("bring this home's data sets and image copies level with the log")
    .action(() =>
      context.withHome(async (home) => {
        const status = await home.catchUp(watched);
        output.result(
          status,
          () => `This home is at @${status.position}, and ${status.log} at @${status.head}.`,
        );
      }),
    );
};
