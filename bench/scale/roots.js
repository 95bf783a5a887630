// The database of 100-byte PHIDAM roots that several subjects share.
import assert from "node:assert/strict";
import { createWriteStream, rmSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createHome, openHome } from "../../dist/src/index.js";
import { DBD, root, unloadFile } from "../database.js";
import { timed } from "./stopwatch.js";

export const homeIn = (directory) => join(directory, "home");
export const keyOf = (number) => root(number, 0).subarray(0, 8);

export const replace = (number, fill) => ({
  op: "replace",
  path: [{ segment: "ROOT", key: keyOf(number) }],
  data: root(number, fill),
});

export async function withHome(directory, work) {
  const home = await openHome(homeIn(directory));
  try {
    return await work(home);
  } finally {
    await home.close();
  }
}

export async function load({ directory, segments, partitions = 1 }) {
  const home = await createHome(homeIn(directory));
  const highKeys = Array.from({ length: partitions - 1 }, (_, at) =>
    keyOf(((at + 1) * segments) / partitions - 1).toString("hex"),
  );
  const { definitions } = await home.define([{ name: "bench.dbd", content: DBD }], { highKeys });
  const path = join(directory, "bench.unload");
  await pipeline(unloadFile(definitions[0], segments), createWriteStream(path));
  const { result, ...figures } = await timed(() =>
    home.load("BENCH", path).finally(() => home.close()),
  );
  rmSync(path);
  assert.equal(result.segments.ROOT, segments);
  return figures;
}

export async function check({ directory, segments }) {
  const { result, ...figures } = await timed(() =>
    withHome(directory, (home) => home.check("BENCH")),
  );
  assert.deepEqual([result.ok, result.segments.ROOT], [true, segments]);
  return figures;
}

/** `fills` has the byte that each of some roots was last filled with. */
export async function requireFills(home, fills) {
  for (const [number, fill] of [...fills].slice(-20)) {
    const [segment] = await home.record("BENCH", keyOf(number));
    assert.deepEqual(Buffer.from(segment.data), root(number, fill));
  }
}
