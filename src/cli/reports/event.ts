import { briefValues } from "../../history/event-values.js";
import type { LoggedEvent } from "../../index.js";
import { dim, time } from "../text.js";

const LONGEST_VALUE = 44;

/** One line: the envelope, and those of the event's values that are short enough to read. */
export function describeEvent({ position, time: at, type, actor, job, data }: LoggedEvent): string {
  const envelope = `${`@${position}`.padStart(8)}  ${time(at)}  ${job.padEnd(11)} ${actor}`;
  return `${dim(envelope)}  ${type} ${briefValues(data, LONGEST_VALUE).join(" ")}`.trimEnd();
}
