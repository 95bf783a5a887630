import { z } from "zod";
import { INITIALIZE } from "../../load/reload/options.js";
import { partitionChoice } from "./data.js";
import { type Operation, operation } from "./operation.js";
import { count, db, fileOptions, flag, input, moment, name } from "./schemas.js";

export const RELOADING: readonly Operation[] = [
  operation("reload", {
    route: "POST /databases/{db}/reload",
    summary: "Load with control over placement and bad input, and report statistics",
    parameters: { db, input },
    options: {
      ...fileOptions,
      byteLimit: count,
      actualLengths: flag,
      search: z.int().optional(),
      freeSpace: flag,
      bitmapThresholds: z.array(z.int()).max(10).optional(),
      sort: flag,
      keyErrors: z.enum(["refuse", "save", "accept"]).optional(),
      maxKeyErrors: count,
      missingTrailer: z.enum(["refuse", "warn", "ignore"]).optional(),
      unloadedAt: moment,
      laterUpdates: z.enum(["refuse", "warn"]).optional(),
      initialize: z.enum(INITIALIZE).optional(),
      newIlks: flag,
      deferIlds: flag,
      pad: count,
      userHeader: z.array(name).max(20).optional(),
      exit: z
        .string()
        .pipe(z.never({ error: "an exit cannot run in a server; stop the server first" }))
        .optional()
        .describe("Always refused"),
      copy: flag,
      ...partitionChoice,
    },
    upload: "file",
  }),
];
