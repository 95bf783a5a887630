import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { openSite } from "../dist/src/api/open-site.js";
import { HdUnloadWriter } from "../dist/src/formats/hd-unload-writer.js";
import { View } from "../dist/src/home/view.js";
import { createHome, openHome } from "../dist/src/index.js";
import { seededRandom } from "../dist/src/ports/random.js";
import { rate } from "./timing.js";

export const DBD = `         DBD   NAME=BENCH,ACCESS=(PHIDAM,OSAM)
         SEGM  NAME=ROOT,PARENT=0,BYTES=100
         FIELD NAME=(KEY,SEQ,U),START=1,BYTES=8,TYPE=X
         DBDGEN
`;
const REPLAYED = 400_000;

export function root(number, fill) {
  const data = Buffer.alloc(100, fill);
  data.writeBigUInt64BE(BigInt(number));
  return data;
}

function randomReplace(random, segments) {
  const data = root(random(segments), random(256));
  return { op: "replace", path: [{ segment: "ROOT", key: data.subarray(0, 8) }], data };
}

export function* unloadFile(dbd, segments) {
  const writer = new HdUnloadWriter(dbd);
  yield writer.header();
  for (let first = 0; first < segments; first += 1000) {
    const length = Math.min(1000, segments - first);
    yield Buffer.concat(Array.from({ length }, (_, i) => writer.segment(1, 0, root(first + i, 1))));
  }
  yield writer.trailer();
}

/** From an HD unload to a checked, logged and copied PHIDAM database of 100-byte roots. */
export async function load(directory, segments) {
  const home = await createHome(join(directory, "home"));
  const { definitions } = await home.define([{ name: "bench.dbd", content: DBD }]);
  const path = join(directory, "bench.unload");
  await pipeline(unloadFile(definitions[0], segments), createWriteStream(path));
  return rate(segments, async () => {
    await home.load("BENCH", path);
    await home.close();
  });
}

/** An online reorganization, image copy included, while one client commits single updates. */
export async function reorganize(directory, segments) {
  const [home, random] = [await openHome(join(directory, "home")), seededRandom(1)];
  async function writeUntil(work) {
    let [done, commits, slowestMs] = [false, 0, 0];
    const timed = rate(segments, work).finally(() => {
      done = true;
    });
    for (; !done; commits++) {
      const started = performance.now();
      await home.update("BENCH", [randomReplace(random, segments)]);
      slowestMs = Math.max(slowestMs, performance.now() - started);
    }
    const figures = await timed;
    return { ...figures, commitsPerSecond: commits / figures.seconds, slowestMs };
  }
  await writeUntil(() => sleep(1000));
  const before = await writeUntil(() => sleep(2000));
  let pauseMs = 0;
  const during = await writeUntil(async () => {
    ({ pauseMs } = await home.reorganize("BENCH"));
  });
  await home.close();
  return {
    perSecond: during.perSecond,
    seconds: during.seconds,
    pauseMs,
    slowestCommitMs: during.slowestMs,
    commitsPerSecondBefore: before.commitsPerSecond,
    commitsPerSecondDuring: during.commitsPerSecond,
  };
}

/** Reads, verifies and applies random replaces, 100 to a commit, from one snapshot on. */
export async function replay(directory, segments) {
  const [path, random] = [join(directory, "home"), seededRandom(2)];
  const site = openSite(path);
  const view = await View.at(site, (await site.log.head()).position, { databases: ["BENCH"] });
  const home = await openHome(path);
  for (let done = 0; done < REPLAYED; done += 100) {
    await home.update(
      "BENCH",
      Array.from({ length: 100 }, () => randomReplace(random, segments)),
    );
  }
  await home.close();
  const figures = await rate(REPLAYED, async () => view.replayTo((await site.log.head()).position));
  view.close();
  await site.log.close();
  return figures;
}
