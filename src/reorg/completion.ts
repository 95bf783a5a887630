import { type Event, event } from "../../events/event.js";
import { asPosition } from "../../events/values.js";
import type { OpenReorganization } from "../../projections/jobs/reorganizations.js";
import type { State } from "../../projections/state.js";
import { placeCopies, removeCopiesOf, writeCopy } from "../copy/copy-files.js";
import { View, withView } from "../home/view.js";
import type { Writer } from "../home/writer.js";
import { SOURCE_POOL_BYTES } from "./reload.js";
import { shadowsOf } from "./shadows.js";
import { dataSetNames, sourceUnits } from "./verification.js";

type Ending = { pauseMs?: number } | { code: string; reason: string };

/** The last phase, whichever way the job went. The old data sets go with the next snapshot. */
function decideCompletion(state: State, open: OpenReorganization, ending: Ending): Event[] {
  const { recon } = state;
  const { db, readOnly } = open;
  const backedOut = open.delayed && !open.takenOver;
  return [
    ...[...new Set(open.flagged)]
      .filter((name) => recon.databases[name]?.flags[readOnly ? "readOnly" : "reorgIntent"])
      .map((name) => event(readOnly ? "ReadOnlyCleared" : "ReorgIntentCleared", { db: name })),
    ...(backedOut ? dataSetNames(sourceUnits(state, open)) : []).map((dataSet) =>
      event("RecoveryNeededCleared", dataSet),
    ),
    ...(open.takenOver ? [] : open.stopped).map((name) =>
      event("AuthorizationAllowed", { db: name }),
    ),
    "code" in ending
      ? event("ReorganizationAbandoned", { db, ...ending })
      : event("ReorganizationCompleted", { db, ...ending }),
  ];
}

/** Safe to repeat after a crash: the files are dealt with before the event says that they were. */
export async function complete(writer: Writer, job: string, ending: Ending): Promise<number> {
  const open = writer.state.reorganizations[job] as OpenReorganization;
  if (open.takenOver) placeCopies(writer.site, open.copies);
  else removeCopiesOf(writer.site, job);
  if (open.takenOver && open.keepOld) await keepOldDataSets(writer, open);
  return (await writer.append(job, decideCompletion(writer.state, open, ending))).position;
}

async function keepOldDataSets({ site }: Writer, open: OpenReorganization): Promise<void> {
  const before = asPosition((open.takenOver as number) - 1);
  const databases = shadowsOf(open).map(({ db }) => db);
  await withView(View.at(site, before, { databases, poolBytes: SOURCE_POOL_BYTES }), (view) => {
    for (const { name: store, partition, dataSets } of sourceUnits(view.state, open)) {
      const image = view.images.of(partition?.partition.master ?? store);
      for (const { letter, record } of dataSets) {
        const { db, ddn, dsn } = record;
        writeCopy(site, image, { store, letter, db, ddn, dsn: `${dsn}.S` }, before);
      }
    }
  });
}
