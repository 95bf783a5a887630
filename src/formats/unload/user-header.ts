/** An unload whose records each have an RDW, a header of the user's own design, and the data. */
import type { Dbd } from "../../../events/definitions.js";
import { refusal } from "../../../events/errors.js";
import type { InputSegment, SegmentSource } from "../segments/source.js";
import { suggestion } from "../text/nearest.js";
import { DESCRIPTOR_BYTES, decodeName } from "./layout.js";

const VARIABLE = 0;
const MAX_ELEMENTS = 20;
const ELEMENT_BYTES: Readonly<Record<string, number>> = {
  SEGCODE: 1,
  SEGDBYTE: 1,
  SEGLEV1: 1,
  SEGLEV2: 2,
  HDRLEN: 2,
  SEGDATSZ: 2,
  SEGKEYOF: 2,
  SEGKEYSZ: 2,
  SEGCKYSZ: 2,
  ROOTRBA: 4,
  SEGRBA: 4,
  DBDNAME: 8,
  SEGNAME: 8,
  ROOTKEY: VARIABLE,
  SEGKEY: VARIABLE,
  SEGCKEY: VARIABLE,
};

/** Where the elements lie that come before the first of variable length, and their bytes in all. */
export function userHeaderLayout(elements: readonly string[]) {
  const fault = (cause: string) => refusal("BAD_USER_HEADER", `the user header ${cause}`);
  if (elements.length > MAX_ELEMENTS)
    throw fault(`has over ${MAX_ELEMENTS} elements; use FILLERnn`);
  const at: Record<string, number | undefined> = {};
  let [bytes, varies] = [0, false];
  for (const [index, name] of elements.entries()) {
    const filler = Number(/^FILLER(\d\d?)$/.exec(name)?.[1]);
    const size = filler || (Object.hasOwn(ELEMENT_BYTES, name) ? ELEMENT_BYTES[name] : undefined);
    if (size === undefined)
      throw fault(`cannot have ${name}; ${suggestion(name, Object.keys(ELEMENT_BYTES))}`);
    if (!filler && elements.indexOf(name) < index) throw fault(`has ${name} twice; remove one`);
    varies ||= size === VARIABLE;
    if (varies) continue;
    at[name] = bytes;
    bytes += size;
  }
  if (at.SEGNAME === undefined && at.SEGCODE === undefined)
    throw fault("needs SEGNAME or SEGCODE; put one before any key");
  if (varies && at.HDRLEN === undefined) throw fault("has a key; put HDRLEN before it");
  return { at, bytes };
}

export function readUserHeaders(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
  dbd: Dbd,
  elements: readonly string[],
): SegmentSource {
  const { at, bytes } = userHeaderLayout(elements);
  const where = (place: number) => `${file}: record ${place}`;
  let place = 1;
  const fault = (cause: string, code = "UNLOAD_BAD_RECORD") =>
    refusal(code, `${where(place)}: ${cause}; check USERHDR, and transfer in binary with RDWs`);

  function segmentIn(body: Buffer): InputSegment {
    if (body.length < bytes) throw fault("the record is shorter than its header");
    const start = at.HDRLEN === undefined ? bytes : body.readUInt16BE(at.HDRLEN);
    const end = at.SEGDATSZ === undefined ? body.length : start + body.readUInt16BE(at.SEGDATSZ);
    if (start < bytes || start > end || end > body.length)
      throw fault("the header's lengths do not fit the record");
    const owner = at.DBDNAME === undefined ? dbd.name : decodeName(body, at.DBDNAME);
    if (owner !== dbd.name) throw fault(`it is of ${owner}, not ${dbd.name}`, "UNLOAD_WRONG_DBD");
    const code = body[at.SEGCODE ?? 0] as number;
    const segment =
      at.SEGNAME === undefined ? dbd.segments[code - 1]?.name : decodeName(body, at.SEGNAME);
    if (segment === undefined) throw fault(`${dbd.name} has no segment code ${code}`);
    return { segment, data: body.subarray(start, end), place };
  }

  async function* batches() {
    let rest: Buffer = Buffer.alloc(0);
    for await (const chunk of chunks) {
      rest = Buffer.concat([rest, chunk]);
      const batch: InputSegment[] = [];
      for (; rest.length >= DESCRIPTOR_BYTES; place++) {
        const length = rest.readUInt16BE(0);
        if (length < DESCRIPTOR_BYTES || rest.readUInt16BE(2) !== 0)
          throw fault("there is no record descriptor word here");
        if (length > rest.length) break;
        batch.push(segmentIn(rest.subarray(DESCRIPTOR_BYTES, length)));
        rest = rest.subarray(length);
      }
      yield batch;
    }
    if (rest.length > 0) throw fault("the file ends inside this record", "UNLOAD_TRUNCATED");
  }
  return { batches: batches(), where };
}
