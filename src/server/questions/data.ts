import { z } from "zod";
import { blockContents } from "../../explore/block-contents.js";
import { blockMap } from "../../explore/block-map.js";
import { segmentDetail, twinPage } from "../../explore/browse.js";
import { differencePage, historyPage } from "../../explore/changes.js";
import { count, db, moment, name } from "../operations/schemas.js";
import { question } from "./question.js";

const whole = z.int().nonnegative();
/** The longest key has 255 bytes, and may be written as X'..'. */
const key = z.string().max(513);
const path = z.array(z.strictObject({ segment: name, key, rank: whole })).max(15);

/** A pass over the log takes seconds, so those that make one keep out of the tree's way. */
const [IMAGES, LOG] = [{ thread: "images" }, { thread: "changes" }];

export const DATA = {
  twins: question(
    {
      db,
      at: moment,
      parent: path.optional(),
      segment: name.optional(),
      first: count,
      key: key.optional(),
      rank: count,
    },
    twinPage,
    IMAGES,
  ),
  segment: question({ db, at: moment, path }, segmentDetail, IMAGES),
  recordHistory: question({ db, key, first: count }, historyPage, LOG),
  differences: question({ db, from: name, to: moment, first: count }, differencePage, LOG),
  blockMap: question(
    {
      db,
      at: moment,
      job: name.optional(),
      store: name.optional(),
      laterStore: name.optional(),
      group: count,
      first: count,
      count,
    },
    blockMap,
    IMAGES,
  ),
  block: question(
    { db, at: moment, store: name, group: whole, block: whole, first: count },
    blockContents,
    IMAGES,
  ),
};
