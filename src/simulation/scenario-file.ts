import { type Document, isNode } from "yaml";
import { z } from "zod";
import { suggestion } from "../formats/text/nearest.js";
import { parseYaml } from "../formats/yaml.js";

const count = z.int().nonnegative();
const names = z.union([z.string().transform((name) => [name]), z.array(z.string())]);
const nothing = z.strictObject({}).nullable();
/** `workload: 500` stands for `workload: {updates: 500}`. */
const shorthand = <T extends z.ZodType>(field: string, schema: T) =>
  z.preprocess((value) => (typeof value === "object" ? (value ?? {}) : { [field]: value }), schema);

const expectation = z.strictObject({
  ok: z.boolean().optional(),
  verified: z.boolean().optional(),
  refusal: z.string().optional(),
  lostCommits: count.optional(),
  maxLostCommits: count.optional(),
  usesAccumulation: z.boolean().optional(),
  logs: count.optional(),
});
const target = { to: z.string().optional(), pitr: z.boolean().optional() };

const STEPS = {
  define: names,
  load: shorthand(
    "file",
    z.strictObject({ file: z.string().optional(), copy: z.boolean().optional() }),
  ),
  apply: z.string(),
  workload: shorthand(
    "updates",
    z.strictObject({ updates: count.optional(), seed: count.optional() }),
  ),
  copy: nothing,
  accumulate: nothing,
  reorganize: shorthand(
    "workload",
    z.strictObject({ workload: count.optional(), partition: z.string().optional() }),
  ),
  reload: shorthand("copy", z.strictObject({ copy: z.boolean().optional() })),
  dbrc: z.string(),
  mark: z.string(),
  lose: names,
  corrupt: names,
  recover: shorthand("to", z.strictObject(target)),
  simulate: shorthand("to", z.strictObject({ ...target, expect: expectation.optional() })),
};

export type Expectation = z.infer<typeof expectation>;

export type Step = {
  [Name in keyof typeof STEPS]: { action: Name; with: z.infer<(typeof STEPS)[Name]>; line: number };
}[keyof typeof STEPS];

export interface Scenario {
  readonly name: string;
  readonly database: string;
  /** Otherwise it starts from a copy of the home. */
  readonly startsEmpty: boolean;
  readonly steps: readonly Step[];
}

const outline = z.strictObject(
  {
    name: z.string().optional(),
    database: z.string("name the database that the steps work on"),
    start: z.enum(["home", "empty"]).optional(),
    steps: z.array(z.unknown(), "list the steps, each after a hyphen"),
  },
  { error: ({ code }) => (code === "invalid_type" ? "it needs a database and steps" : undefined) },
);

export function parseScenario(text: string, file: string): Scenario {
  const { document, lineAt, badAt: bad } = parseYaml(text, file, "BAD_SCENARIO");
  const offsetOf = (path: readonly PropertyKey[]): number => {
    const node = document.getIn(path, true);
    return isNode(node) && node.range
      ? node.range[0]
      : path.length > 0
        ? offsetOf(path.slice(0, -1))
        : 0;
  };
  const checked = <T>(schema: z.ZodType<T>, value: unknown, path: readonly PropertyKey[]): T => {
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
    const [issue] = parsed.error.issues;
    const where = [...path, ...(issue?.path ?? [])];
    throw bad(offsetOf(where), `${String(where.at(-1) ?? "the scenario")}: ${issue?.message}`);
  };

  const [syntax] = document.errors;
  if (syntax) throw bad(syntax.pos[0], `${syntax.message}; this is not valid YAML`);
  const { name = file, database, start, steps } = checked(outline, toPlain(document, bad), []);
  const parsed = steps.map((step, index) => {
    const offset = offsetOf(["steps", index]);
    const entries = typeof step === "string" ? [[step, null] as const] : Object.entries(step ?? {});
    const [action = "", value] = entries[0] ?? [];
    if (entries.length !== 1)
      throw bad(offset, "a step is one action; start each with a hyphen, and indent its settings");
    if (!Object.hasOwn(STEPS, action))
      throw bad(offset, `there is no step ${action}; ${suggestion(action, Object.keys(STEPS))}`);
    const settings = checked<unknown>(STEPS[action as keyof typeof STEPS], value, [
      "steps",
      index,
      action,
    ]);
    return { action, with: settings, line: lineAt(offset) } as Step;
  });
  if (!parsed.some(({ action }) => action === "simulate"))
    throw bad(0, "nothing would be checked; add a simulate step");
  return { name, database: database.toUpperCase(), startsEmpty: start === "empty", steps: parsed };
}

function toPlain(document: Document, bad: (offset: number, cause: string) => Error): unknown {
  try {
    return document.toJS();
  } catch (error) {
    throw bad(0, (error as Error).message);
  }
}
