import { z } from "zod";
import { type Operation, operation } from "./operation.js";
import { count, db, encoding, fileOptions, input, inputs, moment, name } from "./schemas.js";

const key = z.string().max(1024).describe("The value of the key's field, or X'hex'");
const pcb = z.union([z.int().positive(), name]).describe("A PCB's number or name");

export const restrictions = z
  .array(z.strictObject({ pcb, partition: name, count, origin: z.string().max(4096).optional() }))
  .max(1024)
  .optional();

export const HALDB_SELECTION: readonly Operation[] = [
  operation("locateKeys", {
    route: "GET /databases/{db}/locate",
    summary: "The partition of each root key",
    parameters: { db, keys: z.array(key).max(4096) },
    options: { at: moment, encoding },
  }),
  operation("partitionRestriction", {
    route: "GET /databases/{db}/restriction",
    summary: "The DFSHALDB statement for a range of keys",
    parameters: { db, low: key, high: key },
    options: { pcb: pcb.optional(), at: moment, encoding },
  }),
  operation("trySelectionExit", {
    route: "POST /databases/{db}/try-exit",
    summary: "Show how a selection exit would divide an unload",
    parameters: { db, input },
    options: {
      ...fileOptions,
      exit: name.optional(),
      keys: z.array(key).max(4096).optional(),
      offset: count,
      length: count,
      partitionCount: count,
    },
    upload: "file",
  }),
  operation("runLoadProgram", {
    route: "POST /databases/{db}/load-program",
    summary: "Load one partition with a DFSDDLT0 deck",
    parameters: { db, partition: name, psb: name, input },
    options: { pcb: pcb.optional(), encoding },
  }),
  operation("insertDeferred", {
    route: "POST /deferred-segments",
    summary: "Insert the logical children that load programs deferred",
    parameters: { inputs },
  }),
];
