import { inCommit } from "../../../events/codec.js";
import { ReconlogError, refusal } from "../../../events/errors.js";
import type { Event } from "../../../events/event.js";
import { asMicros, asPosition } from "../../../events/values.js";
import { evolveRecon } from "../../../projections/recon/evolve.js";
import type { State } from "../../../projections/state.js";
import { offsetMinutes } from "../../formats/ims-time.js";
import { listedOffset } from "../listing/printer.js";
import { DEFINITION_READERS } from "./definitions.js";
import { GROUP_READERS } from "./groups.js";
import { HISTORY_READERS } from "./history.js";
import { type ListedRecord, readListing, unreadable } from "./read-listing.js";
import type { Reader, Reading } from "./reader.js";

export interface ImportReport {
  /** How many records of each type were added. */
  readonly imported: Readonly<Record<string, number>>;
  /** Those that RECON had already, or that only repeat what other records say. */
  readonly unchanged: number;
  readonly unread: readonly { line: number; record: string; reason: string }[];
}

const READERS: Readonly<Record<string, Reader>> = {
  ...DEFINITION_READERS,
  ...HISTORY_READERS,
  ...GROUP_READERS,
  LOGALL: () => [],
};

/** A listing has groups and subsystems first, but they name data sets that come after them. */
const comesLast = ({ title }: ListedRecord) => title in GROUP_READERS;

/** The events that give RECON the records of a listing. A record goes in whole or is reported. */
export function decideImport(
  state: State,
  { file, text, zone }: { file: string; text: string; zone?: string },
): ImportReport & { events: Event[] } {
  const stated = zone === undefined ? undefined : offsetMinutes(zone);
  if (zone !== undefined && stated === undefined) {
    throw refusal("USAGE", `"${zone}" is not an offset from UTC; write it as -05:00`);
  }
  const recon = structuredClone(state.recon);
  const records = readListing(text, () => ({
    offsetMinutes: stated ?? listedOffset(recon.options),
    stated: stated !== undefined,
    labels: recon.options.zones,
  }));
  if (records.length === 0) {
    const cause = "there is no RECON record in it; give the output of LIST.RECON";
    throw refusal("BAD_LISTING", `${file}: ${cause}`);
  }

  const reading: Reading = { recon, offsetMinutes: stated, flagged: new Map() };
  const report = { imported: {} as Record<string, number>, unchanged: 0 };
  const unread: ImportReport["unread"][number][] = [];
  const events: Event[] = [];
  const nowhere = { position: asPosition(0), time: asMicros(0), actor: "", job: "" };
  const add = (added: readonly Event[]) => {
    for (const each of added) {
      evolveRecon(recon, inCommit(each, nowhere, 0));
      events.push(each);
    }
  };
  const ordered = [...records.filter((each) => !comesLast(each)), ...records.filter(comesLast)];
  for (const { title, line, fields } of ordered) {
    try {
      const reader = READERS[title];
      if (!reader) throw unreadable("records of this type are not modelled");
      const added = reader(fields, reading);
      add(added);
      if (added.length === 0) report.unchanged++;
      else report.imported[title] = (report.imported[title] ?? 0) + 1;
    } catch (error) {
      if (!(error instanceof ReconlogError)) throw error;
      unread.push({ line, record: title, reason: error.message });
    }
  }
  for (const restore of reading.flagged.values()) add(restore());
  return { ...report, unread: unread.sort((a, b) => a.line - b.line), events };
}
