import { z } from "zod";
import { type Operation, operation } from "./operation.js";
import { count, db, fileOptions, flag, input, moment, name } from "./schemas.js";

const partitions = z.array(name).max(1024).optional();
const choices = z.array(z.int()).max(100).optional();

const parameters = <T>(schema: T) => ({
  anchorsPerBlock: schema,
  blocks: schema,
  byteLimit: schema,
  blockSizeBytes: schema,
  freePercent: schema,
  freeBlockFrequency: schema,
});

const tuneOptions = { at: moment, partition: partitions, ...parameters(choices) };

const override = z.strictObject({
  ...parameters(count),
  partition: name.optional(),
  holdBack: flag,
  randomizer: name.optional(),
  keyStart: count,
  keyBytes: count,
});

export const TUNING: readonly Operation[] = [
  operation("resetBitmaps", {
    route: "POST /databases/{db}/reset-bitmaps",
    summary: "Work the bitmaps out again against new thresholds",
    parameters: {
      db,
      thresholds: z.array(z.union([z.int(), z.enum(["longest", "keep"])])).max(10),
    },
    options: { partition: partitions, copy: flag, dryRun: flag },
  }),
  operation("tune", {
    route: "GET /databases/{db}/tune",
    summary: "Try randomizer parameters on the database's records",
    parameters: { db },
    options: tuneOptions,
  }),
  operation("tuneUnload", {
    route: "POST /databases/{db}/tune-unload",
    summary: "Try randomizer parameters on an unload",
    parameters: { db, input },
    options: { ...tuneOptions, ...fileOptions },
    upload: "file",
    mayOnlyRead: true,
  }),
  operation("sortUnload", {
    route: "POST /databases/{db}/sort-unload",
    summary: "Sort an unload into load order",
    parameters: { db, input },
    options: {
      at: moment,
      ...fileOptions,
      overrides: z.array(override).max(1024).optional(),
      split: partitions,
      divertDuplicates: flag,
      classBytes: count,
      maps: flag,
    },
    upload: "file",
    yields: "items",
    mayOnlyRead: true,
  }),
];
