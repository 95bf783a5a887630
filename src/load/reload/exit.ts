import { isRandomized } from "../../../events/definitions.js";
import { ReconlogError, refusal } from "../../../events/errors.js";
import { describeAnswer } from "../../../projections/image/routines.js";
import type { SegmentType } from "../../../projections/image/schema.js";
import type { InputSegment } from "../../formats/segments/source.js";
import type { Stages } from "./stage.js";

/**
 * Sees each segment as it is read, and may change `data` in place. It answers with new data, or:
 * 0 or nothing to keep it, 8 to delete it, 12 to delete the rest of its record too, 16 for the
 * overflow area, 20 for a new block, and 100 to 999 to stop the load.
 */
export type LoadExit = (segment: {
  readonly db: string;
  readonly segment: string;
  readonly code: number;
  readonly data: Uint8Array;
}) => Uint8Array | number | undefined;

const [KEEP, DELETE, DELETE_REST, OVERFLOW, NEW_BLOCK] = [0, 8, 12, 16, 20];

/** The log gets what the exit made of the input, so a replay does not need the exit. */
export function throughExit(exit: LoadExit, { schema: { dbd }, countsOf }: Stages) {
  const apart = isRandomized(dbd) ? OVERFLOW : dbd.access.endsWith("HIDAM") ? NEW_BLOCK : undefined;
  let deleted: SegmentType | undefined;
  let skipsRecord = false;
  const ask = ({ name, code }: SegmentType, data: Uint8Array) => {
    try {
      return exit({ db: dbd.name, segment: name, code, data }) ?? KEEP;
    } catch (error) {
      throw refusal("EXIT_FAILED", `the exit threw ${error} for this ${name}; correct it`);
    }
  };
  return (type: SegmentType, segment: InputSegment): InputSegment | undefined => {
    if (!type.parent) skipsRecord = false;
    if (deleted && type.level <= deleted.level) deleted = undefined;
    const data = Uint8Array.from(segment.data);
    const answer = skipsRecord ? DELETE_REST : ask(type, data);
    if (answer === DELETE || answer === DELETE_REST) {
      skipsRecord = answer === DELETE_REST;
      deleted ??= type;
      countsOf(type).deletedByExit++;
      return undefined;
    }
    if (typeof answer === "number" && Number.isInteger(answer) && answer >= 100 && answer <= 999) {
      const cause = `the exit stopped the load with ${answer}`;
      throw new ReconlogError("EXIT_STOPPED", cause, 8, { returnCode: answer });
    }
    if (deleted) {
      const cause = `the exit keeps this ${type.name}, but deleted the ${deleted.name} above it`;
      throw refusal("EXIT_CONFLICT", `${cause}; answer 8 for its dependents too`);
    }
    if (answer instanceof Uint8Array) return { ...segment, data: Uint8Array.from(answer) };
    if (answer === KEEP || answer === apart) return { ...segment, data, apart: answer === apart };
    if (answer === OVERFLOW || answer === NEW_BLOCK) {
      const cause = `the exit answered ${answer}, which has no meaning for ${dbd.access}`;
      throw refusal("EXIT_CONFLICT", `${cause}; answer 0`);
    }
    const remedy = "answer with new data, 0, 8, 12, 16, 20, or 100 to 999";
    throw refusal("EXIT_FAILED", `the exit answered ${describeAnswer(answer)}; ${remedy}`);
  };
}
