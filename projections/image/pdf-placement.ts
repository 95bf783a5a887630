/** Which partition of a PDF HDAM database the randomizer sends a root to. */
import type { Dbd } from "../../events/definitions.js";
import { hashKey } from "./digest/hash.js";
import type { RootArea } from "./routines.js";

/** Not that of the anchor point, so that a partition's roots spread over all of its blocks. */
const PARTITION_SEED = 0x50444631;

/** A randomizer: gives one of the area's anchor points. */
type Randomize = (key: Uint8Array, area: RootArea) => number;

const standIn: Randomize = (key, { anchors }) => hashKey(key, PARTITION_SEED).a % anchors;

/** Gives the place of a key's PART statement. */
export function byRandomizer({ parts = [], randomizer }: Dbd, randomize = standIn) {
  if (randomizer?.name.startsWith("DBE")) {
    const partitions = Object.freeze({ anchors: parts.length, anchorsPerBlock: 1 });
    return (key: Uint8Array) => randomize(key, partitions);
  }
  const anchorsPerBlock = randomizer?.anchorsPerBlock ?? 1;
  let anchors = 0;
  const ends = parts.map(({ rootBlocks = 0 }) => {
    anchors += rootBlocks * anchorsPerBlock;
    return anchors;
  });
  const whole = Object.freeze({ anchors, anchorsPerBlock });
  return (key: Uint8Array) => {
    const anchor = randomize(key, whole);
    return ends.findIndex((end) => anchor < end);
  };
}
