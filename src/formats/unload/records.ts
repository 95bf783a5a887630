import { refusal } from "../../../events/errors.js";
import { framingOf } from "./framing.js";
import { DESCRIPTOR_BYTES, NAME_BYTES } from "./layout.js";

/** The records of an HD unload as they stand, each with its RDW. This needs no DBD. */
export async function* unloadRecords(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
): AsyncGenerator<Buffer[]> {
  let rest: Buffer = Buffer.alloc(0);
  let count = 0;
  const fault = () =>
    refusal(
      "UNLOAD_BAD_RECORD",
      `${file}: record ${count + 1} is not that of an HD unload with RDWs; transfer the file again in binary`,
    );
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    const batch: Buffer[] = [];
    while (rest.length >= DESCRIPTOR_BYTES && rest.length >= rest.readUInt16BE(0)) {
      const record = rest.subarray(0, rest.readUInt16BE(0));
      if (
        record.length < DESCRIPTOR_BYTES + NAME_BYTES ||
        (count === 0 && framingOf(record) !== "records")
      )
        throw fault();
      batch.push(record);
      rest = rest.subarray(record.length);
      count++;
    }
    yield batch;
  }
  if (rest.length > 0 || count === 0) throw fault();
}
