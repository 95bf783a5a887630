import { z } from "zod";
import { type Operation, operation } from "./operation.js";
import { count, db, flag, moment, name } from "./schemas.js";

const thresholds = z
  .record(name, z.tuple([z.int(), z.int()]))
  .optional()
  .describe('A warning and a critical level by keyword, as in {"ROOTHOME":[10,30]}');

const DECK = { at: moment, indexes: flag, copies: flag };

export const HALDB_UPKEEP: readonly Operation[] = [
  operation("checkHaldb", {
    route: "GET /databases/{db}/haldb-check",
    summary: "Check a HALDB and its indexes against thresholds",
    parameters: { db },
    options: { at: moment, thresholds, minRoots: count, verifyIlks: flag, verifyIles: flag },
  }),
  operation("extractRootKeys", {
    route: "GET /databases/{db}/root-keys",
    summary: "Where each root of a HALDB lies",
    parameters: { db },
    options: { at: moment },
    yields: "bytes",
  }),
  operation("healIndexes", {
    route: "POST /databases/{db}/heal-indexes",
    summary: "Heal the stale pointers of PSINDEXes",
    parameters: { db },
    options: {},
  }),
  operation("reorganizeIndexes", {
    route: "POST /databases/{db}/reorganize-indexes",
    summary: "Reorganize PSINDEXes",
    parameters: { db },
    options: { partition: name.optional() },
  }),
  operation("dropPartition", {
    route: "POST /databases/{db}/drop-partition",
    summary: "Remove a partition and the index entries that point into it",
    parameters: { db, partition: name },
  }),
  operation("dbrcDeckForBackup", {
    route: "GET /databases/{db}/dbrc-backup",
    summary: "The DBRC commands that define a HALDB",
    parameters: { db },
    options: DECK,
  }),
  operation("dbrcDeckForCopy", {
    route: "GET /databases/{db}/dbrc-copy",
    summary: "The DBRC commands that define a HALDB under another prefix",
    parameters: { db, prefix: name },
    options: {
      ...DECK,
      append: z.enum(["none", "dbd", "part", "dbdpart"]).optional(),
      keepIds: flag,
      deleteFirst: flag,
    },
  }),
];
