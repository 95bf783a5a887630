import type { HaldbCheck, HaldbCheckOptions } from "../../../haldb/upkeep/check.js";
import type {
  BackupDbrcOptions,
  CopyDbrcOptions,
  DefinitionDeck,
} from "../../../haldb/upkeep/definition-deck.js";
import type { DropResult } from "../../../haldb/upkeep/drop.js";
import type { HealResult } from "../../../haldb/upkeep/heal.js";
import type {
  IndexReorganization,
  IndexReorganizationOptions,
} from "../../../haldb/upkeep/reorganize-indexes.js";
import { withView } from "../../../home/view.js";
import type { AtMoment, Watched } from "../../options.js";
import { imageIn } from "../../session.js";
import { MethodGroup } from "../group.js";

/** Checking and tending a HALDB. */
export class HaldbUpkeepMethods extends MethodGroup {
  /** Checks a HALDB and its indexes, and measures each partition against thresholds. */
  async checkHaldb(
    db: string,
    { at, ...options }: HaldbCheckOptions & AtMoment = {},
  ): Promise<HaldbCheck> {
    const { checkHaldb } = await import("../../../haldb/upkeep/check.js");
    const name = db.toUpperCase();
    return withView(this.session.familyView(at, name, { asStored: true }), (view) => {
      imageIn(view, name, at);
      return checkHaldb(view, name, options);
    });
  }

  /** The bytes of a root key extract: where each root of a HALDB lies, and where it belongs. */
  async *extractRootKeys(db: string, { at }: AtMoment = {}): AsyncIterable<Uint8Array> {
    const { rootKeyRecords } = await import("../../../haldb/upkeep/root-keys.js");
    yield* this.session.reading(db.toUpperCase(), at, (image, { state }) =>
      rootKeyRecords(image, state),
    );
  }

  /** Heals the stale pointers of a PSINDEX, or of all a database's. */
  healIndexes(db: string, { onProgress }: Watched = {}): Promise<HealResult> {
    return this.session.writing(async (writer) =>
      (await import("../../../haldb/upkeep/heal.js")).healIndexes(
        writer,
        db.toUpperCase(),
        onProgress,
      ),
    );
  }

  /** Reorganizes a PSINDEX, or all a database's. */
  reorganizeIndexes(
    db: string,
    { partition, onProgress }: IndexReorganizationOptions = {},
  ): Promise<IndexReorganization> {
    return this.session.writing(async (writer) => {
      const { reorganizeIndexes } = await import("../../../haldb/upkeep/reorganize-indexes.js");
      const options = { partition: partition?.toUpperCase(), onProgress };
      return reorganizeIndexes(writer, this.builder, db.toUpperCase(), options);
    });
  }

  /** Removes a partition with its records and their index entries. The past keeps them. */
  dropPartition(db: string, partition: string): Promise<DropResult> {
    return this.session.writing(async (writer) => {
      const { dropPartition } = await import("../../../haldb/upkeep/drop.js");
      return dropPartition(writer, db.toUpperCase(), partition.toUpperCase());
    });
  }

  /** The DBRC commands that define a HALDB as it is, with the same partition ids. */
  async dbrcDeckForBackup(
    db: string,
    { at, ...options }: BackupDbrcOptions & AtMoment = {},
  ): Promise<DefinitionDeck> {
    const { backupDeck } = await import("../../../haldb/upkeep/definition-deck.js");
    return withView(this.session.view(at), ({ state }) =>
      backupDeck(state, db.toUpperCase(), options),
    );
  }

  /** The DBRC commands that define a HALDB in another RECON, under a new data set name prefix. */
  async dbrcDeckForCopy(
    db: string,
    prefix: string,
    { at, ...options }: CopyDbrcOptions & AtMoment = {},
  ): Promise<DefinitionDeck> {
    const { copyDeck } = await import("../../../haldb/upkeep/definition-deck.js");
    return withView(this.session.view(at), ({ state }) =>
      copyDeck(state, db.toUpperCase(), prefix.toUpperCase(), options),
    );
  }
}
