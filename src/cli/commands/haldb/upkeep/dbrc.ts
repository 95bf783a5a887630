import { Option } from "commander";
import type {
  BackupDbrcOptions,
  CopyDbrcOptions,
  DefinitionDeck,
} from "../../../../haldb/upkeep/definition-deck.js";
import { AT_OPTION, type Context, examples, type Register } from "../../../context.js";

const NO_INDEXES = ["--no-indexes", "leave out the secondary indexes"] as const;

function print({ output }: Context, result: DefinitionDeck): void {
  output.result(result, () => result.deck.trimEnd());
  for (const warning of result.warnings) output.warn(warning);
}

export const backupDbrc: Register = (program, context) =>
  program
    .command("backup-dbrc")
    .summary("print the DBRC commands that define a HALDB")
    .argument("<DB>")
    .option(...NO_INDEXES)
    .option("--no-copies", "leave out the image copies")
    .option(...AT_OPTION)
    .addHelpText("after", examples("haldb backup-dbrc ORDERDB > orderdb.dbrc"))
    .action(async (db: string, options: BackupDbrcOptions) =>
      print(context, await context.withHome((home) => home.dbrcDeckForBackup(db, options))),
    );

export const dbrcDeckForCopy: Register = (program, context) =>
  program
    .command("copy-dbrc")
    .summary("print the DBRC commands that define a HALDB in another RECON")
    .argument("<DB>")
    .requiredOption("--prefix <QUALIFIERS>", "the start of the new data set names")
    .addOption(
      new Option("--append <NAMES>", "what follows the prefix")
        .choices(["none", "dbd", "part", "dbdpart"])
        .default("dbdpart"),
    )
    .option(...NO_INDEXES)
    .option("--copies", "register the image copies too, and keep the partition ids")
    .option("--keep-ids", "keep the partition ids")
    .option("--delete-first", "start each database with DELETE.DB")
    .option(...AT_OPTION)
    .addHelpText("after", examples("haldb copy-dbrc ORDERDB --prefix TEST --copies > clone.dbrc"))
    .action(async (db: string, { prefix, ...options }: CopyDbrcOptions & { prefix: string }) =>
      print(context, await context.withHome((home) => home.dbrcDeckForCopy(db, prefix, options))),
    );
