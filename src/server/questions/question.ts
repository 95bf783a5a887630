import { z } from "zod";
import type { Session } from "../../api/session.js";

type Shape = Readonly<Record<string, z.ZodType>>;

/** A read that only the console makes. It is no part of the API, and changes with the console. */
export interface Question<Arguments extends Shape = Shape, Answer = unknown> {
  readonly schema: z.ZodObject<Arguments>;
  answer(site: Session["site"], given: z.output<z.ZodObject<Arguments>>): Promise<Answer>;
  /** Questions that name the same thread run on it, and so can share what they keep. */
  readonly thread?: string;
}

export function question<Arguments extends Shape, Answer>(
  shape: Arguments,
  answer: Question<Arguments, Answer>["answer"],
  { thread }: { thread?: string } = {},
): Question<Arguments, Answer> {
  return { schema: z.strictObject(shape) as z.ZodObject<Arguments>, answer, thread };
}
