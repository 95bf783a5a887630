/** The arguments that several operations take. */
import { z } from "zod";

export const name = z.string().max(256);
export const names = z.union([name, z.array(name).min(1).max(1024)]);
export const flag = z.boolean().optional();
export const count = z.int().nonnegative().optional();
export const db = name.describe("A database");
export const moment = name
  .optional()
  .describe("@123, an ISO 8601 time, an IMS time stamp, before:JOB or after:JOB");
export const encoding = name.optional().describe("A code page, such as Cp1047");
export const fileOptions = {
  fileEncoding: encoding,
  decimal: z.enum(["comma", "point"]).optional(),
};

const hex = z
  .string()
  .refine(
    (text) => text.length % 2 === 0 && !/[^\da-f]/i.test(text),
    "expected pairs of hex digits",
  );

export const bytes = hex.transform((text) => Buffer.from(text, "hex")).describe("Bytes in hex");

const fileName = z.string().max(4096).describe("For messages only");

/** Never a path: a request cannot name a file on the server. */
export const input = z
  .union(
    [
      z.strictObject({ name: fileName, text: z.string() }),
      z.strictObject({ name: fileName, hex: bytes }),
    ],
    { error: 'expected the content of a file, as {"name","text"} or {"name","hex"}' },
  )
  .transform((file) => ({ name: file.name, content: "text" in file ? file.text : file.hex }));

export const inputs = z.array(input).max(4096);
