/** From a method's arguments to a request, with files read on the client's side. */
import { isUtf8 } from "node:buffer";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { Readable } from "node:stream";
import { z } from "zod";
import { toPlainJson } from "../../events/codec.js";
import { bytesOf, chunksOf, type Folder, type Input, nameOf } from "../api/input.js";
import { csvFileNames, isDirectory } from "../formats/csv/directory.js";
import { explainFileError } from "../ports/node-file-system.js";
import { type Arguments, type Operation, UPLOADED } from "./operations/operation.js";
import { input as inputSchema } from "./operations/schemas.js";
import { PREFIX } from "./protocol.js";
import { spellingOf } from "./request.js";

export interface Outgoing {
  readonly method: string;
  readonly path: string;
  readonly body?: string | AsyncIterable<Uint8Array>;
  /** Lets go of an input that is still open, which would keep the process alive. */
  readonly release?: () => void;
}

async function encode(schema: unknown, value: unknown): Promise<unknown> {
  if (schema instanceof z.ZodOptional) return encode(schema.unwrap(), value);
  if (schema instanceof z.ZodArray && schema.element === inputSchema && Array.isArray(value)) {
    const files = [];
    for (const each of value) files.push(await encode(inputSchema, each));
    return files;
  }
  if (schema !== inputSchema) return toPlainJson(value);
  const [name, bytes] = [nameOf(value as Input), Buffer.from(await bytesOf(value as Input))];
  return isUtf8(bytes) ? { name, text: bytes.toString() } : { name, hex: bytes.toString("hex") };
}

async function folderAt(directory: string) {
  const names = await csvFileNames(directory);
  try {
    const files = names.map(async (name) => {
      const path = join(directory, name);
      return { name, source: path, bytes: (await stat(path)).size };
    });
    return await Promise.all(files);
  } catch (error) {
    throw explainFileError(directory, error);
  }
}

async function filesOf({ upload }: Operation, input: Input | Folder) {
  if (typeof input === "string") {
    return upload === "file or folder" && (await isDirectory(input)) ? folderAt(input) : undefined;
  }
  if (!("files" in input)) return undefined;
  const files = [];
  for (const file of input.files) {
    const content = await bytesOf(file);
    files.push({ name: file.name, source: { name: file.name, content }, bytes: content.length });
  }
  return files;
}

async function uploadOf(operation: Operation, input: Input | Folder) {
  const files = await filesOf(operation, input);
  const sources = files?.map(({ source }) => source) ?? [input as Input];
  async function* body() {
    for (const source of sources) yield* chunksOf(source);
  }
  const release = () => {
    const content = typeof input === "object" && "content" in input && input.content;
    if (content instanceof Readable) content.destroy();
  };
  // A query cannot hold an empty list, so an empty entry stands for a folder without files.
  const listed = files && ["", ...files.map(({ name, bytes }) => `${name}:${bytes}`)];
  return { named: { name: nameOf(input), files: listed }, body: body(), release };
}

export async function outgoing(operation: Operation, given: Arguments): Promise<Outgoing> {
  const { method, schema } = operation;
  const upload = operation.upload && (await uploadOf(operation, given[UPLOADED] as Input));
  const all: Arguments = { ...given, ...upload?.named };
  const path =
    PREFIX +
    operation.path.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(String(all[name])));
  const json: Record<string, unknown> = {};
  const query = new URLSearchParams();
  for (const [name, type] of Object.entries(schema.shape)) {
    if (all[name] === undefined || operation.path.includes(`{${name}}`)) continue;
    const value = await encode(type, all[name]);
    if (method === "POST" && !upload) json[name] = value;
    else if (spellingOf(type) === "json") query.append(name, JSON.stringify(value));
    else for (const each of [value].flat()) query.append(name, String(each));
  }
  if (method === "POST" && !upload) return { method, path, body: JSON.stringify(json) };
  return { method, path: `${path}?${query}`, body: upload?.body, release: upload?.release };
}
