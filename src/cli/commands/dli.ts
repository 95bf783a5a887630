import { bytesOf, nameOf } from "../../api/input.js";
import { readRestrictions } from "../../formats/dfshaldb.js";
import { readCards } from "../../formats/text/cards.js";
import { decodeText } from "../../formats/text/text.js";
import { AT_OPTION, type Declare, examples, inputOf } from "../context.js";

/** The listing has them all. */
const COMPARES_NOTED = 10;

interface Flags {
  readonly at?: string;
  readonly encoding?: string;
  readonly dfshaldb?: string;
}

async function restrictionsIn(path: string) {
  const input = inputOf(path);
  const file = nameOf(input);
  return readRestrictions(readCards(decodeText(await bytesOf(input), file), file));
}

export const dli: Declare = (command, context) =>
  command
    .description(
      "Makes the calls of a DFSDDLT0 deck, bare or inside a job, and prints the listing. Updates " +
        "commit at CHKP, at SYNC and at the end. A deck with a bad statement changes nothing. An " +
        "unequal compare ends with 12, or with the code in its column 3.",
    )
    .argument("<PSB>")
    .argument("<DECK>")
    .option(...AT_OPTION)
    .option("--encoding <PAGE>", "the code page of the databases' text (default: the DBD's)")
    .option("--dfshaldb <FILE>", "HALDB statements, which confine PCBs to some partitions")
    .addHelpText(
      "after",
      examples("dli ORDERPSB calls.txt", "dli ORDERPSB calls.txt --at before:reorg-4"),
    )
    .action(async (psb: string, deck: string, { dfshaldb, ...options }: Flags) => {
      const { output } = context;
      const restrict = dfshaldb === undefined ? undefined : await restrictionsIn(dfshaldb);
      const { listing, ...result } = await context.withHome((home) =>
        home.dli(psb, inputOf(deck), { ...options, restrict }),
      );
      output.result(result, () => listing);
      for (const reason of result.unequal.slice(0, COMPARES_NOTED)) output.note(reason);
      for (const warning of result.warnings) output.warn(warning);
      output.raise(result.highestCode);
    });
