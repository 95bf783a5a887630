import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Position } from "../../events/values.js";
import type { SavedImages } from "../../projections/image/images.js";
import { pinnedLayers } from "./pins.js";
import type { Site } from "./site.js";
import {
  encodeSnapshot,
  layersOf,
  peekHeader,
  removeSnapshot,
  type SnapshotHeader,
  snapshotPath,
  snapshotPositions,
  writeSnapshot,
} from "./snapshots.js";
import type { View } from "./view.js";

const MIB = 2 ** 20;
const MIN_LOG_BETWEEN_CHECKPOINTS = 4 * MIB;
const MIN_LOG_BETWEEN_KEPT = MIB / 2;
const BLOCKS_A_TURN = 64;
/** A snapshot is kept once the log has grown by this share of the disk that keeping it takes. */
const LOG_PER_SNAPSHOT_BYTE = 1 / 8;

/** Saves the writer's view as snapshots, and removes the files that no snapshot needs any more. */
export class Checkpoints {
  /** Newest first. */
  private snapshots: (Omit<SnapshotHeader, "head"> & { readonly position: Position })[] = [];
  private dueAtLogBytes = 0;
  private building = 0;

  /** Snapshots that are damaged, or newer than the one the view started from, are of no use. */
  constructor(
    private readonly site: Site,
    private readonly view: View,
  ) {
    for (const position of snapshotPositions(site)) {
      const snapshot = position <= view.head.position ? peekHeader(site, position) : undefined;
      if (!snapshot) removeSnapshot(site, position);
      else this.snapshots.push({ ...snapshot, position });
    }
    this.schedule(this.snapshots[0]?.layers ?? []);
  }

  get due(): boolean {
    const { replacedDataSets, logBytes, movedBytes } = this.view;
    return replacedDataSets || logBytes + movedBytes >= this.dueAtLogBytes;
  }

  /** Runs work that writes layers which no snapshot names yet, so that they are not swept away. */
  async whileBuilding<T>(work: () => Promise<T>): Promise<T> {
    this.building++;
    try {
      return await work();
    } finally {
      this.building--;
    }
  }

  /** Writes changed blocks a few at a time, so that commits go on and `take` finds little to do. */
  async prepare(goOn: () => boolean): Promise<void> {
    let [steps, from] = [0, this.view.head.position];
    await nextTurn();
    for (const dataSet of [...this.view.images.pool.openDataSets]) {
      for (const blocks of dataSet.prepareSave()) {
        steps += blocks;
        // Writers that bring much at a time must not outrun this.
        if (steps < BLOCKS_A_TURN + 2 * (this.view.head.position - from)) continue;
        [steps, from] = [0, this.view.head.position];
        await nextTurn();
        if (!goOn()) return;
      }
    }
  }

  /** Saves the view as it is now, and publishes it once `durable` says that the log has its head. */
  async take(durable: Promise<void>): Promise<void> {
    const { view, site } = this;
    if (view.head.position === (this.snapshots[0]?.position ?? 0)) return;
    const images: SavedImages = view.images.save();
    const layers = layersOf(images);
    const header = { head: view.head, logBytes: view.logBytes, layers, kept: this.keeps(layers) };
    const encoded = encodeSnapshot({ ...header, state: view.state, images });
    view.replacedDataSets = false;
    view.movedBytes = 0;
    this.schedule(layers);

    await durable;
    const synced = new Set(this.snapshots.flatMap((snapshot) => snapshot.layers));
    await view.storage.sync(layers.filter((layer) => !synced.has(layer)));
    await writeSnapshot(site, header.head.position, encoded);
    for (const { kept, position } of this.snapshots) if (!kept) removeSnapshot(site, position);
    this.snapshots = [
      { ...header, position: header.head.position },
      ...this.snapshots.filter(({ kept }) => kept),
    ];
  }

  /** Removes the layers that no snapshot, reader or open data set needs. */
  async sweep(): Promise<void> {
    if (this.building > 0) return;
    const { files, paths } = this.site;
    const needed = new Set([
      ...this.snapshots.flatMap(({ layers }) => layers),
      ...pinnedLayers(this.site),
      ...this.view.storage.layersInUse(),
    ]);
    for (const name of files.list(paths.dataSets)) {
      if (!needed.has(name)) await files.removeInBackground(join(paths.dataSets, name));
    }
  }

  /** After a load or a takeover always, since replaying past one means doing it again. */
  private keeps(layers: readonly string[]): boolean {
    const lastKept = this.snapshots.find(({ kept }) => kept);
    const shared = new Set(lastKept?.layers);
    // The next snapshot's own file is about as large as the last one's.
    const [last] = this.snapshots;
    const ownBytes = (last && this.site.files.size(snapshotPath(this.site, last.position))) ?? 0;
    const cost = ownBytes + this.bytesOf(layers.filter((layer) => !shared.has(layer)));
    const grown = this.view.logBytes - (lastKept?.logBytes ?? 0);
    const earned = grown >= Math.max(MIN_LOG_BETWEEN_KEPT, cost * LOG_PER_SNAPSHOT_BYTE);
    return earned || this.view.replacedDataSets;
  }

  private schedule(layers: readonly string[]): void {
    const interval = this.bytesOf(layers) * LOG_PER_SNAPSHOT_BYTE;
    this.dueAtLogBytes = this.view.logBytes + Math.max(MIN_LOG_BETWEEN_CHECKPOINTS, interval);
  }

  private bytesOf(layers: readonly string[]): number {
    const { files, paths } = this.site;
    return layers.reduce((sum, layer) => sum + (files.size(join(paths.dataSets, layer)) ?? 0), 0);
  }
}
