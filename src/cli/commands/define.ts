import type { Definition } from "../../../events/definitions.js";
import { type Declare, examples, inputOf, repeated } from "../context.js";
import { plural, table } from "../text.js";

interface Flags {
  check?: boolean;
  register: boolean;
  highKey?: string[];
  encoding?: string;
}

export const define: Declare = (command, context) =>
  command
    .description(
      "Reads DBD and PSB source, in ASCII or EBCDIC, and registers each database in RECON under " +
        "default names. Either all of the files are taken or none is.",
    )
    .argument("<FILE...>", "DBDGEN or PSBGEN source")
    .option("--check", "only parse; needs no home")
    .option("--no-register", "leave RECON alone")
    .option("--high-key <HEX>", "a HALDB partition ends at this key; repeat for more", repeated)
    .option("--encoding <NAME>", "the code page of EBCDIC source (default: Cp1047)")
    .addHelpText(
      "after",
      examples("define orders.dbd orders.psb", "define orders.dbd --high-key f0f4"),
    )
    .action(async (files: string[], { check, register, highKey: highKeys, encoding }: Flags) => {
      const inputs = files.map(inputOf);
      const result = check
        ? await (await import("../../api/definitions.js")).checkDefinitions(inputs, { encoding })
        : await context.withHome((home) => home.define(inputs, { register, highKeys, encoding }));
      for (const warning of result.warnings) context.output.warn(warning);
      context.output.result(result, () =>
        table(["Kind", "Name", "Holds"], result.definitions.map(row)),
      );
    });

function row(definition: Definition): string[] {
  if (definition.kind === "psb")
    return ["PSB", definition.name, plural(definition.pcbs.length, "PCB")];
  const { name, access, segments } = definition;
  const fields = segments.reduce((sum, segment) => sum + segment.fields.length, 0);
  return [
    "DBD",
    name,
    `${access}, ${plural(segments.length, "segment type")}, ${plural(fields, "field")}`,
  ];
}
