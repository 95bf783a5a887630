import type { Recorded } from "../../events/event.js";
import { count } from "../formats/figures.js";
import type { Entries } from "./timeline-entries.js";

const RESTRUCTURINGS = {
  convert: "Conversion to HALDB",
  maintain: "Change of partitions",
  undo: "Undoing of a conversion",
} as const;

/** The jobs that ran here. `loads` holds the start of each load that has not completed. */
export function foldJobs(
  entries: Entries,
  event: Recorded,
  loads: Map<number, Recorded<"LoadStarted">>,
): void {
  const { type, data, time, job } = event;
  switch (type) {
    case "LoadStarted":
      loads.set(event.position, event);
      break;
    case "LoadCompleted": {
      const began = loads.get(data.started);
      const segments = Object.values(data.segments).reduce((sum, each) => sum + each, 0);
      const note = `${count(segments)} segments${began ? ` from ${began.data.input}` : ""}`;
      for (const { partition } of data.layouts) {
        const share = { partition: partition?.name, from: began?.time ?? time, to: time };
        entries.add(began ?? event, { kind: "load", title: "Load", note }, data.db, share);
      }
      break;
    }
    case "ReorganizationStarted": {
      const { restructuring } = data;
      const title = restructuring ? RESTRUCTURINGS[restructuring.kind] : "Online reorganization";
      for (const { db, layouts } of [data, ...(restructuring?.related ?? [])]) {
        for (const { partition } of layouts) {
          const share = { partition: partition?.name, from: time, to: Infinity };
          entries.add(event, { kind: "reorganization", title }, db, share, `job ${job}`);
        }
      }
      break;
    }
    case "ReorganizationCompleted": {
      const held = data.pauseMs === undefined ? "" : `; updates held ${data.pauseMs.toFixed(1)} ms`;
      entries.end(`job ${job}`, time, `Took over${held}`);
      break;
    }
    case "ReorganizationAbandoned":
      entries.end(`job ${job}`, time, `Did not take over: ${data.reason}`);
      break;
    case "OlrStarted":
    case "OlrResumed": {
      const heading = { kind: "reorganization", title: "HALDB online reorganization" } as const;
      const share = { partition: data.partition, from: time, to: Infinity };
      entries.add(event, heading, data.db, share, `olr ${data.partition}`);
      break;
    }
    case "OlrTerminated":
      entries.end(`olr ${data.partition}`, time, `Terminated: ${data.cause}`);
      break;
    case "OlrCompleted":
      entries.end(`olr ${data.partition}`, time, "Completed");
      break;
    case "JobBackedOut": {
      const heading = { title: "Backout", note: `Of job ${data.job}` };
      entries.add(event, { kind: "backout", ...heading }, data.db, { from: time, to: time });
      break;
    }
    default:
  }
}
