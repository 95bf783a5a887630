import { refusal } from "../../../events/errors.js";
import { type Event, event } from "../../../events/event.js";
import type { DbdsRecord, Recon } from "../../../projections/recon/records.js";
import type { Values } from "../../formats/control/grammar.js";
import { dataSetName, onOff } from "../../formats/control/parameters.js";
import { suggestion } from "../../formats/text/nearest.js";
import { command, when } from "../deck/command.js";
import {
  COPY_RETENTION,
  conflicts,
  OF_DATA_SET,
  retentionFrom,
  SKELETONS,
} from "../deck/parameters.js";
import { databaseNamed, dataSetNamed, exists, nameOf, requireUnheld } from "../deck/records.js";
import { DEFAULT_RETENTION, expiryUnder } from "../retention.js";

const ACCEPTED = `${SKELETONS} PREOPEN NOPREO PRELOAD NOPREL VSO NOVSO CFSTR1 CFSTR2 LKASID NOLKASID`;

/** A lower GENMAX or a shorter period takes effect at once. */
export function changeRetention(
  recon: Recon,
  record: DbdsRecord,
  stated: Values<typeof COPY_RETENTION>,
): Event[] {
  if ((stated.GENMAX ?? stated.RECOVPD ?? stated.reuse) === undefined) return [];
  const retention = retentionFrom(stated, record.retention);
  const withdrawn = retention.reuse ? [] : record.available;
  return [
    event("RetentionChanged", { ...nameOf(record), ...retention }),
    ...withdrawn.map((dsn) =>
      event("CopyDataSetWithdrawn", { ...nameOf(record), dsn, cause: "NOREUSE" }),
    ),
    ...expiryUnder(recon, record, retention),
  ];
}

const ofHaldb = (db: string, remedy: string) =>
  conflicts(`${db} is a HALDB or a partition, whose data sets come with it; use ${remedy}`);

const initDbds = command(
  {
    name: "INIT.DBDS",
    parameters: { ...OF_DATA_SET, DSN: dataSetName(), ...COPY_RETENTION },
    accepted: ACCEPTED,
  },
  (stated, { state: { recon, catalog } }) => {
    const { DBD: db, DDN: ddn, DSN: dsn } = stated;
    const { type, dataSets } = databaseNamed(recon, db);
    if (type === "HALDB" || type === "PART") throw ofHaldb(db, "INIT.PART");
    if (dataSets.some((other) => other.ddn === ddn)) {
      throw exists(`data set ${ddn} of ${db}`, "use CHANGE.DBDS");
    }
    // An area's data sets are named one by one, with INIT.ADS.
    if (!dsn && type !== "FP") throw refusal("MISSING_KEYWORD", "INIT.DBDS needs DSN; add it");
    const defined = catalog.databases[db]?.dataSets.flatMap((each) => [
      each.ddn,
      ...(each.secondDdn ? [each.secondDdn] : []),
    ]);
    if (defined && !defined.includes(ddn)) {
      const remedy = suggestion(ddn, defined);
      throw refusal("RECON_DISAGREES", `the DBD of ${db} has no DD name ${ddn}; ${remedy}`);
    }
    const retention = retentionFrom(stated, DEFAULT_RETENTION);
    return [event("DataSetRegistered", { db, ddn, dsn: dsn ?? `${db}.${ddn}`, ...retention })];
  },
);

const changeDbds = command(
  {
    name: "CHANGE.DBDS",
    parameters: {
      ...OF_DATA_SET,
      DSN: dataSetName(),
      ...COPY_RETENTION,
      copyNeeded: onOff("ICON", "ICOFF"),
      recoveryNeeded: onOff("RECOV", "NORECOV"),
    },
    accepted: ACCEPTED,
  },
  (stated, { state: { recon } }) => {
    const record = dataSetNamed(recon, stated.DBD, stated.DDN);
    const name = nameOf(record);
    if (stated.DSN && databaseNamed(recon, name.db).partition) {
      throw ofHaldb(name.db, "CHANGE.PART with DSNPREFX");
    }
    return [
      ...when(stated.DSN, (dsn) => event("DataSetRenamed", { ...name, dsn })),
      ...changeRetention(recon, record, stated),
      ...when(stated.copyNeeded, (on) =>
        on ? event("ImageCopyNeededSet", name) : event("ImageCopyNeededCleared", name),
      ),
      ...when(stated.recoveryNeeded, (on) =>
        on ? event("RecoveryNeededSet", name) : event("RecoveryNeededCleared", name),
      ),
    ];
  },
);

const deleteDbds = command(
  { name: "DELETE.DBDS", parameters: OF_DATA_SET },
  ({ DBD, DDN }, { state: { recon } }) => {
    const database = databaseNamed(recon, DBD);
    if (database.partition) throw ofHaldb(DBD, "DELETE.PART");
    const record = dataSetNamed(recon, DBD, DDN);
    requireUnheld(recon, [database]);
    return [event("DataSetUnregistered", nameOf(record))];
  },
);

export const DATA_SET_COMMANDS = [initDbds, changeDbds, deleteDbds];
