import type { CheckResult } from "../../check/check.js";
import { AT_OPTION, type Declare } from "../context.js";
import { statisticsTable } from "../reports/statistics.js";
import { green, paragraphs, red, segmentCounts, table } from "../text.js";

const ACROSS_DATABASES = [
  "MISSING_TARGET",
  "BAD_RELATIONSHIP",
  "BAD_INDEX_ENTRY",
  "INDEX_OUTDATED",
];

export const check: Declare = (command, context) =>
  command
    .description(
      "Reads every block and follows every pointer. Ends with 12 if anything is wrong. The content " +
        "digest depends on the segments alone; the image digest covers the data sets' bytes.",
    )
    .argument("<DB>")
    .option(...AT_OPTION)
    .action(async (db: string, { at }: { at?: string }) => {
      const { output } = context;
      const result = await context.withHome((home) =>
        home.check(db, { at, onProgress: output.progress }),
      );
      if (!result.ok) output.raise(12);
      output.result(result, () => describe(db.toUpperCase(), result));
    });

function describe(db: string, result: CheckResult): string {
  const { position, findings, partitions = [] } = result;
  if (!result.ok) {
    const rba = (at?: number) => at?.toString(16).toUpperCase().padStart(8, "0") ?? "";
    return paragraphs(
      `${db} at @${position}: ${red("damaged")}.`,
      table(
        ["Data set", "RBA", "Finding", "Detail"],
        findings.map((finding) => [
          finding.dataSet,
          rba(finding.rba),
          finding.code,
          finding.message,
        ]),
      ),
      findings.some(({ code }) => ACROSS_DATABASES.includes(code))
        ? 'Load the related database or delete the logical children; for an index, run "reconlog index".'
        : 'The log is not affected: "reconlog rebuild" makes the data sets again from it.',
    );
  }
  return paragraphs(
    `${db} at @${position}: ${green("all pointers are sound")}.`,
    segmentCounts(result.segments),
    statisticsTable({ [db]: result.statistics }),
    partitions.length > 1 &&
      table(
        ["Partition", "Records", "Blocks", "Blocks per record", "Free space elements"],
        partitions.map(({ name, statistics: s }) => [
          name,
          s.records,
          s.blocks,
          s.blocksPerRecord.toFixed(2),
          s.freeSpaceElements,
        ]),
        [3],
      ),
    result.pointers.length > 0 &&
      table(
        ["Pointers from", "To", "Count", "Stale"],
        result.pointers.map(({ from, to, pointers, stale }) => [
          `${from.db} ${from.segment}`,
          `${to.db} ${to.segment}`,
          pointers,
          stale,
        ]),
      ),
    `Content digest  ${result.digest}\nImage digest    ${result.imageDigest}`,
  );
}
