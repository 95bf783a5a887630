import { type Declare, inputOf } from "../context.js";
import { fileEncodingOption } from "../file-options.js";
import { time } from "../text.js";

const FORMAT = `
The feed has one JSON object a line. "key" and "data" are hex; "value" and "fields"
can stand in for them. A replace keeps the fields that it does not give.
  {"op":"insert","path":[],"segment":"ORDER","data":"f0f0f0f1..."}
  {"op":"replace","path":[{"segment":"ORDER","key":"f0f0f0f1"},{"segment":"NOTE","twin":0}],"data":"..."}
  {"op":"replace","path":[{"segment":"ORDER","value":"00001000"}],"fields":{"STATUS":"PAID"}}
  {"op":"delete","path":[{"segment":"ORDER","key":"f0f0f0f1"}]}
  {"op":"commit"}`;

export const apply: Declare = (command, context) =>
  command
    .description(
      "Applies inserts, replaces and deletes, and reports each commit once it is durable. The end " +
        "of the input commits what is pending. A bad line rolls back its own unit of work and stops.",
    )
    .argument("<DB>")
    .argument("<FILE>")
    .option("--encoding <NAME>", "the code page of text fields, in place of the DBD's")
    .addOption(fileEncodingOption())
    .addHelpText("after", FORMAT)
    .action((db: string, file: string, options: { encoding?: string; fileEncoding?: string }) =>
      context.withHome(async (home) => {
        for await (const commit of home.apply(db, inputOf(file), options)) {
          context.output.result(
            commit,
            () => `Committed @${commit.position}  ${time(commit.time)}`,
          );
          if (!context.output.closed) continue;
          // Unlike a listing, a feed that ends early is something that its sender must know of.
          const stands = `@${commit.position} stands, but the feed may not have been applied to its end`;
          return context.output.warn(`standard output was closed; ${stands}`);
        }
      }),
    );
