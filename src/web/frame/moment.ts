import { useQuestion } from "../api/hooks.js";
import { setParameters, useParameters } from "./address.js";

const POLL_MS = 2000;

/** `@123`, a time, `before:JOB` or `after:JOB`; undefined for now. A drag uses `replace`. */
export const setMoment = (at: string | undefined, options?: { replace?: boolean }): void =>
  setParameters({ at }, options);

/** The end of the log, which is watched. */
export const useEnd = () => useQuestion("moment", {}, { everyMs: POLL_MS });

/**
 * The cursor. Views ask with `at`, the position that it comes to, so that they agree with each other
 * and ask again only when another commit is meant. With no cursor, it follows the end of the log.
 * The frame shows no view before `at` is known.
 */
export function useMoment() {
  const { at: stated } = useParameters();
  const end = useEnd();
  const past = useQuestion("moment", { at: stated }, { enabled: !!stated, version: end.data?.end });
  const asked = stated ? past : end;
  const resolved = asked.data ?? end.data;
  return {
    stated,
    isNow: !stated,
    at: `@${resolved?.position ?? 0}`,
    resolved,
    /** The position at which the log ends. */
    end: end.data?.end ?? 0,
    asked,
  };
}
