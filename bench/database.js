import assert from "node:assert/strict";
import { cpSync, createWriteStream, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { openSite } from "../dist/src/api/open-site.js";
import { checkImage } from "../dist/src/check/check.js";
import { readHdUnload } from "../dist/src/formats/unload/reader.js";
import { HdUnloadWriter } from "../dist/src/formats/unload/writer.js";
import { View } from "../dist/src/home/view.js";
import { createHome, openHome } from "../dist/src/index.js";
import { seededRandom } from "../dist/src/ports/random.js";
import { peakMb, rate, settle } from "./timing.js";
import {
  EVENTS,
  KEY_BYTES,
  LOADED_FILL,
  PER_COMMIT,
  ROOT_BYTES,
  underOneClient,
} from "./workload.js";

export const DBD = `         DBD   NAME=BENCH,ACCESS=(PHIDAM,OSAM)
         SEGM  NAME=ROOT,PARENT=0,BYTES=100
         FIELD NAME=(KEY,SEQ,U),START=1,BYTES=8,TYPE=X
         DBDGEN
`;

export function root(number, fill) {
  const data = Buffer.alloc(ROOT_BYTES, fill);
  data.writeBigUInt64BE(BigInt(number));
  return data;
}

export function* unloadFile(dbd, segments) {
  const writer = new HdUnloadWriter(dbd);
  const record = (number) => writer.segment(1, 0, root(number, LOADED_FILL));
  yield writer.header();
  for (let first = 0; first < segments; first += 1000) {
    const length = Math.min(1000, segments - first);
    yield Buffer.concat(Array.from({ length }, (_, i) => record(first + i)));
  }
  yield writer.trailer();
}

function replace(number, fill) {
  const data = root(number, fill);
  return { op: "replace", path: [{ segment: "ROOT", key: data.subarray(0, KEY_BYTES) }], data };
}

function sound({ findings, segments, position, digest, imageDigest }, roots) {
  assert.deepEqual(findings, [], "findings of the pointer check");
  assert.deepEqual({ ...segments }, { ROOT: roots }, "segments in the database");
  return { position, digest, imageDigest };
}

async function checked(directory, roots) {
  const home = await openHome(join(directory, "home"));
  return sound(await home.check("BENCH").finally(() => home.close()), roots);
}

/** From an HD unload to a checked, logged and copied PHIDAM database of 100-byte roots. */
export async function load({ directory, segments }) {
  const home = await createHome(join(directory, "home"));
  const { definitions } = await home.define([{ name: "bench.dbd", content: DBD }]);
  const path = join(directory, "bench.unload");
  await pipeline(unloadFile(definitions[0], segments), createWriteStream(path));
  settle();
  const figures = await rate(segments, async () => {
    await home.load("BENCH", path);
    await home.close();
  });
  const peak = peakMb();
  rmSync(path);
  await checked(directory, segments);
  writeFileSync(join(directory, "dbd.json"), JSON.stringify(definitions[0]));
  return { ...figures, peakMb: peak };
}

/** An online reorganization, image copy included, while one client commits single updates. */
export async function reorganize({ directory, prepared, segments }) {
  cpSync(prepared, directory, { recursive: true });
  const home = await openHome(join(directory, "home"));
  let result;
  const { figures, fills } = await underOneClient(
    segments,
    (number, fill) => home.update("BENCH", [replace(number, fill)]),
    async () => {
      result = await home.reorganize("BENCH");
    },
  );
  await home.close();
  const peak = peakMb();
  assert.equal(result.outcome, "reorganized");
  assert.ok(result.copies.length > 0, "the reorganization took no image copy");
  assert.equal(result.applied, result.captured, "captured updates applied to the shadow");
  await checked(directory, segments);
  await requireFills(directory, fills);
  return { ...figures, pauseMs: result.pauseMs, peakMb: peak };
}

/** Every root, in key order, against the client's own record of its updates. */
async function requireFills(directory, fills) {
  const dbd = JSON.parse(readFileSync(join(directory, "dbd.json"), "utf8"));
  const home = await openHome(join(directory, "home"));
  const unload = home.unload("BENCH", { format: "hd" });
  let number = 0;
  for await (const batch of readHdUnload(unload, "the unload", dbd, "records")) {
    for (const { data } of batch) {
      if (!root(number, fills[number]).equals(data)) {
        assert.fail(`root ${number} is not as the client left it`);
      }
      number++;
    }
  }
  await home.close();
  assert.equal(number, fills.length, "roots unloaded");
}

/** A loaded home whose log goes on with random replaces, and what it held before and after them. */
export async function prepareReplay({ directory, segments }) {
  await load({ directory, segments });
  const before = await checked(directory, segments);
  const [home, random] = [await openHome(join(directory, "home")), seededRandom(2)];
  const change = () => replace(random(segments), random(256));
  for (let done = 0; done < EVENTS; done += PER_COMMIT) {
    await home.update("BENCH", Array.from({ length: PER_COMMIT }, change));
  }
  await home.close();
  const after = await checked(directory, segments);
  writeFileSync(join(directory, "states.json"), JSON.stringify({ before, after }));
}

/** Reads, verifies and applies the replaces, in a view whose buffer pool starts empty. */
export async function replay({ prepared, segments }) {
  const { before, after } = JSON.parse(readFileSync(join(prepared, "states.json"), "utf8"));
  const site = openSite(join(prepared, "home"));
  const view = await View.near(site, before.position, { databases: ["BENCH"] });
  const image = () => view.images.of("BENCH");
  assert.equal(image().digest, before.digest, "the view does not start from the loaded database");
  const figures = await rate(EVENTS, async () => {
    await view.replayTo(after.position);
    assert.equal(image().digest, after.digest, "the digest is not the writer's");
  });
  const peak = peakMb();
  assert.deepEqual(sound(await checkImage(image(), view), segments), after);
  view.close();
  await site.log.close();
  return { ...figures, peakMb: peak };
}
