import { refusal } from "../../../../events/errors.js";
import { indexNamed } from "../../../../projections/catalog/relations.js";
import type { DatabaseImage } from "../../../../projections/image/database-image.js";
import type { FileOptions } from "../../../formats/segments/source.js";
import type { InitializePartitionsOptions } from "../../../haldb/loading/initialize-partitions.js";
import type { MergeOptions, MergeResult } from "../../../haldb/loading/merge.js";
import type { KeyRange } from "../../../haldb/loading/migration-unload.js";
import type { RebuildIldsOptions, RebuildIldsResult } from "../../../haldb/loading/rebuild-ilds.js";
import type { UnloadPiece } from "../../../haldb/loading/split-unload.js";
import type { View } from "../../../home/view.js";
import type { InitializeResult } from "../../../load/initialize.js";
import { Partitioning } from "../../../load/partitioning.js";
import { inChunks } from "../../../unload/unload.js";
import { type Input, nameOf } from "../../input.js";
import type { AtMoment } from "../../options.js";
import { imageIn, type Session } from "../../session.js";
import { readingIn, segmentsInFile } from "../../sources.js";
import { MethodGroup } from "../group.js";

export interface MigrationUnloadOptions extends AtMoment, KeyRange {
  /** Of a secondary index: make its entries from the database, unsorted, as MIGRATX=YES does. */
  readonly generated?: boolean;
}

async function* reading<T>(
  session: Session,
  db: string,
  at: string | undefined,
  read: (image: DatabaseImage, view: View) => Iterable<T> | AsyncIterable<T>,
): AsyncGenerator<T> {
  const view = await session.familyView(at, db.toUpperCase());
  try {
    yield* read(imageIn(view, db.toUpperCase(), at), view);
  } finally {
    view.close();
  }
}

/** Unloads and loads that are special to a HALDB. */
export class HaldbLoadingMethods extends MethodGroup {
  /** An HD unload of a database or secondary index that is to become a HALDB. `load` takes it. */
  async *unloadForMigration(
    db: string,
    options: MigrationUnloadOptions = {},
  ): AsyncIterable<Uint8Array> {
    const { migrationRecords } = await import("../../../haldb/loading/migration-unload.js");
    const { indexRecords } = await import("../../../haldb/loading/index-unload.js");
    const { at, generated = false, fromKey, toKey } = options;
    yield* reading(this.session, db, at, (image, { state, images }) => {
      const index = indexNamed(state.catalog, image.schema.dbd.name);
      if (index ? fromKey || toKey : generated) {
        const cause = index
          ? "is a secondary index, so give no key range"
          : "is no secondary index, so it has no entries to generate";
        throw refusal("USAGE", `${image.schema.dbd.name} ${cause}`);
      }
      return inChunks(
        index ? indexRecords(images, index, generated) : migrationRecords(image, options),
      );
    });
  }

  /** An HD unload of a HALDB with a new ILK on every segment. Loading it cures duplicate ILKs. */
  async *unloadWithNewIlks(db: string, { at }: AtMoment = {}): AsyncIterable<Uint8Array> {
    const { recordsWithNewIlks } = await import("../../../haldb/loading/migration-unload.js");
    yield* reading(this.session, db, at, (image, { state }) =>
      inChunks(recordsWithNewIlks(state.catalog, image)),
    );
  }

  /** Divides an unload into an HD unload for each partition. */
  async *splitUnload(
    db: string,
    input: Input,
    { at, ...file }: AtMoment & FileOptions = {},
  ): AsyncIterable<UnloadPiece> {
    const { splitUnload } = await import("../../../haldb/loading/split-unload.js");
    const { haldbNamed } = await import("../../../haldb/loading/haldb-named.js");
    yield* reading(this.session, db, at, async function* (image, view) {
      const dbd = haldbNamed(view.state, image.schema.dbd.name);
      if (dbd.indexed)
        throw refusal("IS_SECONDARY_INDEX", `${dbd.name} is a PSINDEX; name its database`);
      const partitioning = new Partitioning(view.state, image);
      const options = { ...file, ...readingIn(view, dbd.name) };
      const source = await segmentsInFile(input, dbd, options);
      yield* splitUnload(partitioning, source, nameOf(input), options.spill());
    });
  }

  /** Gives empty data sets to the partitions that RECON flags as needing them. */
  async initializePartitions(
    db: string,
    options: InitializePartitionsOptions = {},
  ): Promise<InitializeResult> {
    const { initializePartitions } = await import(
      "../../../haldb/loading/initialize-partitions.js"
    );
    return this.session.writing((writer) =>
      initializePartitions(writer, db.toUpperCase(), options),
    );
  }

  /** Proves each partition's ILDS and primary index against its data, and ends their need of recovery. */
  async rebuildIlds(db: string, options: RebuildIldsOptions = {}): Promise<RebuildIldsResult> {
    const { rebuildIlds } = await import("../../../haldb/loading/rebuild-ilds.js");
    return this.session.writing((writer) => rebuildIlds(writer, db.toUpperCase(), options));
  }

  /** Moves the partitions of the HALDB `db` into another of the same shape, or changes nothing. */
  async mergeDatabase(db: string, into: string, options: MergeOptions = {}): Promise<MergeResult> {
    const { merge } = await import("../../../haldb/loading/merge.js");
    return this.session.writing((writer) =>
      merge(writer, db.toUpperCase(), into.toUpperCase(), options),
    );
  }
}
