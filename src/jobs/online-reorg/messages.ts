/** The Online Reorganization Facility's message ids and endings, for reconlog's own refusals. */
import { ReconlogError } from "../../../events/errors.js";
import { STATEMENT_IDS } from "../messages.js";

const IDS: Readonly<Record<string, string>> = {
  ...STATEMENT_IDS,
  BAD_WINDOW: "1009E",
  UNKNOWN_DATABASE: "1025E",
  UNKNOWN_PARTITION: "1034E",
  BAD_SYNTAX: "1055E",
  NOT_REGISTERED: "1097E",
  RECON_DISAGREES: "1098E",
  AUTHORIZATION_PROHIBITED: "1099E",
  AUTHORIZATION_CONFLICT: "1099E",
  BACKOUT_NEEDED: "1099E",
  IMAGE_COPY_NEEDED: "1099E",
  PARTITION_INIT_NEEDED: "1099E",
  READ_ONLY: "1099E",
  RECOVERY_NEEDED: "1099E",
  NOT_RECOVERABLE: "1120E",
  UNSUPPORTED_ORGANIZATION: "1121E",
  UNKNOWN_DATA_SET: "1123E",
  COPY_DD_MISSING: "1124E",
  COPY_DD_REPEATED: "1125E",
  BAD_NAME_TEMPLATE: "1130E",
  MISSING_DBD: "1135E",
  SECOND_COMMAND: "1136E",
  FORBIDDEN_DBD_CHANGE: "1137E",
  NEW_DBD_MISSING: "1138E",
  RESTART_PENDING: "1147E",
  APPLY_FAILED: "1520E",
  WINDOW_MISSED: "1543W",
  REORG_INTENT: "1551E",
  DATABASE_IN_USE: "1551E",
  RESTART_REFUSED: "1559E",
  NEEDS_OFFLINE_CHANGE: "1577E",
  NOT_ALLOWED_ON_THIS_PATH: "1623E",
  UNLOAD_NOT_DUMMY: "1624E",
};

/** Where the job stood: before takeover, after it, or in it with the database stopped. */
export const abended = (reason: "1" | "2" | "F") => ({
  returnCode: 20,
  abend: { code: "U0999", reason },
});

const STOPPED = ["RESTART_PENDING", "RESTART_REFUSED"];

export function explain({ code, message, exitCode, details }: ReconlogError): ReconlogError {
  const partial = message.includes("new DBD") ? "1182E" : "1621E";
  const id = `HRF0${code === "ALL_PARTITIONS_NEEDED" ? partial : (IDS[code] ?? "1000E")}`;
  const ending = abended(STOPPED.includes(code) ? "F" : "1");
  return new ReconlogError(code, `${message} (${id})`, exitCode, {
    ...ending,
    ...details,
    messageId: id,
  });
}
