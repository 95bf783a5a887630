import { join } from "node:path";
import { damage } from "../../events/errors.js";

/** Windows also has the backslash, and a colon there names a drive or a stream. */
const LEAVES_DIRECTORY = /^\.{0,2}$|[/\\:\0]/;

/**
 * The only way from the name of a data set, a partition or a segment to a path. The parsers admit no
 * name that fails here, but a log can come from anywhere.
 */
export function fileIn(directory: string, name: string): string {
  if (!LEAVES_DIRECTORY.test(name)) return join(directory, name);
  const cause = `${JSON.stringify(name)} cannot name a file in ${directory}`;
  throw damage(
    "UNSAFE_NAME",
    `${cause}; reconlog did not write the log that has it, so use another`,
  );
}
