import { z } from "zod";
import { partitionChoice } from "./data.js";
import { type Operation, operation } from "./operation.js";
import { db, fileOptions, flag, input, moment, name } from "./schemas.js";

const key = z.string().max(510).optional().describe("A root key in hex");

export const HALDB_LOADING: readonly Operation[] = [
  operation("unloadForMigration", {
    route: "GET /databases/{db}/unload-for-migration",
    summary: "The bytes of an unload for migration to HALDB",
    parameters: { db },
    options: { at: moment, fromKey: key, toKey: key, generated: flag },
    yields: "bytes",
  }),
  operation("unloadWithNewIlks", {
    route: "GET /databases/{db}/unload-with-new-ilks",
    summary: "The bytes of an unload with a new ILK on every segment",
    parameters: { db },
    options: { at: moment },
    yields: "bytes",
  }),
  operation("splitUnload", {
    route: "POST /databases/{db}/split-unload",
    summary: "Divide an unload by partition",
    parameters: { db, input },
    options: { at: moment, ...fileOptions },
    upload: "file",
    yields: "items",
    mayOnlyRead: true,
  }),
  operation("initializePartitions", {
    route: "POST /databases/{db}/initialize-partitions",
    summary: "Give empty data sets to the partitions that need them",
    parameters: { db },
    options: { ...partitionChoice, unconditional: flag },
  }),
  operation("rebuildIlds", {
    route: "POST /databases/{db}/rebuild-ilds",
    summary: "Prove the ILDS and primary index, and end their need of recovery",
    parameters: { db },
    options: { ...partitionChoice, only: z.enum(["ilds", "index"]).optional() },
  }),
  operation("mergeDatabase", {
    route: "POST /databases/{db}/merge",
    summary: "Move a HALDB's partitions into another",
    parameters: { db, into: name },
    options: { copy: flag },
  }),
];
