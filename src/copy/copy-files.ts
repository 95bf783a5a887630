import type { EventData } from "../../events/event.js";
import type { DataSetName } from "../../events/recon-events.js";
import type { PlannedCopy } from "../../events/reorganization-events.js";
import type { Micros, Position } from "../../events/values.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { dataSetDigest } from "../../projections/image/digest/image.js";
import type { Store } from "../../projections/image/store.js";
import { jobNumber } from "../../projections/jobs/jobs.js";
import type { DbdsRecord } from "../../projections/recon/records.js";
import { decideReuse } from "../dbrc/retention.js";
import type { Unit } from "../dbrc/units.js";
import { decided } from "../home/decision.js";
import type { Site } from "../home/site.js";
import type { Writer } from "../home/writer.js";
import { fileIn } from "../ports/file-in.js";
import { copyFile, makeDurableDirectory, writeWhole } from "../ports/file-system.js";

export type CopyOrder = PlannedCopy;

type CopyNames = Pick<CopyOrder, "dsn" | "duplicate" | "stagedAs">;

export type Copy = EventData["ImageCopyTaken"];

/** The last qualifier of the names of a job's data sets. */
export const jobQualifier = (job: string): string => `J${String(jobNumber(job)).padStart(7, "0")}`;

const ownName = ({ db, ddn }: DataSetName, qualifier: string) => `${db}.${ddn}.IC.${qualifier}`;

export const stagedName = (dataSet: DataSetName, job: string) =>
  ownName(dataSet, jobQualifier(job));

/** Under REUSE a copy takes a free data set, or else the one that expires at `now`. */
export const copyName = (record: DbdsRecord, qualifier: string, now: Micros): string =>
  record.retention.reuse ? decided(decideReuse(record, now)) : ownName(record, qualifier);

export const copyOrders = (units: readonly Unit[], job: string, now: Micros): CopyOrder[] =>
  units.flatMap(({ name: store, dataSets }) =>
    dataSets.map(({ letter, record }) => {
      const { db, ddn } = record;
      const dsn = copyName(record, jobQualifier(job), now);
      return { store, letter, db, ddn, dsn, stagedAs: stagedName(record, job) };
    }),
  );

/** Once RECON has the copies, gives each its own name and its duplicate. It is safe to repeat. */
export function placeCopies({ files, paths }: Site, orders: readonly CopyNames[]): void {
  const path = (name: string) => fileIn(paths.copies, name);
  const moving = orders.filter(
    ({ dsn, duplicate, stagedAs = dsn }) => duplicate || stagedAs !== dsn,
  );
  for (const { dsn, duplicate, stagedAs = dsn } of moving) {
    if (files.size(path(stagedAs)) === undefined) continue;
    if (duplicate) copyFile(files, path(stagedAs), path(duplicate), { durable: true });
    if (stagedAs !== dsn) files.rename(path(stagedAs), path(dsn));
  }
  if (moving.length > 0) files.syncDirectory(paths.copies);
}

/** If this fails, RECON names files that are not there, and only the next writer can put that right. */
export function placeOrStop(writer: Writer, orders: readonly CopyOrder[]): void {
  try {
    placeCopies(writer.site, orders);
  } catch (error) {
    writer.break(error);
    throw error;
  }
}

/** A copy is the data set's bytes and nothing else. `position` is the moment that it shows. */
export function writeCopy(
  { files, paths }: Site,
  image: DatabaseImage,
  { store: name, letter, db, ddn, dsn, duplicate, stagedAs }: CopyOrder,
  position: Position,
): Copy {
  const store = image.named(name) as Store;
  const dataSet = store.dataSet(letter);
  makeDurableDirectory(files, paths.copies);
  const sha256 = writeWhole(files, fileIn(paths.copies, stagedAs ?? dsn), (append) =>
    dataSetDigest(dataSet, append),
  );
  const { layout } = store;
  const content = {
    db: image.schema.dbd.name,
    position,
    layout,
    letter,
    blocks: dataSet.blocks,
    sha256,
  };
  return { db, ddn, dsn, duplicate, content };
}

/** Removes the copies of a job that ended before RECON heard of them. */
export function removeCopiesOf({ files, paths }: Site, job: string): void {
  for (const name of files.list(paths.copies)) {
    if (name.includes(`.IC.${jobQualifier(job)}`)) files.remove(fileIn(paths.copies, name));
  }
}
