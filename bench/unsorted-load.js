// node bench/unsorted-load.js [--segments N] [--sort]
// Peak resident memory of a PHDAM load whose records come in no useful order.
import { execFileSync } from "node:child_process";
import { createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { HdUnloadWriter } from "../dist/src/formats/unload/writer.js";
import { createHome, openHome } from "../dist/src/index.js";
import { rate } from "./timing.js";

const CHILDREN = 4;
const RECORDS_PER_BLOCK = 12;

const { values: flags } = parseArgs({
  options: {
    segments: { type: "string", default: "10000000" },
    sort: { type: "boolean" },
    step: { type: "string" },
    directory: { type: "string" },
  },
});
const records = Math.ceil(Number(flags.segments) / (1 + CHILDREN));
const segments = records * (1 + CHILDREN);
const blocks = Math.ceil(records / RECORDS_PER_BLOCK) + 1;

const DBD = `\
         DBD   NAME=BENCH,ACCESS=(PHDAM,OSAM),                         X
               RMNAME=(DFSHDC40,16,${blocks})
         SEGM  NAME=ROOT,PARENT=0,BYTES=40
         FIELD NAME=(KEY,SEQ,U),START=1,BYTES=4,TYPE=X
         SEGM  NAME=CHILD,PARENT=ROOT,BYTES=20
         FIELD NAME=(SUBKEY,SEQ,U),START=1,BYTES=4,TYPE=X
         DBDGEN
`;

function* unloadFile(dbd) {
  const writer = new HdUnloadWriter(dbd);
  const segment = (code, bytes, key) => {
    const data = Buffer.alloc(bytes, 0xc1);
    data.writeUInt32BE(key);
    return writer.segment(code, 0, data);
  };
  yield writer.header();
  for (let first = 0; first < records; first += 1000) {
    const pieces = [];
    for (let record = first; record < Math.min(records, first + 1000); record++) {
      // An odd multiplier scatters the keys and repeats none.
      pieces.push(segment(1, 40, Math.imul(record, 0x9e3779b1) >>> 0));
      for (let child = 0; child < CHILDREN; child++) pieces.push(segment(2, 20, child));
    }
    yield Buffer.concat(pieces);
  }
  yield writer.trailer();
}

async function runStep(step, directory) {
  const home = await openHome(join(directory, "home"));
  const [unsorted, sorted] = ["unsorted", "sorted"].map((name) => join(directory, name));
  const figures = await rate(segments, async () => {
    if (step === "sort") {
      const file = async function* (pieces) {
        for await (const { bytes } of pieces) if (bytes) yield bytes;
      };
      await pipeline(home.sortUnload("BENCH", unsorted), file, createWriteStream(sorted));
    } else {
      const loaded = (await home.load("BENCH", flags.sort ? sorted : unsorted)).segments;
      if (loaded.ROOT + loaded.CHILD !== segments) throw new Error("segments are missing");
    }
    await home.close();
  });
  const peakMb = process.resourceUsage().maxRSS / 1024;
  console.log(JSON.stringify({ step, segments, ...figures, peakMb }));
}

async function runAll() {
  const directory = mkdtempSync(join(tmpdir(), "reconlog-bench-"));
  try {
    const home = await createHome(join(directory, "home"));
    const { definitions } = await home.define([{ name: "bench.dbd", content: DBD }]);
    await home.close();
    await pipeline(unloadFile(definitions[0]), createWriteStream(join(directory, "unsorted")));
    // Each step has a process of its own, so that its peak memory is its own too.
    for (const step of flags.sort ? ["sort", "load"] : ["load"]) {
      const own = [...process.argv.slice(2), "--step", step, "--directory", directory];
      execFileSync(process.execPath, [fileURLToPath(import.meta.url), ...own], {
        stdio: "inherit",
      });
    }
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

await (flags.step ? runStep(flags.step, flags.directory) : runAll());
