import type { ReloadResult } from "../../load/reload/options.js";
import type { SegmentStatistics, StoreStatistics } from "../../load/reload/statistics.js";

type Cell = string | number;

/** The first `names` columns are set to the left. */
function table(
  title: string,
  heads: string,
  rows: readonly (readonly Cell[])[],
  names = 1,
): string[] {
  if (rows.length === 0) return [];
  const all = [
    heads.split("|"),
    ...rows.map((row) => row.map((cell) => cell.toLocaleString("en-US"))),
  ];
  const widths = heads
    .split("|")
    .map((_, at) => Math.max(...all.map((row) => row[at]?.length ?? 0)));
  const pad = (cell: string, at: number) =>
    cell[at < names ? "padEnd" : "padStart"](widths[at] ?? 0);
  return [[title, ...all.map((row) => row.map(pad).join("  ").trimEnd())].join("\n")];
}

const ratio = (part: number, whole: number, digits: number) =>
  (whole ? part / whole : 0).toFixed(digits);
const sum = <T>(items: readonly T[], part: (item: T) => number) =>
  items.reduce((total, item) => total + part(item), 0);
const bytesOf = (type: SegmentStatistics) => type.prefixBytes * type.occurrences + type.dataBytes;

export function countReport({ input, segments, statistics, keyErrors }: ReloadResult): string[] {
  const types = statistics.flatMap((store) => store.segments);
  const rows = Object.entries(input).map(([name, counts]) => {
    const own = types.filter((type) => type.name === name);
    const { read, deletedByExit, keyErrors, setAside, padded } = counts;
    const overflow = sum(own, ({ inOverflow = 0 }) => inOverflow);
    const figures = [
      read,
      segments[name] ?? 0,
      deletedByExit,
      keyErrors,
      setAside,
      padded,
      overflow,
    ];
    return {
      place: [name, own[0]?.parent ?? "", own[0]?.level ?? "", own[0]?.group ?? ""],
      figures,
    };
  });
  const totals =
    rows[0]?.figures.map((_, at) => sum(rows, ({ figures }) => figures[at] ?? 0)) ?? [];
  return [
    ...table(
      "SEGMENT COUNT SUMMARY",
      "SEGNAME|PARENT|LV|DSG|READ|RELOADED|DELETED BY EXIT|KEY ERRORS|SET ASIDE|PADDED|IN OVERFLOW",
      [
        ...rows.map(({ place, figures }) => [...place, ...figures]),
        ["TOTAL", "", "", "", ...totals],
      ],
      2,
    ),
    ...table(
      "KEY ERRORS",
      "SEGNAME|KEY|FAULT|PLACE",
      keyErrors.map(({ segment, key, fault, where }) => [
        segment,
        `X'${key.toUpperCase()}'`,
        fault,
        where,
      ]),
      4,
    ),
  ];
}

function dataSetReport({ name, groups, rootArea, segments: [root] }: StoreStatistics): string[] {
  const blocks = table(
    `DATA SET STATISTICS OF ${name}`,
    "DSG|BLKSIZE|FRSPC|THRESHOLD|BLOCKS|BITMAP|FULL|LIMITED|FREE|AVERAGE FSE",
    groups.map(({ blocks, ...group }, at) => [
      at + 1,
      group.blockSizeBytes,
      `(${group.freeBlockFrequency},${group.freePercent})`,
      group.bitmapThresholdBytes,
      ...[blocks.total, blocks.bitmap, blocks.full, blocks.limited, blocks.empty],
      ratio(group.freeBytes, group.freeSpaceElements, 0),
    ]),
  );
  if (!rootArea || !root) return blocks;
  const chains = root.chains.count - root.chains.single;
  const chained = root.occurrences - root.chains.single;
  return [
    ...blocks,
    ...table(`ROOT ADDRESSABLE AREA OF ${name}`, "ITEM|VALUE", [
      ["MAX RBN", rootArea.blocks],
      ["NBR OF RAPS", rootArea.anchorsPerBlock],
      ["MAX INSERT", rootArea.byteLimit || "NOLIMIT"],
      ["RAPS USED", rootArea.anchorsUsed],
      ["RAPS UNUSED", rootArea.anchors - rootArea.anchorsUsed],
      ["ROOT SYNONYM CHAINS", chains],
      ["AVERAGE ROOTS PER CHAIN", ratio(chained, chains, 2)],
      ["ROOTS ON CHAINS", chained],
      ["ROOTS NOT ON CHAINS", root.chains.single],
      ["ROOTS OUT OF RANDOMIZED BLOCK", rootArea.rootsOutsideHomeBlock],
      ["OVERFLOW BLOCKS", rootArea.overflowBlocks],
    ]),
  ];
}

function segmentReport({ name, segments }: StoreStatistics, twins: boolean): string[] {
  const countOf = (wanted?: string) => segments.find((type) => type.name === wanted)?.occurrences;
  const roots = segments[0]?.occurrences ?? 0;
  const allBytes = sum(segments, bytesOf);
  const rows = segments.map((type) => {
    const { occurrences, variable } = type;
    const length = ratio(type.dataBytes, occurrences, 0);
    return [
      ...[type.name, type.level, type.group, type.prefixBytes],
      length + (variable ? "V" : Number(length) % 2 ? "*" : " "),
      occurrences,
      ratio(100 * bytesOf(type), allBytes, 1),
      ratio(bytesOf(type), roots, 0),
      type.parent ? ratio(occurrences, countOf(type.parent) ?? 0, 2) : "",
      ratio(occurrences, roots, 2),
    ];
  });
  const total = sum(segments, ({ occurrences }) => occurrences);
  return [
    ...table(
      `SEGMENT STATISTICS OF ${name}`,
      "SEGNAME|LVL|DSG|PRFX|DATA|OCCURRENCES|NONFREE %|RCD SIZE|PER PRNT|PER ROOT",
      [...rows, ["TOTAL", "", "", "", "", total, "", ratio(allBytes, roots, 0)]],
    ),
    ...table(
      `VARIABLE LENGTH SEGMENT STATISTICS OF ${name}`,
      "SEGNAME|SHORTEST|LONGEST|LESS THAN MIN|EQUAL|GREATER",
      segments
        .filter(({ variable }) => variable)
        .map(({ name, lengths: { shortest, longest, below, at, above } }) => [
          name,
          shortest,
          longest,
          below,
          at,
          above,
        ]),
    ),
    ...table(
      `TWIN SEGMENT STATISTICS OF ${name}`,
      "SEGNAME|CHAINS|MAX LENGTH|AVG LENGTH",
      (twins ? segments : []).map(({ name, parent, chains, occurrences, pointers }) =>
        parent && pointers.some(({ kind }) => kind === "PTF")
          ? [name, chains.count, chains.longest, ratio(occurrences, chains.count, 1)]
          : [name, "N/A"],
      ),
    ),
  ];
}

function pointerReport({ name, segments }: StoreStatistics): string[] {
  const rows = segments.flatMap((source) =>
    source.pointers.map(({ target, kind, zero, nonZero, sameBlock, otherBlock, ...far }) => {
      const counts = [source.name, target, kind, zero, nonZero];
      if (segments.find((type) => type.name === target)?.group !== source.group) return counts;
      const averages = [ratio(far.blocksAway, otherBlock, 1), ratio(otherBlock, nonZero, 3)];
      return [...counts, sameBlock, otherBlock, far.adjacentBlock, ...averages];
    }),
  );
  const heads =
    "SOURCE|TARGET|PTR|ZERO PTR|WITH PTR|SAME BLOCK|DIFF BLOCK|ONE AWAY|AVG AWAY|I/O PROB";
  return table(`POINTER STATISTICS OF ${name}`, heads, rows, 3);
}

export const storeReports = (store: StoreStatistics, twins: boolean): string[] => [
  ...dataSetReport(store),
  ...segmentReport(store, twins),
  ...pointerReport(store),
];

export const partitionReport = ({ statistics }: ReloadResult): string[] =>
  table(
    "HALDB PROCESS SUMMARY",
    "NAME|DONE|ID|RECORDS",
    statistics.flatMap(({ name, partitionId, segments: [root] }) =>
      partitionId === undefined
        ? []
        : [
            [
              name,
              root?.occurrences ? "RELOADED" : "INITIALIZED",
              partitionId,
              root?.occurrences ?? 0,
            ],
          ],
    ),
    2,
  );
