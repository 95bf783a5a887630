/** From an HTTP request to checked arguments. */
import type { IncomingMessage } from "node:http";
import { z } from "zod";
import { refusal } from "../../events/errors.js";
import type { Arguments } from "./operations/operation.js";
import { ACTOR_HEADER, LIMITS } from "./protocol.js";
import { unlessAborted } from "./waiting.js";

export const badRequest = (place: string, cause: string) =>
  refusal("BAD_REQUEST", `${place}: ${cause}; /openapi.json describes each request`);

export function decoded(text: string, place: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw badRequest(place, "expected percent-encoded UTF-8");
  }
}

export function actorOf({ headers }: IncomingMessage): string | undefined {
  if (headers[ACTOR_HEADER] === undefined) return undefined;
  const actor = decoded(String(headers[ACTOR_HEADER]), "Reconlog-Actor");
  if (/^\P{Cc}{1,256}$/u.test(actor)) return actor;
  throw badRequest("Reconlog-Actor", "expected 1 to 256 characters, and no control character");
}

/** A body that is cut short throws, so that it is never taken for a whole one. */
export async function* bodyOf(request: IncomingMessage, limit: number, signal: AbortSignal) {
  const tooLarge = () =>
    refusal("REQUEST_TOO_LARGE", `the body is over ${limit / 2 ** 20} MB; send it in parts`);
  if (Number(request.headers["content-length"]) > limit) throw tooLarge();
  for (let bytes = 0; ; ) {
    signal.throwIfAborted();
    const chunk: Buffer | null = request.read();
    if (chunk) {
      bytes += chunk.length;
      if (bytes > limit) throw tooLarge();
      yield chunk;
    } else if (request.complete && request.readableLength === 0) return;
    else await unlessAborted(new Promise((resolve) => request.once("readable", resolve)), signal);
  }
}

export async function jsonOf(request: IncomingMessage, signal: AbortSignal): Promise<Arguments> {
  const chunks: Buffer[] = [];
  for await (const chunk of bodyOf(request, LIMITS.jsonBytes, signal)) chunks.push(chunk);
  const value = parsed(Buffer.concat(chunks).toString() || "{}", "the body");
  if (typeof value === "object" && value && !Array.isArray(value)) return value as Arguments;
  throw badRequest("the body", "expected a JSON object");
}

function parsed(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw badRequest(place, (error as Error).message);
  }
}

function unwrapped(schema: z.ZodType): z.ZodType {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) {
    return unwrapped(schema.unwrap() as z.ZodType);
  }
  return schema instanceof z.ZodPipe ? unwrapped(schema.in as z.ZodType) : schema;
}

/** How an argument is written in a query: as it is, once for each member, or as JSON. */
export function spellingOf(type: z.ZodType): "text" | "list" | "json" {
  const schema = unwrapped(type);
  if (schema instanceof z.ZodString || schema instanceof z.ZodEnum) return "text";
  if (schema instanceof z.ZodArray) return schema.element instanceof z.ZodString ? "list" : "json";
  const choices = schema instanceof z.ZodUnion ? (schema.options as z.ZodType[]) : [];
  return choices.some((choice) => spellingOf(choice) === "list") ? "list" : "json";
}

/** A bare word stays text: the schema takes it, as with a PCB's name, or says what it wants. */
function valueIn(text: string, schema: z.ZodType, place: string): unknown {
  if (spellingOf(schema) === "text") return text;
  const isJson = /^\s*(?:["[{]|(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?)\s*$)/;
  return isJson.test(text) ? parsed(text, place) : text;
}

function argumentIn(values: readonly string[], type: z.ZodType, place: string): unknown {
  if (spellingOf(type) === "list") return values;
  const schema = unwrapped(type);
  const [text = "", another] = values;
  const isWholeList = another === undefined && text.trimStart().startsWith("[");
  if (schema instanceof z.ZodArray && !isWholeList) {
    return values.map((member) => valueIn(member, schema.element as z.ZodType, place));
  }
  if (another !== undefined) throw badRequest(place, "it is given twice");
  return valueIn(text, schema, place);
}

export function queryOf(query: URLSearchParams, { shape }: z.ZodObject): Arguments {
  return Object.fromEntries(
    [...new Set(query.keys())].map((name) => {
      const values = query.getAll(name);
      const known = Object.hasOwn(shape, name);
      return [name, known ? argumentIn(values, shape[name], `"${name}"`) : values];
    }),
  );
}

export function checked<T>(schema: z.ZodType<T>, given: Arguments): T {
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const place = issue?.path.length ? `"${issue.path.join(".")}"` : "the request";
  throw badRequest(place, issue?.message ?? "it is not valid");
}
