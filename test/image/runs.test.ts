import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { BufferPool } from "../../projections/image/blocks/buffer-pool.js";
import { DataSet } from "../../projections/image/blocks/data-set.js";
import { nodeFileSystem } from "../../src/ports/node-file-system.js";
import { seededRandom } from "../../src/ports/random.js";
import { FileStorage } from "../../src/storage/file-storage.js";
import { scratchDirectory } from "../support/homes.js";

const BLOCKS = 3000;
const SHAPE = {
  name: "T.A",
  blockSizeBytes: 4096,
  firstBlock: 0,
  initialBlocks: BLOCKS,
  format() {},
};

function counted(capacityMb) {
  const [directory, calls] = [scratchDirectory(), { read: 0, write: 0 }];
  const open = (...args) => {
    const file = nodeFileSystem.open(...args);
    const counting =
      (name) =>
      (...given) =>
        ++calls[name] && file[name](...given);
    const [sync, close] = [() => file.sync(), () => file.close()];
    return { read: counting("read"), write: counting("write"), sync, close };
  };
  const storage = new FileStorage({ ...nodeFileSystem, open }, directory, "kept");
  onTestFinished(() => storage.close());
  const newPool = () => new BufferPool(storage, capacityMb * 2 ** 20);
  return { directory, calls, newPool };
}

function filled(pool) {
  const dataSet = new DataSet(pool, SHAPE);
  for (let block = 0; block < BLOCKS; block++) dataSet.change(block).view.setUint32(8, block + 1);
  return dataSet.save();
}

it("writes and reads a pass in runs, through a part of the pool", () => {
  const { calls, newPool } = counted(64);
  const saved = filled(newPool());
  const pool = newPool();
  const dataSet = new DataSet(pool, SHAPE, saved);
  const values = Array.from({ length: BLOCKS }, (_, block) =>
    dataSet.read(block).view.getUint32(8),
  );
  expect(values).toEqual(values.map((_, block) => block + 1));
  expect(Math.max(calls.read, calls.write)).toBeLessThan(BLOCKS / 10);
  expect(pool.general.framesInUse).toBeLessThan(BLOCKS / 5);
});

it("does not report a damaged block until it is asked for", () => {
  const { directory, newPool } = counted(64);
  const saved = filled(newPool());
  const path = join(directory, readdirSync(directory)[0]);
  const bytes = readFileSync(path);
  let at = 0;
  while (bytes.readUInt32BE(at + 8) !== 501) at += 4096;
  bytes[at + 99] ^= 1;
  writeFileSync(path, bytes);
  const dataSet = new DataSet(newPool(), SHAPE, saved);
  for (let block = 0; block < 500; block++) dataSet.read(block);
  for (const _ of [1, 2]) expect(() => dataSet.read(500)).toThrow("block 500 fails its checksum");
  expect(dataSet.read(501).view.getUint32(8)).toBe(502);
});

it.each([4, 64])("agrees with an array through passes, jumps and saves in %i MB", (capacityMb) => {
  const [pool, random] = [counted(capacityMb).newPool(), seededRandom(capacityMb)];
  const model = new Uint32Array(BLOCKS);
  let dataSet = new DataSet(pool, SHAPE);
  let saving = dataSet.prepareSave();
  const touch = (block, changes) => {
    if (dataSet.read(block).view.getUint32(8) !== model[block]) expect.fail(`block ${block}`);
    if (!changes) return;
    model[block] += 1 + block;
    dataSet.change(block).view.setUint32(8, model[block]);
  };
  for (let round = 1; round <= 120; round++) {
    const [first, share] = [random(BLOCKS), 1 + random(4)];
    const end = Math.min(BLOCKS, first + random(1500));
    for (let block = first; block < end; block++) touch(block, random(share) === 0);
    for (let jumps = random(100); jumps > 0; jumps--) touch(random(BLOCKS), random(2) === 0);
    for (let steps = random(200); steps > 0; steps--) {
      if (saving.next().done) saving = dataSet.prepareSave();
    }
    if (round % 7 !== 0) continue;
    const saved = dataSet.save();
    if (round % 2 === 0) continue;
    dataSet.close();
    dataSet = new DataSet(pool, SHAPE, saved);
  }
  const scanned = [];
  dataSet.scan((run) => {
    const bytes = Buffer.from(run);
    for (let at = 8; at < bytes.length; at += 4096) scanned.push(bytes.readUInt32BE(at));
  });
  expect(scanned).toEqual([...model]);
});
