import type { CopyResult } from "../../copy/image-copy.js";
import type { Declare } from "../context.js";
import { paragraphs, table } from "../text.js";

export const copiesTable = ({ copies }: CopyResult): string =>
  table(
    ["DD name", "Image copy"],
    copies.map(({ ddn, dsn }) => [ddn, dsn]),
  );

export const copy: Declare = (command, context) =>
  command
    .description(
      "Copies each data set into the home's copies folder, and records the copies in RECON.",
    )
    .argument("<DB>")
    .option("--partition <P>", "one partition of a HALDB")
    .action(async (db: string, { partition }: { partition?: string }) => {
      const { output } = context;
      const options = { partition, onProgress: output.progress };
      const result = await context.withHome((home) => home.copy(db, options));
      output.result(result, () =>
        paragraphs(
          `Copied ${db.toUpperCase()} at @${result.position} (job ${result.job}).`,
          copiesTable(result),
        ),
      );
    });
