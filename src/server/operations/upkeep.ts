import { z } from "zod";
import { operation } from "./operation.js";
import { db, flag, input, moment, name } from "./schemas.js";

const hash = name.describe("The SHA-256 of a routine's source");

export const UPKEEP = [
  operation("events", {
    route: "GET /events",
    summary: "The log's events in order",
    options: {
      from: moment,
      to: moment,
      db: db.optional(),
      type: name.optional(),
      follow: flag.describe("Waits for further events"),
    },
    yields: "items",
  }),
  operation("command", {
    route: "POST /commands",
    summary: "Run an IMS operator command",
    parameters: { text: z.string().max(2 ** 16) },
    mayOnlyRead: true,
  }),
  operation("verifyLog", {
    route: "GET /log/verification",
    summary: "Check the hash chain",
    options: {
      head: z
        .string()
        .max(128)
        .optional()
        .describe("An earlier head hash, which the chain must still have"),
    },
  }),
  operation("rebuild", {
    route: "POST /rebuild",
    summary: "Drop every projection and replay the log",
    alone: true,
  }),
  operation("routines", {
    route: "GET /routines",
    summary: "Every version of every routine",
    options: { at: moment },
  }),
  operation("routine", {
    route: "GET /routines/{hash}",
    summary: "One version of a routine",
    parameters: { hash },
  }),
  operation("registerRoutine", {
    route: "POST /routines",
    summary: "Record a routine and trust it, which runs its code in the server",
    parameters: { name, input },
  }),
  operation("trustRoutine", {
    route: "POST /routines/{hash}/trust",
    summary: "Let a version run in the server",
    parameters: { hash },
  }),
];
