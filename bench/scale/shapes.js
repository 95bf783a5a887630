// One long twin chain, and roots whose keys only rise: ten times as many must not cost a hundred.
import assert from "node:assert/strict";
import { createHome } from "../../dist/src/index.js";
import { seededRandom } from "../../dist/src/ports/random.js";
import { homeIn } from "./roots.js";
import { timed } from "./stopwatch.js";

/** Linear work gives 10, sorting and searching a little more, and quadratic work 100. */
const MOST_RATIO = 20;
const PER_COMMIT = 100;

const source = (keyed, rule) => `\
         DBD   NAME=BENCH,ACCESS=(PHIDAM,OSAM)
         SEGM  NAME=ROOT,PARENT=0,BYTES=20
         FIELD NAME=(KEY,SEQ,U),START=1,BYTES=4,TYPE=X
         SEGM  NAME=TWIN,PARENT=ROOT,BYTES=20,RULES=(,${rule})
         FIELD NAME=${keyed ? "(KEY,SEQ,U)" : "KEY"},START=1,BYTES=4,TYPE=X
         DBDGEN
`;
const PSB = `\
         PCB   TYPE=DB,DBDNAME=BENCH,PROCOPT=G,KEYLEN=8
         SENSEG NAME=ROOT,PARENT=0
         SENSEG NAME=TWIN,PARENT=ROOT
         PSBGEN LANG=COBOL,PSBNAME=READER
`;

const rising = (count) => Array.from({ length: count }, (_, at) => at);
const falling = (count) => rising(count).reverse();

function shuffled(count) {
  const [numbers, random] = [rising(count), seededRandom(1)];
  for (let at = count - 1; at > 0; at--) {
    const other = random(at + 1);
    [numbers[at], numbers[other]] = [numbers[other], numbers[at]];
  }
  return numbers;
}

/** `order` is that of inserts, replaces and deletes. Twins without keys are deleted from the front. */
const SHAPES = {
  rising: { order: rising },
  falling: { order: falling },
  random: { order: shuffled },
  "unkeyed-last": { order: shuffled, keyed: false },
  "unkeyed-first": { order: shuffled, keyed: false, rule: "FIRST" },
  "rising-roots": { order: rising, segment: "ROOT" },
};

function dataOf(number, fill = 0) {
  const data = Buffer.alloc(20, fill);
  data.writeUInt32BE(number);
  return data;
}

const keyOf = (number) => dataOf(number).subarray(0, 4);
const line = (segment, data) => `${JSON.stringify({ segment, data: data.toString("hex") })}\n`;

/** Every phase on one home. The figures are seconds. */
async function all({ directory, shape, count }) {
  const { order, keyed = true, rule = "LAST", segment = "TWIN" } = SHAPES[shape];
  const home = await createHome(homeIn(directory));
  await home.define([
    { name: "bench.dbd", content: source(keyed, rule) },
    { name: "reader.psb", content: PSB },
  ]);
  const parent = segment === "TWIN" ? [{ segment: "ROOT", key: keyOf(0) }] : [];
  const pathTo = (at) => [...parent, keyed ? { segment, key: keyOf(at) } : { segment, twin: at }];
  const [numbers, figures] = [order(count), {}];

  async function phase(name, work) {
    const { result, seconds } = await timed(work);
    figures[name] = seconds;
    return result;
  }
  async function change(changeOf) {
    for (let first = 0; first < count; first += PER_COMMIT) {
      await home.update("BENCH", numbers.slice(first, first + PER_COMMIT).map(changeOf));
    }
  }
  async function checked(expected) {
    const { ok, segments, digest } = await home.check("BENCH");
    assert.deepEqual([ok, segments[segment]], [true, expected]);
    return digest;
  }
  async function read(work) {
    const program = await home.schedule("READER");
    await program.unit((pcbs) => work(pcbs.get()));
    await program.end();
  }

  const lines = rising(count).map((number) => line(segment, dataOf(number)));
  const content = [...parent.map(() => line("ROOT", dataOf(0))), ...lines].join("");
  await phase("load", () => home.load("BENCH", { name: "bench.jsonl", content }));
  await checked(count);
  await phase("delete", () => change((at) => ({ op: "delete", path: pathTo(keyed ? at : 0) })));
  await checked(0);
  await phase("insert", () =>
    change((at) => ({ op: "insert", path: parent, segment, data: dataOf(at) })),
  );
  await phase("replace", () =>
    change((at) => ({ op: "replace", path: pathTo(at), data: dataOf(at, 1) })),
  );
  const holds = ({ data }, at) => assert.ok(dataOf(at, 1).equals(data));
  await phase("gn", () =>
    read((pcb) => {
      for (let at = 0; at < count; at++) holds(pcb.gn({ segment }), at);
      assert.equal(pcb.gn({ segment }).status, "GB");
    }),
  );
  // Without a key, each GU is a scan in IMS too, so their number stays the same.
  const sought = keyed ? numbers : [count / 2, count - 1];
  const above = parent.map(({ key }) => ({ segment: "ROOT", where: { field: "KEY", value: key } }));
  await phase("gu", () =>
    read((pcb) => {
      for (const at of sought) {
        holds(pcb.gu(...above, { segment, where: { field: "KEY", value: keyOf(at) } }), at);
      }
    }),
  );
  const digest = await phase("check", () => checked(count));
  await phase("reorganize", () => home.reorganize("BENCH"));
  assert.equal(await checked(count), digest);
  await home.close();
  return figures;
}

export const steps = { all };

export function measure(size, inScratch) {
  return Object.keys(SHAPES).map((shape) => {
    const [{ peakMb: _, ...few }, many] = [size / 100, size / 10].map((count) =>
      inScratch(`${shape} ${count}`, (run) => run("all", { shape, count })),
    );
    const [[worst, value]] = Object.keys(few)
      .map((phase) => [phase, many[phase] / few[phase]])
      .sort((a, b) => b[1] - a[1]);
    return { name: `${shape}, worst time ratio (${worst})`, value, atMost: MOST_RATIO };
  });
}
