import type { Command } from "commander";
import type { Home } from "../../api/home.js";
import {
  AT_OPTION,
  type Context,
  type Declare,
  ENCODING_OPTION,
  examples,
  inputOf,
} from "../context.js";
import type { Output } from "../output.js";
import {
  dataSetsOf,
  describeDatabase,
  historyRows,
  historyTable,
  logRows,
  removedTable,
} from "../reports/recon.js";
import { paragraphs, plural, table } from "../text.js";

async function showAll(home: Home, at: string | undefined, output: Output): Promise<void> {
  const report = await home.recon({ at });
  output.result(
    report,
    () =>
      paragraphs(...report.databases.map(describeDatabase), historyTable(logRows(report.logs))) ||
      "RECON is empty.",
  );
}

async function showOne(home: Home, db: string, at: string | undefined, output: Output) {
  const report = await home.reconOf(db, { at });
  const databases = report.index ? [report, report.index] : [report];
  output.result(report, () =>
    paragraphs(
      ...databases.map(describeDatabase),
      historyTable([...historyRows(databases.flatMap(dataSetsOf)), ...logRows(report.logs)]),
    ),
  );
}

const addImport = (recon: Command, context: Context) =>
  recon
    .command("import")
    .summary("add the records of a LIST.RECON listing")
    .description(
      "Adds the records of a listing from a real system, so that its recoveries can be planned. " +
        "Records that RECON has are left alone. Each that cannot be read is reported, with code 4.",
    )
    .argument("<LISTING>")
    .option("--zone <OFFSET>", "the offset from UTC of times that state none, such as -05:00")
    .option(...ENCODING_OPTION)
    .action(async (file: string, options: { zone?: string; encoding?: string }) => {
      const { output } = context;
      const result = await context.withHome((home) => home.importRecon(inputOf(file), options));
      for (const { line, record, reason } of result.unread) {
        output.warn(`${file}:${line}: this ${record} record was left out: ${reason}`);
      }
      const imported = Object.entries(result.imported);
      output.result(result, () =>
        paragraphs(
          imported.length > 0 && table(["Record", "Imported"], imported),
          `Already in RECON: ${plural(result.unchanged, "record")}. Unreadable: ${result.unread.length}.`,
        ),
      );
    });

export const recon: Declare = (command, context) =>
  addImport(
    command
      .description("Shows the registered databases, or one with its copies, allocations and logs.")
      .argument("[DB]")
      .option(...AT_OPTION)
      .option("--removed", "show the records that RECON no longer has, and what removed each")
      .addHelpText(
        "after",
        examples(
          "recon ORDERDB --at '2026.045 09:30:00.000000 -05:00'",
          "recon ORDERDB --removed",
          "recon import list-recon.txt",
        ),
      )
      .action((db: string | undefined, { at, removed }: { at?: string; removed?: boolean }) =>
        context.withHome(async (home) => {
          const { output } = context;
          if (!removed) return db ? showOne(home, db, at, output) : showAll(home, at, output);
          const records = await home.removedRecords({ db, at });
          output.result({ removed: records }, () => removedTable(records));
        }),
      ),
    context,
  );
