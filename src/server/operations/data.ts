import { z } from "zod";
import { restrictions } from "./haldb-selection.js";
import { operation } from "./operation.js";
import {
  bytes,
  count,
  db,
  encoding,
  fileOptions,
  flag,
  input,
  inputs,
  moment,
  name,
} from "./schemas.js";

const segment = name.transform((text) => text.toUpperCase());
const value = z.union([z.string(), z.number()]);
const fields = z.record(z.string(), value);
const path = z.array(
  z.strictObject({
    segment,
    key: bytes.optional(),
    value: z.union([value, fields]).optional(),
    twin: count,
    rank: count,
  }),
);
const content = { data: bytes.optional(), fields: fields.optional() };
const change = z.discriminatedUnion("op", [
  z.strictObject({ op: z.literal("insert"), path: path.default([]), segment, ...content }),
  z.strictObject({ op: z.literal("replace"), path, ...content }),
  z.strictObject({ op: z.literal("delete"), path }),
]);

const key = z.string().max(1024).describe("The root key's value, or its bytes as X'F0F1'");
const keyOrBytes = key.transform((text) => {
  const digits = /^X'((?:[\da-f]{2})+)'$/i.exec(text)?.[1];
  return digits ? Buffer.from(digits, "hex") : text;
});

export const partitionChoice = {
  partition: z.array(name).max(1001).optional(),
  partitionCount: count,
};

export const DATA = [
  operation("define", {
    route: "POST /definitions",
    summary: "Add DBDs and PSBs",
    parameters: { inputs },
    options: {
      register: flag,
      highKeys: z.array(z.string().max(1024).describe("A high key in hex")).optional(),
      encoding,
    },
  }),
  operation("map", {
    route: "POST /databases/{db}/map",
    summary: "Give a segment type the layout of a copybook",
    parameters: { db, segment: name, input },
    options: { record: name.optional(), encoding },
  }),
  operation("unmap", {
    route: "POST /databases/{db}/unmap",
    summary: "Leave a segment type with only the DBD's fields",
    parameters: { db, segment: name },
  }),
  operation("load", {
    route: "POST /databases/{db}/load",
    summary: "Replace the content with an HD unload, JSON Lines or CSV",
    parameters: { db, input },
    options: {
      format: z.enum(["jsonl", "csv"]).optional(),
      columns: z.array(name).optional(),
      encoding,
      ...fileOptions,
      copy: flag,
      deferIlds: flag,
      ...partitionChoice,
    },
    upload: "file or folder",
  }),
  operation("update", {
    route: "POST /databases/{db}/update",
    summary: "Commit changes as one unit of work",
    parameters: { db, changes: z.array(change) },
    options: { encoding },
  }),
  operation("apply", {
    route: "POST /databases/{db}/apply",
    summary: "Apply a change feed, acknowledging each commit once it is durable",
    parameters: { db, input },
    options: { encoding, fileEncoding: encoding },
    upload: "file",
    yields: "items",
  }),
  operation("workload", {
    route: "POST /databases/{db}/workload",
    summary: "Make seeded updates",
    parameters: { db },
    options: { updates: count, seed: count, rate: z.number().positive().optional() },
  }),
  operation("dli", {
    route: "POST /psbs/{psb}/dli",
    summary: "Run a DFSDDLT0 deck",
    parameters: { psb: name, input },
    options: { at: moment, encoding, defer: flag, restrict: restrictions },
    mayOnlyRead: true,
  }),
  operation("rebuildIndexes", {
    route: "POST /databases/{db}/rebuild-indexes",
    summary: "Build secondary indexes again",
    parameters: { db },
    options: { copy: flag },
  }),
  operation("segments", {
    route: "GET /databases/{db}/segments",
    summary: "Every segment in hierarchic order",
    parameters: { db },
    options: { at: moment, encoding },
    yields: "items",
  }),
  operation("record", {
    route: "GET /databases/{db}/record",
    summary: "The segments of one record",
    parameters: { db, key: keyOrBytes },
    options: { at: moment, encoding },
  }),
  operation("unload", {
    route: "GET /databases/{db}/unload",
    summary: "The bytes of an unload file",
    parameters: { db },
    options: {
      at: moment,
      encoding,
      format: z.enum(["jsonl", "csv", "hd"]).optional(),
      segment: name.optional(),
      ...partitionChoice,
    },
    yields: "bytes",
  }),
  operation("check", {
    route: "GET /databases/{db}/check",
    summary: "Pointer check, space statistics and digests",
    parameters: { db },
    options: { at: moment },
  }),
  operation("diff", {
    route: "GET /databases/{db}/diff",
    summary: "What differs between two moments",
    parameters: { db },
    options: { from: moment.unwrap(), to: moment, encoding },
    yields: "items",
  }),
  operation("history", {
    route: "GET /databases/{db}/history",
    summary: "The life of one record",
    parameters: { db, key },
    options: { from: moment, to: moment, encoding },
    yields: "items",
  }),
];
