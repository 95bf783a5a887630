import { InvalidArgumentError } from "commander";
import { saveFile } from "../../../../ports/save-file.js";
import { AT_OPTION, examples, type Register, wholeNumber } from "../../../context.js";
import { green, paragraphs, red, yellow } from "../../../text.js";

type Thresholds = Record<string, [number, number]>;

interface Flags {
  threshold?: Thresholds;
  minRoots?: number;
  verifyIlk?: boolean;
  verifyIle?: boolean;
  keys?: string;
  at?: string;
}

function threshold(text: string, earlier: Thresholds = {}): Thresholds {
  const [, name, warning, critical] = /^(\w+)=(\d+),(\d+)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Give NAME=WARNING,CRITICAL, as in ROOTHOME=10,30");
  return { ...earlier, [name.toUpperCase()]: [Number(warning), Number(critical)] };
}

export const check: Register = (program, context) =>
  program
    .command("check")
    .summary("check a HALDB and its indexes against thresholds")
    .description(
      "Ends with 4 for a crossed threshold or an invalid ILK; with 8 for a misplaced root, a " +
        "duplicate ILK or a missing ILE; and with 12 for damage.",
    )
    .argument("<DB>")
    .option(
      "--threshold <NAME=WARNING,CRITICAL>",
      "4GBWARN, 8GBWARN, SPACE, AVGFSE, SPLIT, PTRHEAL, RAPUSE, ROOTHOME, ROOTOVFL or SYNONYM",
      threshold,
    )
    .option(
      "--min-roots <N>",
      "with fewer roots, ignore SPLIT, PTRHEAL, ROOTHOME and ROOTOVFL",
      wholeNumber(0),
    )
    .option("--verify-ilk", "look for duplicate and invalid ILKs")
    .option("--verify-ile", "check each ILDS, and follow every index and logical pointer")
    .option("--keys <FILE>", "write the root key extract")
    .option(...AT_OPTION)
    .addHelpText("after", examples("haldb check ORDERDB --verify-ilk --threshold ROOTHOME=10,30"))
    .action(async (db: string, flags: Flags) => {
      const { output } = context;
      const { checkReport, exceptionsOf } = await import(
        "../../../../haldb/upkeep/check-report.js"
      );
      const result = await context.withHome(async (home) => {
        const checked = await home.checkHaldb(db, {
          at: flags.at,
          thresholds: flags.threshold,
          minRoots: flags.minRoots,
          verifyIlks: flags.verifyIlk,
          verifyIles: flags.verifyIle,
          onProgress: output.progress,
        });
        const at = `@${checked.position}`;
        if (flags.keys && checked.code === 12) output.warn(`${flags.keys} was not written`);
        else if (flags.keys) await saveFile(flags.keys, home.extractRootKeys(db, { at }));
        return checked;
      });
      const { code, position } = result;
      const verdict =
        code === 0 ? green("nothing to report") : (code === 4 ? yellow : red)(`code ${code}`);
      output.raise(code);
      output.result(result, () =>
        paragraphs(
          checkReport(result),
          exceptionsOf(result).join("\n"),
          `${db.toUpperCase()} at @${position}: ${verdict}.`,
        ),
      );
    });
