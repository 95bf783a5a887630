import type { HistoryOptions } from "../../history/record-history.js";
import { type Declare, examples } from "../context.js";
import { describeEntry, printChanges } from "../reports/changes.js";

export const history: Declare = (command, context) =>
  command
    .description(
      "Lists each load, insert, replace, delete and recovery of the record with a root key. KEY is " +
        "hex if it is written X'..' or has exactly two hex digits for each byte of the key. " +
        "Otherwise it is the key field's value: text, or a number (+1234 is never hex).",
    )
    .argument("<DB>")
    .argument("<KEY>")
    .option("--from <WHEN>", "what happened after this moment")
    .option("--to <WHEN>", "what happened up to this moment")
    .option("--encoding <NAME>", "the code page of the key and text fields, in place of the DBD's")
    .addHelpText(
      "after",
      examples("history ORDERDB 00000042", "history ORDERDB f0f0f0f0f0f0f4f2 --from @120"),
    )
    .action((db: string, key: string, options: HistoryOptions) =>
      context.withHome((home) => {
        const none = `Nothing happened to a record with the key ${key}.`;
        return printChanges(context.output, home.history(db, key, options), describeEntry, none);
      }),
    );
