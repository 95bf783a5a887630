import { describe, expect, it, vi } from "vitest";
import { checkStore } from "../../projections/image/check/inspect.js";
import { Sum, ZERO } from "../../projections/image/digest/sum.js";
import { TwinList } from "../../projections/image/hd/twin-list.js";
import { seededRandom } from "../../src/ports/random.js";
import { loadedImage } from "../support/images.js";

describe("a twin list", () => {
  it("agrees with an array while it grows, empties and grows again", () => {
    const [random, step, versions] = [seededRandom(1), new Sum(11, 22, 33, 44), new Map()];
    const valueAt = (rba) => new Sum(2 * rba, versions.get(rba) ?? 0, 6, 8);
    const model = Array.from({ length: 500 }, (_, at) => at + 1);
    const list = new TwinList([...model]);
    let next = 1000;
    for (const goal of [1500, 0, 700]) {
      while (model.length !== goal) {
        const grows = model.length === 0 || random(5) > 0 === model.length < goal;
        const last = grows ? model.length : model.length - 1;
        const index = [0, last, random(last + 1)][random(3)];
        if (grows) list.insert(index, ++next);
        else list.remove(index);
        model.splice(index, grows ? 0 : 1, ...(grows ? [next] : []));

        const from = random(model.length + 1);
        expect([list.length, list.at(from)]).toEqual([model.length, model[from] ?? 0]);
        if (from === model.length || random(4) > 0) continue;
        const changed = random(model.length);
        versions.set(model[changed], random(1000));
        list.changed(changed);
        const to = from + 1 + random(model.length - from);
        const expected = model
          .slice(from, to)
          .reduceRight((sum, rba) => sum.times(step).plus(valueAt(rba)), ZERO);
        expect(`${list.valueBetween(from, to, { step, valueAt })}`).toBe(`${expected}`);
      }
      expect(model.map((_, at) => list.at(at))).toEqual(model);
    }
  });

  it("multiplies no more than twice as often for a change among 100 times the twins", () => {
    const [few, many] = [2_000, 200_000].map((twins) => {
      const step = new Sum(11, 22, 33, 44);
      const list = new TwinList(Array.from({ length: twins }, (_, at) => at + 1));
      const value = () => list.valueBetween(1, list.length, { step, valueAt: () => step });
      value();
      const times = vi.spyOn(Sum.prototype, "times");
      list.remove(0);
      value();
      const { length } = times.mock.calls;
      times.mockRestore();
      return length;
    });
    expect(few).toBeGreaterThan(0);
    expect(many).toBeLessThan(2 * few);
  });
});

const source = (keyed) => `\
         DBD   NAME=LONG,ACCESS=(PHIDAM,OSAM)
         SEGM  NAME=ROOT,PARENT=0,BYTES=8
         FIELD NAME=(KEY,SEQ,U),START=1,BYTES=4,TYPE=X
         SEGM  NAME=TWIN,PARENT=ROOT,BYTES=8
         FIELD NAME=${keyed ? "(KEY,SEQ,U)" : "KEY"},START=1,BYTES=4,TYPE=X
         DBDGEN
`;

function dataOf(number) {
  const data = Buffer.alloc(8);
  data.writeUInt32BE(number);
  return data;
}

const keyed = (segment, number) => ({ segment, key: dataOf(number).subarray(0, 4), rank: 0 });
const twin = (number) => [number, [keyed("ROOT", 0), keyed("TWIN", number)]];
const unkeyed = (rank) => [
  rank,
  [keyed("ROOT", 0), { segment: "TWIN", key: Buffer.alloc(0), rank }],
];

describe.each([
  ["twins with rising keys", true, (at) => twin(at)],
  ["twins with falling keys", true, (at) => twin(1e6 - at)],
  ["twins with scattered keys", true, (at) => twin(Math.imul(at, 0x9e3779b1) >>> 0)],
  ["twins without keys, each first", false, () => unkeyed(0)],
  ["twins without keys, each in the middle", false, (at) => unkeyed(at >> 1)],
  ["roots with rising keys", true, (at) => [at + 1, [keyed("ROOT", at + 1)]]],
])("%s", (_, hasKeys, placeOf) => {
  function requestsFor(count) {
    const image = loadedImage(source(hasKeys), [["ROOT", dataOf(0)]]);
    const places = Array.from({ length: count }, (_, at) => placeOf(at));
    const apply = (type, [number, path]) =>
      image.apply({ type, data: { db: "LONG", path, data: dataOf(number), ilk: Buffer.alloc(0) } });
    for (const place of places) apply("SegmentInserted", place);
    expect(checkStore(image.stores[0]).findings).toEqual([]);
    for (const place of places) apply("SegmentReplaced", place);
    for (const place of places.reverse()) apply("SegmentDeleted", place);
    expect(checkStore(image.stores[0])).toMatchObject({ findings: [], counts: [1, 0] });
    return image.stores[0].pool.general.requests;
  }

  it("take under twice the block requests each when there are ten times as many", () => {
    expect(requestsFor(4000)).toBeLessThan(20 * requestsFor(400));
  });
});
