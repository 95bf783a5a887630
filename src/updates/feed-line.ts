import { z } from "zod";
import { refusal } from "../../events/errors.js";
import { fromHex } from "../../events/values.js";
import type { TypedChange } from "./typed-change.js";

const bytes = z.string().transform((text, context) => {
  const decoded = fromHex(text);
  if (!decoded) context.addIssue({ code: "custom", message: "expected pairs of hex digits" });
  return decoded ?? z.NEVER;
});
const name = z.string().transform((text) => text.toUpperCase());
const place = z.int().nonnegative().optional();
const value = z.union([z.string(), z.number()], { error: "expected a string" });
const fields = z.record(z.string(), value);
const path = z.array(
  z.strictObject({
    segment: name,
    key: bytes.optional(),
    value: z.union([value, fields], { error: "expected a string, or fields" }).optional(),
    twin: place,
    rank: place,
  }),
);
const content = { data: bytes.optional(), fields: fields.optional() };

const feedLine = z.discriminatedUnion(
  "op",
  [
    z.object({ op: z.literal("insert"), path: path.default([]), segment: name, ...content }),
    z.object({ op: z.literal("replace"), path, ...content }),
    z.object({ op: z.literal("delete"), path }),
    z.object({ op: z.enum(["commit", "rollback"]) }),
  ],
  { error: 'expected an object whose "op" is insert, replace, delete, commit or rollback' },
);

export function parseFeedLine(text: string): TypedChange | { op: "commit" | "rollback" } {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const cause = text.trimStart().startsWith("{")
      ? `${(error as Error).message}; each line holds one JSON object`
      : 'the line is not JSON; a feed holds one JSON object a line, and CSV or an unload goes to "reconlog load"';
    throw refusal("BAD_FEED", cause);
  }
  const parsed = feedLine.safeParse(json);
  if (parsed.success) {
    const line = parsed.data;
    if ((line.op !== "insert" && line.op !== "replace") || line.data || line.fields) return line;
    throw refusal("BAD_FEED", `"data": the ${line.op} has no content; give "data" or "fields"`);
  }
  const [issue] = parsed.error.issues;
  const field = issue?.path.join(".");
  throw refusal("BAD_FEED", `${field ? `"${field}": ` : ""}${issue?.message}`);
}
