import { z } from "zod";
import type { Home } from "../../api/home.js";
import type { Conduct } from "../../reorg/options.js";

/** What cannot travel as JSON, and is carried by the connection instead. */
export type Hooks = Pick<Conduct, "onProgress" | "signal" | "meanwhile" | "awaitsReply">;

export type Arguments = Readonly<Record<string, unknown>>;

type Shape = Readonly<Record<string, z.ZodType>>;

type OptionsOf<Method> = Method extends (...all: infer All) => unknown
  ? Required<All> extends [...unknown[], infer Last]
    ? Last
    : never
  : never;

/** An option that a method gains is a compile error until its row has a schema for it. */
type SchemasFor<Options> = {
  readonly [Name in Exclude<keyof Options, keyof Hooks>]: Name extends "follow"
    ? z.ZodType<boolean | undefined>
    : z.ZodType<Options[Name]>;
};

interface Row<Options = Shape> {
  /** GET reads, and POST changes. */
  readonly route: `${"GET" | "POST"} /${string}`;
  readonly summary: string;
  /** The method's parameters before its options, in order. */
  readonly parameters?: Shape;
  readonly options?: Options;
  /** The answer is a stream. */
  readonly yields?: "items" | "bytes";
  /** The request's body is this parameter's content, and the others are in the query. */
  readonly upload?: "file" | "file or folder";
  /** Offers the `meanwhile` hook. */
  readonly meanwhile?: true;
  /** A read of what only the writer knows. */
  readonly live?: true;
  /** A change that replaces the writer, so no other can run beside it. */
  readonly alone?: true;
  /** A change whose input may only read. With `at`, it always does. */
  readonly mayOnlyRead?: true;
}

export interface Operation extends Row {
  readonly name: keyof Home;
  readonly method: "GET" | "POST";
  readonly path: string;
  /** Every argument that travels, by name. */
  readonly schema: z.ZodObject<Shape>;
}

/** The parameter that an upload fills. */
export const UPLOADED = "input";

const uploadName = z.string().max(4096).default("request").describe("For messages and the log");
const uploadFiles = z
  .array(z.string().regex(/^([^/]+:\d{1,15})?$/, "expected NAME:BYTES"))
  .max(256)
  .optional()
  .describe("The body is these CSV files one after another, each given as NAME:BYTES");

export function operation<Name extends keyof Home>(
  name: Name,
  row: Row<SchemasFor<OptionsOf<Home[Name]>>>,
): Operation {
  const [method, path] = row.route.split(" ") as [Operation["method"], string];
  const options = row.options as Shape | undefined;
  const shape: Record<string, z.ZodType> = { ...row.parameters, ...options };
  if (row.upload) {
    delete shape[UPLOADED];
    shape.name = uploadName;
  }
  if (row.upload === "file or folder") shape.files = uploadFiles;
  if (row.meanwhile) {
    shape.meanwhile = z.boolean().optional().describe("Takeover waits for the client's work");
  }
  return { ...row, options, name, method, path, schema: z.strictObject(shape) };
}

/** Whether a call needs no writer. */
export const onlyReads = ({ method, live, mayOnlyRead }: Operation, { at }: Arguments): boolean =>
  method === "GET" ? !live : mayOnlyRead === true && at !== undefined;

/** Gives a promise, or for an operation that yields, an async iterable. */
export function invoke(home: Home, operation: Operation, given: Arguments, hooks: Hooks): unknown {
  const { name, parameters = {}, options = {} } = operation;
  const chosen = Object.entries(given).filter(([option]) => Object.hasOwn(options, option));
  const follow = given.follow ? { follow: hooks.signal } : {};
  return Reflect.apply(home[name], home, [
    ...Object.keys(parameters).map((parameter) => given[parameter]),
    { ...Object.fromEntries(chosen), ...follow, ...hooks },
  ]);
}
