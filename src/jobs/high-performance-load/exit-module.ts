import { refusal } from "../../../events/errors.js";
import { bytesOf, type Input, nameOf } from "../../api/input.js";
import type { LoadExit } from "../../load/reload/exit.js";

/** Runs the module, so it must be a file that the user bound and never the job's own data. */
export async function exitIn(module: Input): Promise<LoadExit> {
  const source = Buffer.from(await bytesOf(module)).toString("base64");
  const invalid = (cause: string) => refusal("ROUTINE_INVALID", `${nameOf(module)}: ${cause}`);
  const { exit } = await import(`data:text/javascript;base64,${source}`).catch((error) => {
    const cause = String(error).replace(/data:text\S*/g, "the module");
    throw invalid(`the module does not load (${cause}); give a JavaScript ES module`);
  });
  if (typeof exit === "function") return exit;
  throw invalid("the module has no function named exit; export one");
}
