/** The return codes and abends of High Performance Load. */
import { ReconlogError } from "../../../events/errors.js";
import type { Condition } from "../../load/reload/options.js";

const ABENDS: Readonly<Record<string, string>> = {
  "OUT_OF_SEQUENCE types": "3631",
  "OUT_OF_SEQUENCE twins": "3632",
  "OUT_OF_SEQUENCE roots": "3634",
  "OUT_OF_SEQUENCE levels": "3639",
  DUPLICATE_KEY: "3633",
  NO_TWINS_ALLOWED: "3636",
  TOO_MANY_KEY_ERRORS: "3637",
  UNKNOWN_SEGMENT: "3691",
  EXIT_FAILED: "3706",
  EXIT_CONFLICT: "3707",
  BAD_LENGTH: "3732",
  UPDATED_SINCE_UNLOAD: "3747",
  PARTITION_NOT_EMPTY: "3752",
  NO_PARTITIONS_LISTED: "3769",
};

/** These end with 16. */
const INCOMPLETE_INPUT: Readonly<Record<string, string>> = {
  UNLOAD_COUNT_MISMATCH: "0004",
  UNLOAD_TRUNCATED: "0036",
};

export function explain(error: ReconlogError): ReconlogError {
  const { code, message, exitCode, details } = error;
  const abend = ABENDS[details.sequence ? `${code} ${details.sequence}` : code];
  const id = abend ?? INCOMPLETE_INPUT[code];
  if (!id) return error;
  const ending = abend ? { abend: { code: `U${abend}`, reason: "0" } } : { returnCode: 16 };
  return new ReconlogError(code, `HPSR${id}E ${message}`, exitCode, ending);
}

/** Each warning's message id, and its bit in the reason for return code 4. */
export const WARNINGS: Readonly<Record<Condition, { id?: string; reason: number }>> = {
  NO_TRAILER: { id: "0003W", reason: 0x0001 },
  KEY_ERRORS: { id: "0032W", reason: 0x0004 },
  EMPTY_INPUT: { id: "0010W", reason: 0x0040 },
  UPDATED_SINCE_UNLOAD: { reason: 0x0400 },
  PARTITION_LEFT: { reason: 0x2000 },
  PARTITION_UNEXPECTED: { id: "3768W", reason: 0 },
  ILKS_PARTLY_NEW: { id: "0137W", reason: 0x8000 },
};

export const SEQERROR_IS_DUMMY = 0x0010;
