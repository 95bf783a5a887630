import type { Subpool } from "../../projections/image/blocks/subpool.js";
import type { View } from "../home/view.js";
import { type Completion, poolsOf } from "./pools.js";
import type { SubpoolType } from "./statements.js";

export interface SubpoolReport {
  /** GENERAL takes the data sets that fit no defined subpool. It has no buffer size or count. */
  readonly type: SubpoolType | "GENERAL";
  readonly bufferBytes?: number;
  readonly id?: string;
  readonly buffers?: number;
  readonly member?: string;
  readonly section?: string;
  readonly fix?: string;
  readonly buffersInUse: number;
  /** The sum of `hits`, `reads` and `newBlocks`. */
  readonly requests: number;
  readonly hits: number;
  readonly reads: number;
  readonly newBlocks: number;
  readonly writes: number;
  /** Those that are open. */
  readonly dataSets: readonly string[];
}

export function reportPools(view: View): SubpoolReport[] {
  const { defined } = poolsOf(view);
  const { general, openDataSets } = view.images.pool;
  const usageOf = (subpool: Subpool) => {
    const { requests, reads, newBlocks, writes, framesInUse: buffersInUse } = subpool;
    const bound = [...openDataSets].filter((each) => each.subpool === subpool);
    const dataSets = [...new Set(bound.map(({ shape }) => shape.name))].sort();
    const hits = requests - reads - newBlocks;
    return { buffersInUse, requests, hits, reads, newBlocks, writes, dataSets };
  };
  return [
    ...defined.map(({ subpool, ...definition }) => ({ ...definition, ...usageOf(subpool) })),
    { type: "GENERAL", ...usageOf(general) },
  ];
}

export const subjectOf = ({ request }: Completion): string =>
  ("dataSet" in request
    ? `DBD ${request.dataSet} ${request.id}`
    : `${request.type} ${request.bufferBytes} ${request.id}`
  ).trim();

export const warningsOf = (completions: readonly Completion[]): string[] =>
  completions
    .filter(({ code }) => code !== "0")
    .map((each) => `${subjectOf(each)}: ${each.text} (CC ${each.code})`);
