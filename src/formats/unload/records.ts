import { refusal } from "../../../events/errors.js";
import { framingOf, unreadable, wasTranslated } from "./framing.js";
import { DESCRIPTOR_BYTES } from "./layout.js";
import { Scanner } from "./reader.js";

const HEAD_BYTES = 32;

const notUnload = () =>
  refusal("UNLOAD_BAD_RECORD", "this is text, and not an HD unload; supply an unload");

/** The records of an HD unload, each with an RDW however it came. This needs no DBD. */
export async function* unloadRecords(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
): AsyncGenerator<Buffer[]> {
  const batch: Buffer[] = [];
  const keep = (body: Buffer) => {
    // Without RDWs, the byte that pads a record to an even length is no part of it.
    const length = DESCRIPTOR_BYTES + body.length + (body.length % 2);
    const record = Buffer.concat([Buffer.alloc(DESCRIPTOR_BYTES), body], length);
    record.writeUInt16BE(Math.min(record.length, 0xffff));
    batch.push(record);
  };
  let head = Buffer.alloc(0);
  let scanner: Scanner | undefined;
  const fault = () =>
    (head.length > 0 && !head.includes(0) ? notUnload() : unreadable(head)).at(
      `${file}: record 1 at byte 0`,
    );
  for await (const chunk of chunks) {
    if (scanner) scanner.feed(chunk);
    else {
      head = Buffer.concat([head, chunk]);
      if (head.length < HEAD_BYTES) continue;
      const framing = framingOf(head);
      if (!framing || wasTranslated(head)) throw fault();
      scanner = new Scanner(file, undefined, framing, keep);
      scanner.feed(head);
    }
    while (scanner.take().length > 0);
    yield batch.splice(0);
  }
  if (!scanner) throw fault();
  scanner.end();
}
