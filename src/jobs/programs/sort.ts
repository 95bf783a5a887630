/** As much of SORT as the index files of MIGRATX=YES need. The header and the trailer stay put. */
import { tmpdir } from "node:os";
import { chunksOf, type Input, nameOf } from "../../api/input.js";
import { type Parameter, required } from "../../formats/control/grammar.js";
import { badValue, flag, wordsOf } from "../../formats/control/parameters.js";
import { DESCRIPTOR_BYTES, SEGMENT } from "../../formats/unload/layout.js";
import { unloadRecords } from "../../formats/unload/records.js";
import { Sorter } from "../../load/sorter.js";
import { nodeFileSystem } from "../../ports/node-file-system.js";
import { FileStorage } from "../../storage/file-storage.js";
import { inChunks } from "../../unload/unload.js";
import { program } from "../program.js";
import { operandsIn, stated } from "./utility-statements.js";

interface Field {
  readonly offset: number;
  readonly bytes: number;
}

const field: Parameter<Field> = {
  read(operand) {
    const given = wordsOf(operand)
      .map(({ text }) => text)
      .join();
    const [, position, bytes] = /^([1-9]\d{0,4}),([1-9]\d{0,2}),(?:CH|BI),A$/.exec(given) ?? [];
    if (bytes) return { offset: Number(position) - 1, bytes: Number(bytes) };
    throw badValue(operand, "one rising field, as in (52,10,CH,A)");
  },
};

const GRAMMAR = {
  name: "SORT",
  parameters: { SORT: required(flag), FIELDS: required(field) },
  accepted: "FILSZ SIZE EQUALS RECORD TYPE LENGTH END",
};

async function* sorted(input: Input, { offset, bytes }: Field): AsyncGenerator<Uint8Array> {
  const storage = new FileStorage(nodeFileSystem, tmpdir(), "temporary");
  const sorter = new Sorter(storage.scratch(), bytes);
  try {
    const control: Buffer[] = [];
    for await (const batch of unloadRecords(chunksOf(input), nameOf(input))) {
      for (const record of batch) {
        if (record[DESCRIPTOR_BYTES + SEGMENT.code] === 0) control.push(record);
        else sorter.add(Buffer.concat([record.subarray(offset, offset + bytes)], bytes), record);
      }
    }
    yield* inChunks(
      (function* () {
        yield* control.slice(0, 1);
        for (const keyed of sorter.sorted()) yield keyed.subarray(bytes);
        yield* control.slice(1);
      })(),
    );
  } finally {
    sorter.close();
    storage.close();
  }
}

export const SORT = program({
  name: "SORT",
  async check(step) {
    await step.willRead("SORTIN");
    await step.willWrite("SORTOUT", { essential: true });
    return stated(GRAMMAR, await operandsIn(step), step).FIELDS;
  },
  async run(key, step) {
    const written = await step.write("SORTOUT", () => sorted(step.input("SORTIN"), key));
    step.say(
      written ? "Sorted SORTIN into SORTOUT." : "Nothing reads SORTOUT, so nothing was sorted.",
    );
    return { code: 0 };
  },
});
