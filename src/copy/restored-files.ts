/**
 * Under REUSE one name holds several generations in turn, and a rebuild passes through them all. If
 * it died on the way, RECON's newest would be gone. So what differs from the file that is there
 * waits beside it until replay ends.
 */

import { damage } from "../../events/errors.js";
import type { Site } from "../home/site.js";
import { fileIn } from "../ports/file-in.js";
import { PARTIAL_SUFFIX } from "../ports/file-system.js";
import { Assets } from "../recovery/assets.js";

const ASIDE = `.restored${PARTIAL_SUFFIX}`;

const exists = ({ files, paths }: Site, name: string) =>
  files.size(fileIn(paths.copies, name)) !== undefined;

function place({ files, paths }: Site, dsn: string): void {
  files.rename(fileIn(paths.copies, dsn + ASIDE), fileIn(paths.copies, dsn));
  files.syncDirectory(paths.copies);
}

/** `write` makes the file under the name that it is given, and gives its SHA-256. */
export function restoreFile(
  site: Site,
  { kind, dsn, sha256 }: { kind: string; dsn: string; sha256: string },
  write: (name: string) => string,
): void {
  if (write(dsn + ASIDE) !== sha256) {
    throw damage("REPLAY_FAILED", `replay does not give the bytes that ${kind} ${dsn} had`);
  }
  if (!exists(site, dsn) || !new Assets(site).unavailable(dsn, sha256)) place(site, dsn);
}

/** The file that has what `dsn` held at this point of the replay. */
export const restoredName = (site: Site, dsn: string): string =>
  exists(site, dsn + ASIDE) ? dsn + ASIDE : dsn;

export function placeRestored(site: Site): void {
  for (const name of site.files.list(site.paths.copies)) {
    if (name.endsWith(ASIDE)) place(site, name.slice(0, -ASIDE.length));
  }
}
