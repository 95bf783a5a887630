/** Reads the file that `run` is given: jobs, or a bare deck, for which it makes up a job. */
import { refusal } from "../../events/errors.js";
import { bytesOf, type Input, nameOf } from "../api/input.js";
import { readStatements } from "../formats/control/statements.js";
import type { Job } from "../formats/jcl/job.js";
import { readJobs } from "../formats/jcl/read-jobs.js";
import { isJob } from "../formats/jcl/statements.js";
import { type Card, placeOn, readSourceCards } from "../formats/text/cards.js";
import { nearest } from "../formats/text/nearest.js";
import { refusalAt } from "../formats/text/place.js";
import { familyOf } from "../formats/text/sniff.js";
import { decodeText } from "../formats/text/text.js";
import { STANDARD_PROCEDURES } from "./procedures.js";
import { PROGRAMS } from "./table.js";

export async function readSource(input: Input, parm: string | undefined) {
  const file = nameOf(input);
  const bytes = await bytesOf(input);
  const ebcdic = familyOf(bytes) === "ebcdic";
  const cards = readSourceCards(decodeText(bytes, file), file);
  const { jobs, inert } = isJob(cards)
    ? readJobs(cards, STANDARD_PROCEDURES)
    : { jobs: jobsAround(cards, parm), inert: new Set<string>() };
  if (jobs.length === 0) {
    throw refusal("EMPTY_DECK", `${file}: there is no job or deck in it; is this the right file?`);
  }
  if (parm !== undefined && isJob(cards)) {
    throw refusal(
      "USAGE",
      `${file}: --parm is for a bare deck; in a job, put PARM on the EXEC statement`,
    );
  }
  return { jobs, inert, ebcdic };
}

function jobsAround(cards: readonly Card[], parm = ""): Job[] {
  const first = cards.find(({ text }) => text.trim());
  if (!first) return [];
  const place = placeOn(first, 1);
  const { name: program, deck } = PROGRAMS.find((each) => each.deck?.recognizes(cards)) ?? {};
  if (!program || !deck) {
    const verb = readStatements(cards)[0]?.verb ?? "";
    const similar = nearest(verb, ["REORG", "UNLOAD", "IMAGECOPY", "DBD", "PCB"]);
    const remedy = similar
      ? `did you mean ${similar}?`
      : "a job starts with //, and docs/jobs.md lists the decks";
    throw refusalAt(
      place,
      "UNKNOWN_COMMAND",
      `${verb.slice(0, 20)} starts no deck that reconlog knows; ${remedy}`,
    );
  }
  const dds = new Map([[deck.dd, [{ place, source: { kind: "data" as const, cards } }]]]);
  return [{ name: "", steps: [{ name: "DECK", place, program, parm, guards: [], dds }] }];
}
