import { toPlainJson } from "../../events/codec.js";
import type { Recorded } from "../../events/event.js";
import { readRun } from "../../events/segment-run.js";
import { plural } from "../formats/figures.js";
import { codePage } from "../formats/text/code-page.js";
import { briefValues } from "../history/event-values.js";
import type { LoggedEvent } from "../history/events.js";

const LONGEST_VALUE = 44;
const LONGEST_SUMMARY = 240;

/** One line about an event, which leaves out its type and its database. */
export const summaryOf = (event: Recorded): string =>
  describe(event).replace(/\s+/g, " ").slice(0, LONGEST_SUMMARY);

function describe({ type, data }: Recorded): string {
  switch (type) {
    case "SegmentsLoaded": {
      let count = 0;
      readRun(data.segments, () => count++);
      return plural(count, "segment");
    }
    case "LoadCompleted":
      return plural(
        Object.values(data.segments).reduce((a, b) => a + b, 0),
        "segment",
      );
    case "DatabaseDefined":
      return `${data.dbd.access}: ${data.dbd.segments.map(({ name }) => name).join(", ")}`;
    case "ProgramDefined":
      return `PSB ${data.psb.name}`;
    case "PartitionInitialized":
      return `partition=${data.layout.partition?.name}`;
    case "CommandIssued":
      return data.command;
    case "DatabaseRecovered":
      return `to @${data.to} from ${data.inputs.join(", ")}`;
    case "ReorganizationAbandoned":
      return `${data.code}: ${data.reason}`;
    default: {
      const { db: _, ...rest } = toPlainJson(data) as LoggedEvent["data"];
      return briefValues(rest, LONGEST_VALUE, showKey).join(" ");
    }
  }
}

/** Without the DBD a key's type is unknown, so only one that can hardly be anything else is read as text. */
function showKey(hex: string): string {
  const text = codePage().decode(Buffer.from(hex, "hex"));
  return /^[A-Z0-9][A-Z0-9 .-]+$/.test(text) ? text.trimEnd() : `X'${hex.toUpperCase()}'`;
}
