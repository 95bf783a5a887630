import { type Operation, operation } from "./operation.js";
import { DBD_OPTIONS, PARTITION_OPTIONS } from "./partition-schemas.js";
import { db, fileOptions, flag, input, moment } from "./schemas.js";

const ANALYSIS = { ...PARTITION_OPTIONS, commands: flag, at: moment };

export const HALDB_PLANNING: readonly Operation[] = [
  operation("analyzePartitions", {
    route: "GET /databases/{db}/partition-plan",
    summary: "Predict the partitions of a conversion or a repartitioning",
    parameters: { db },
    options: ANALYSIS,
  }),
  operation("analyzeUnload", {
    route: "POST /databases/{db}/partition-plan",
    summary: "Predict them from unload files, and change nothing",
    parameters: { db, input },
    options: { ...ANALYSIS, ...fileOptions },
    upload: "file or folder",
    mayOnlyRead: true,
  }),
  operation("convertDbd", {
    route: "GET /databases/{db}/haldb-source",
    summary: "The DBD source of a database and its indexes as HALDBs",
    parameters: { db },
    options: { ...DBD_OPTIONS, at: moment },
  }),
  operation("dbdSource", {
    route: "GET /databases/{db}/source",
    summary: "DBD source, regenerated from the definition",
    parameters: { db },
    options: { at: moment },
  }),
  operation("psbsUsing", {
    route: "GET /databases/{db}/psbs",
    summary: "The PSBs that use a DBD",
    parameters: { db },
    options: { at: moment },
  }),
];
