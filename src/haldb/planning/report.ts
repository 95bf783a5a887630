/** The reports of IHCLIST. */
import { count } from "../../formats/figures.js";
import { codePage } from "../../formats/text/code-page.js";
import { addTo, bytesIn, nothing } from "./census.js";
import type { Contents, DatabasePlan } from "./result.js";

type Reported = Omit<DatabasePlan, "converted">;

const METHODS: Readonly<Record<DatabasePlan["method"], string>> = {
  count: "Partition Number",
  size: "Partition Size",
  keys: "High Keys",
  empty: "Add empty partition",
  primary: "Along with primary DBD",
};

const MEASURES = ["Roots", "All Segments", "Prefix Bytes", "Data Bytes", "Total Bytes"];

const figuresOf = (contents: Contents) => {
  const { roots, segments, prefixBytes, dataBytes } = contents;
  return [roots, segments, prefixBytes, dataBytes, bytesIn(contents)];
};

/** Truncated, so that the parts never add up to more than the whole. */
export const percent = (part: number, whole: number): string =>
  (whole > 0 ? Math.floor((10_000 * part) / whole) / 100 : 0).toFixed(2);

export const totalOf = ({ partitions }: Reported): Contents => partitions.reduce(addTo, nothing());

/** In hex, after its characters where it has any. */
export function describeKey(hex: string): string {
  const text = codePage().decode(Buffer.from(hex, "hex"));
  return `${/^[ -~]+$/.test(text) ? `${text}  ` : ""}X'${hex.toUpperCase()}'`;
}

/** The first column is flush left, and the others flush right. */
function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, at) =>
    Math.max(...rows.map((row) => row[at]?.length ?? 0)),
  );
  const fit = (cell: string, at: number) => cell[at === 0 ? "padEnd" : "padStart"](widths[at] ?? 0);
  return rows.map((row) => row.map(fit).join("  ").trimEnd());
}

function partitioning(plan: Reported): string[] {
  const { db, partitions, deleted } = plan;
  const total = totalOf(plan);
  const row = (title: string, contents: Contents) => [
    title,
    ...figuresOf(contents).flatMap((value, at) => [
      count(value),
      percent(value, figuresOf(total)[at] as number),
    ]),
  ];
  const lines = aligned([
    ["Part", ...MEASURES.flatMap((measure) => [measure, "%"])],
    row("Total", total),
    ...partitions.map((partition, at) => row(String(at + 1), partition)),
  ]);
  return [
    `Partitioning for DBD ${db}`,
    ...lines.slice(0, 2),
    ...partitions.flatMap(({ name, change, highKey }, at) => [
      lines[at + 2] as string,
      `       Key: ${describeKey(highKey)}  (${name}, ${change})`,
    ]),
    ...(deleted.length > 0 ? [`Deleted: ${deleted.join(", ")}`] : []),
  ];
}

function unloaded(plan: Reported): string[] {
  const total = totalOf(plan);
  const rows = [...Object.entries(plan.bySegment), ["Total", total] as const].map(
    ([name, each]) => [name, ...[each.segments, each.dataBytes, bytesIn(each)].map(count)],
  );
  const average = total.roots > 0 ? Math.floor(bytesIn(total) / total.roots) : 0;
  return [
    `Unload of DBD ${plan.db}`,
    ...aligned([["Segment", "Segment Count", "Segment Data", "Prefix and Data"], ...rows]),
    `Average database record length: ${count(average)}`,
  ];
}

/** Collect DBDs, Runtime Options In Effect and Unload. */
export function planReports(
  databases: readonly Reported[],
  { fromUnload = false, unloads = false } = {},
): string {
  const [primary, last] = [databases[0] as Reported, databases[1] && databases.at(-1)];
  const options = {
    "Primary DBD": primary.db,
    "Source for Analyzer": fromUnload ? "Unload file" : "Database",
    "Method of Operation": unloads ? "Analyze and Unload" : "Analyze only",
    "Database Type": primary.selected.length > 0 ? "HALDB" : "Not HALDB",
    Partition: primary.selected.join(", "),
    "Primary Method": METHODS[primary.method],
    "Index Method": last && METHODS[last.method],
  };
  const settings = Object.entries(options).flatMap(([title, value]) =>
    value ? `${title.padEnd(21)}${value}` : [],
  );
  const reports = [
    ...databases.map(partitioning),
    ["Runtime Options In Effect", ...settings],
    ...(fromUnload ? [] : [unloaded(primary)]),
  ];
  return reports.map((lines) => `${lines.join("\n")}\n`).join("\n");
}
