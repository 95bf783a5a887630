// What is measured, and what is compared with what.
import * as database from "./database.js";
import * as log from "./log.js";
import * as emmett from "./peers/emmett.js";
import * as repack from "./peers/repack.js";

const SMALL_SEGMENTS = 100_000;

/** `prepare` runs once, and each round's `run` is given the directory that it filled. */
export const MEASUREMENTS = {
  rawFile: { group: "append", run: log.rawFile },
  logAppend: { group: "append", run: log.append },
  emmettAppend: { group: "append", run: emmett.append, peer: emmett.peer },
  logReplay: { group: "replay", run: database.replay, prepare: database.prepareReplay },
  emmettRead: { group: "replay", run: emmett.read, prepare: emmett.prepareRead, peer: emmett.peer },
  logReplaySmall: {
    group: "replay",
    run: database.replay,
    prepare: database.prepareReplay,
    mostSegments: SMALL_SEGMENTS,
  },
  load: { group: "load", run: database.load },
  reorganize: { group: "reorg", run: database.reorganize, prepare: database.load },
  repack: { group: "reorg", run: repack.repack, peer: repack.peer },
};

/** A figure of `ours`, divided by the same figure of `theirs` in the same round. */
export const RATIOS = {
  appendVsEmmett: { figure: "perSecond", ours: "logAppend", theirs: "emmettAppend", least: 5 },
  appendVsRawFile: { figure: "perSecond", ours: "logAppend", theirs: "rawFile", least: 0.5 },
  replayVsEmmettRead: { figure: "perSecond", ours: "logReplay", theirs: "emmettRead", least: 5 },
  reorgTimeVsRepack: { figure: "seconds", ours: "reorganize", theirs: "repack", most: 1 },
  reorgStallVsRepack: {
    figure: "slowestCommitMs",
    ours: "reorganize",
    theirs: "repack",
    most: 0.5,
  },
  writerRateDuringReorg: { figure: "rateShare", ours: "reorganize", least: 0.7 },
};
