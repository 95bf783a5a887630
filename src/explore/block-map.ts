/** Fullness and pointer locality over a data set, at one moment or on both sides of a job. */
import { GROUP_LETTERS } from "../../events/layout.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import type { Space } from "../../projections/image/hd/space.js";
import type { Site } from "../home/site.js";
import { sumOver, surveyOf } from "./block-survey.js";
import { type DatabaseAt, withHeldImage } from "./browse-views.js";

const MOST_CELLS = 640;

export interface BlockMapQuery extends DatabaseAt {
  /** Before and after this job, in place of `at`. */
  readonly job?: string | undefined;
  /** By default, or on a side that lacks it, the first. */
  readonly store?: string | undefined;
  /** For the later side, where the job changed the partitions. */
  readonly laterStore?: string | undefined;
  readonly group?: number | undefined;
  /** The blocks to draw. By default, all. */
  readonly first?: number | undefined;
  readonly count?: number | undefined;
}

/** Both sides have the same blocks in each cell, so that they can be compared by eye. */
export async function blockMap(site: Site, query: BlockMapQuery) {
  const { db, job, first = 0 } = query;
  const subjects = job
    ? [
        { at: `before:${job}`, store: query.store },
        { at: `after:${job}`, store: query.laterStore ?? query.store },
      ]
    : [{ at: query.at, store: query.store }];
  const surveyed = [];
  for (const { at, store } of subjects) {
    surveyed.push(
      await withHeldImage(site, { db, at }, (image, position) => {
        const found = image && dataSetIn(image, store, query.group ?? 0);
        return found && { ...found, position: position as number };
      }),
    );
  }
  const blocks = Math.max(...surveyed.map((side) => side?.blocks ?? 0));
  const end = Math.min(blocks, first + (query.count ?? blocks));
  const blocksPerCell = Math.max(1, Math.ceil((end - first) / MOST_CELLS));
  const sides = surveyed.map((side) => {
    if (!side) return null;
    const { survey, ...facts } = side;
    const cells = [];
    for (let block = first; block < Math.min(end, side.blocks); block += blocksPerCell) {
      const past = Math.min(end, side.blocks, block + blocksPerCell);
      cells.push({ first: block, blocks: past - block, ...sumOver(survey, block, past) });
    }
    return { ...facts, fault: survey.fault, totals: sumOver(survey, 0, side.blocks), cells };
  });
  return { first, end, blocks, blocksPerCell, mostCells: MOST_CELLS, sides };
}

function dataSetIn({ stores }: DatabaseImage, name: string | undefined, wanted: number) {
  const store = stores.find((each) => each.name === name) ?? stores[0];
  if (!store) return undefined;
  const { spaces } = store.segments;
  const group = wanted < spaces.length ? wanted : 0;
  const { geometry, dataSet } = spaces[group] as Space;
  return {
    stores: store.layout.partition ? stores.map((each) => each.name) : [],
    store: store.name,
    groups: spaces.map((_, index) => GROUP_LETTERS.charAt(index)),
    group,
    dataSet: geometry.name,
    blockSizeBytes: geometry.blockSizeBytes,
    blocks: dataSet.blocks,
    /** The first block after the root addressable area, if there is one. */
    overflowStart: geometry.homeBlocks > 0 ? geometry.overflowStart : null,
    survey: surveyOf(store, group),
  };
}
