import { mkdir } from "node:fs/promises";
import type { FileOptions } from "../../../formats/segments/source.js";
import { filesOf } from "../../../haldb/loading/files-of.js";
import { fileIn } from "../../../ports/file-in.js";
import { explainFileError } from "../../../ports/node-file-system.js";
import { examples, inputOf, type Register } from "../../context.js";
import { decimalOption, fileEncodingOption } from "../../file-options.js";
import { paragraphs, segmentCounts, table } from "../../text.js";
import { copiesTable } from "../copy.js";

const splitUnload: Register = (parent, context) =>
  parent
    .command("split-unload")
    .summary("divide an unload by partition")
    .description(
      "Writes PARTITION.unload for each partition. Loading one replaces that partition only.",
    )
    .argument("<DB>")
    .argument("<FILE>", "a DFSURGU0 unload, or JSON Lines")
    .requiredOption("--out <DIRECTORY>", "where the files go")
    .addOption(fileEncodingOption())
    .addOption(decimalOption())
    .addHelpText("after", examples("haldb split-unload ORDERDB orders.unload --out parts"))
    .action((db: string, input: string, { out, ...reading }: { out: string } & FileOptions) =>
      context.withHome(async (home) => {
        const { saveFile } = await import("../../../ports/save-file.js");
        const files: { partition: string; file: string; bytes: number }[] = [];
        // A stated moment is read here, and not by a server that holds the home.
        const at = `@${(await home.recon()).position}`;
        for await (const { partition, chunks } of filesOf(
          home.splitUnload(db, inputOf(input), { at, ...reading }),
        )) {
          await mkdir(out, { recursive: true }).catch((error) =>
            Promise.reject(explainFileError(out, error)),
          );
          const file = fileIn(out, `${partition}.unload`);
          files.push({ partition, file, bytes: await saveFile(file, chunks) });
        }
        const rows = files.map(({ partition, file, bytes }) => [partition, file, bytes]);
        context.output.result({ files }, () => table(["Partition", "File", "Bytes"], rows));
      }),
    );

const merge: Register = (parent, context) =>
  parent
    .command("merge")
    .summary("move one HALDB's partitions into another")
    .description(
      "The two need the same segments, and key ranges that do not overlap. FROM leaves RECON, and " +
        "stays readable with --at.",
    )
    .argument("<FROM>")
    .argument("<TO>")
    .option("--no-copy", "take no image copy; updates are refused until there is one")
    .addHelpText("after", examples("haldb merge ORDEAST ORDERDB"))
    .action(async (from: string, to: string, { copy }: { copy: boolean }) => {
      const { output } = context;
      const options = { copy, onProgress: output.progress };
      const result = await context.withHome((home) => home.mergeDatabase(from, to, options));
      output.result(result, () =>
        paragraphs(
          `${result.partitions.join(", ")} joined ${to.toUpperCase()} at @${result.position} (job ${result.job}).`,
          segmentCounts(result.segments),
          result.copies.length > 0 && copiesTable(result),
        ),
      );
    });

export const LOADING: readonly Register[] = [splitUnload, merge];
