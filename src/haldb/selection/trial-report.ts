import { count } from "../../formats/figures.js";
import { columns } from "../../operator/columns.js";
import type { ExitTrial, TrialShare } from "./trial.js";

const percent = (part: number, whole: number) => ((100 * part) / (whole || 1)).toFixed(1);

function segmentReport(title: string, { segments, ileRecords }: TrialShare): string[] {
  const head = [
    "Segment",
    "Prefix before",
    "After",
    "Count",
    "Prefix bytes",
    "Data bytes",
    "Total",
  ];
  const rows = segments.map((each) => {
    const { prefixLengthBefore, prefixLengthAfter, prefixBytes, dataBytes } = each;
    const sizes = [prefixBytes, dataBytes, prefixBytes + dataBytes];
    return [each.name, ...[prefixLengthBefore, prefixLengthAfter, each.count, ...sizes].map(count)];
  });
  const table = columns([head, ...rows], [1, 2, 3, 4, 5, 6]);
  return [[title, table, `ILE records: ${count(ileRecords)}`].flat().join("\n")];
}

/** The segments overall and in each partition, and then the distribution. */
export function trialReport({ db, exit, total, partitions }: ExitTrial): string {
  const shares = partitions.map(({ name, roots, bytes, keyString }) => [
    ...[name, count(roots), percent(roots, total.roots)],
    ...[count(bytes), percent(bytes, total.bytes), `X'${keyString.toUpperCase()}'`],
  ]);
  const head = ["Part", "Roots", "%", "Data", "%", "KEYSTRNG"];
  return [
    ...segmentReport(`${db} under ${exit}`, total),
    ...partitions.flatMap((each) => segmentReport(`Partition ${each.name}`, each)),
    ["Distribution", columns([head, ...shares], [1, 2, 3, 4])].flat().join("\n"),
  ].join("\n\n");
}
