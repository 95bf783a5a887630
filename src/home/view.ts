import { join } from "node:path";
import { damage, ReconlogError } from "../../events/errors.js";
import { isUpdate, type Recorded, type Update } from "../../events/event.js";
import type { Position } from "../../events/values.js";
import { BufferPool } from "../../projections/image/blocks/buffer-pool.js";
import type { DatabaseImage } from "../../projections/image/database-image.js";
import { Images } from "../../projections/image/images.js";
import { changesOutput, evolveOutput, type OutputEvent } from "../../projections/image/olr.js";
import { isRoutineRefusal } from "../../projections/image/routines.js";
import type { Store } from "../../projections/image/store.js";
import { noteCommit } from "../../projections/jobs/jobs.js";
import { evolve, initialState, type State } from "../../projections/state.js";
import { ChainReader, headOf, ORIGIN } from "../log/chain.js";
import type { Commit, Head } from "../log/event-log.js";
import { TrustedRoutines } from "../routines/trusted-routines.js";
import { FileStorage } from "../storage/file-storage.js";
import { Detour } from "./detour.js";
import { pinLayers } from "./pins.js";
import { isClosing, type Site } from "./site.js";
import { readSnapshot, type Snapshot, snapshotExists, snapshotPositions } from "./snapshots.js";
import { requireInLog, requireUncutLog } from "./witness.js";

export interface ViewOptions {
  /** The databases whose images are wanted. Replay leaves the others alone. */
  readonly databases: readonly string[] | "all";
  /** The writer's view, whose changes become the home's next snapshot. */
  readonly live?: boolean;
  readonly poolBytes?: number;
  /** The view whose replay needs this one. */
  readonly outer?: View;
  /** Shared by the views of one read. */
  readonly detour?: Detour;
  /** For a check, which is to report damaged blocks and not to find a way round them. */
  readonly asStored?: boolean;
}

type Aim = ViewOptions & { readonly position: Position; readonly detour: Detour };

type Start = Omit<Snapshot, "kept" | "layers">;

/** Watches a replay. */
export interface ReplayObserver {
  /** After each event other than a segment update has been folded. */
  folded?(event: Recorded): void;
  /** A shadow has been reloaded, and no captured update has been applied to it yet. */
  shadowReloaded?(shadow: DatabaseImage): void;
  /** Between commits, now and then, and after each that replaces data sets. */
  pause?(): Promise<void>;
}

/** The projections at one position of the log: a snapshot, and the commits since. */
export class View {
  /** The position of the snapshot that it started from; 0 if none. */
  readonly origin: Position;
  head: Head;
  logBytes: number;
  readonly state: State;
  readonly images: Images;
  observer: ReplayObserver = {};
  /** Some of its snapshot's blocks cannot be read, and `again` does without them. */
  metDamage = false;
  /** Data sets have been replaced since this was last cleared. */
  replacedDataSets = false;
  /** What online reorganizations have copied since this was last cleared, and replay would again. */
  movedBytes = 0;
  /**
   * A reader's own snapshots, one after each replay of a closing event. A later one looks into the
   * past from here; with the home's snapshots gone, it would otherwise repeat all that went before.
   */
  private readonly landmarks: Start[] = [];
  readonly storage: FileStorage;
  private readonly routines: TrustedRoutines;

  private constructor(
    readonly site: Site,
    private readonly options: Aim,
    snapshot: Start,
    private readonly unpin: () => void,
  ) {
    this.origin = snapshot.head.position;
    this.head = snapshot.head;
    this.logBytes = snapshot.logBytes;
    this.state = snapshot.state;
    this.storage = new FileStorage(
      site.files,
      site.paths.dataSets,
      options.live ? "kept" : "temporary",
      options.outer?.storage,
    );
    this.storage.onDamage = (layers) => {
      if (this.origin === 0 || options.asStored) return;
      this.metDamage = true;
      options.detour.avoid(this.origin, layers);
    };
    // The writer has a smaller one, since a shadow is built beside it with pools of its own.
    const usual = options.live ? Math.floor(0.75 * site.poolBytes) : site.poolBytes;
    const pool = new BufferPool(this.storage, options.poolBytes ?? usual);
    this.routines = new TrustedRoutines(site, this.state.catalog);
    this.images = new Images(pool, this.state.catalog, snapshot.images, this.routines);
  }

  /** Starts from the newest usable snapshot at or before `position`, and replays nothing yet. */
  static async near(site: Site, position: Position, options: ViewOptions): Promise<View> {
    await requireUncutLog(site, position);
    const { detour = new Detour() } = options;
    const view = await View.start(site, { ...options, position, detour });
    try {
      await view.loadRoutines();
      return view;
    } catch (error) {
      view.close();
      throw error;
    }
  }

  private static async start(site: Site, options: Aim): Promise<View> {
    const usable = (at: Position) => at <= options.position && options.detour.admits(at);
    const landmark = options.outer?.landmarks.findLast(({ head }) => usable(head.position));
    for (;;) {
      const listed = snapshotPositions(site);
      for (const candidate of listed.filter(
        (at) => usable(at) && at >= (landmark?.head.position ?? 0),
      )) {
        const view = await View.fromSnapshot(site, candidate, options);
        if (view) return view;
      }
      // The writer may have replaced a snapshot under us; its successor could be nearer.
      if (String(snapshotPositions(site)) !== String(listed)) continue;
      const nothing = { head: ORIGIN, logBytes: 0, state: initialState(), images: {} };
      const start = landmark ? { ...landmark, state: structuredClone(landmark.state) } : nothing;
      return new View(site, options, start, () => {});
    }
  }

  /** The view at the last commit that ends at or before `position`. */
  static async at(site: Site, position: Position, options: ViewOptions): Promise<View> {
    const view = await View.near(site, position, options);
    try {
      await view.replayTo(position);
      if (!view.metDamage) return view;
    } catch (error) {
      if (!view.metDamage) {
        view.close();
        throw error;
      }
    }
    view.close();
    return view.again();
  }

  /** A new view of the position that this one was opened for. */
  again(): Promise<View> {
    return View.at(this.site, this.options.position, this.options);
  }

  private static async fromSnapshot(site: Site, position: Position, options: Aim) {
    const snapshot = readSnapshot(site, position);
    if (!snapshot || !options.detour.admits(position, snapshot.layers)) return undefined;
    await requireInLog(site, snapshot.head);
    const layers = options.databases.length === 0 ? [] : snapshot.layers;
    const unpin = options.live || layers.length === 0 ? () => {} : pinLayers(site, layers);
    const present = (layer: string) => site.files.size(join(site.paths.dataSets, layer));
    if (snapshotExists(site, position) && layers.every(present)) {
      return new View(site, options, { ...snapshot, ...snapshot.body() }, unpin);
    }
    unpin();
    return undefined;
  }

  async replayTo(position: Position): Promise<void> {
    const reader = new ChainReader(this.head);
    for await (const batch of this.site.log.read(this.head.position, position)) {
      for (const commit of batch) {
        const events = reader.eventsOf(commit);
        let replaced = false;
        for (const event of events) {
          if (isUpdate(event)) {
            if (this.wants(event.data.db)) this.replayUpdate(event);
            continue;
          }
          const derives = isClosing(event) && this.wants(event.data.db);
          this.fold(event, derives ? await this.site.derive(this, event) : undefined);
          if (event.type === "RoutineRegistered") await this.loadRoutines();
          this.observer.folded?.(event);
          replaced ||= derives;
        }
        this.passed(commit);
        if (!replaced) continue;
        if (!this.options.live && this.head.position < position) this.setLandmark();
        await this.observer.pause?.();
      }
      await this.observer.pause?.();
    }
  }

  /** Folds an event other than a segment update. A closing event comes with what it closes. */
  fold(event: Recorded, built?: DatabaseImage): void {
    evolve(this.state, event);
    if (!("db" in event.data && this.wants(event.data.db))) return;
    this.images.evolve(event);
    if (changesOutput(event)) this.foldOutput(event);
    if (built && isClosing(event)) {
      const image = this.images.of(event.data.db);
      const { stores } = built.under(image.schema);
      // How many updates were rolled forward depends on the copy, which replay does not use.
      if (event.type === "DatabaseRecovered") for (const store of stores) store.updates = 0;
      image.adopt(stores);
      this.replacedDataSets = true;
    }
  }

  /** Moves the head past a commit whose events have all been folded. */
  passed(commit: Commit): void {
    this.head = headOf(commit);
    this.logBytes += commit.events.length;
    noteCommit(this.state.jobs, commit, this.head);
  }

  close(): void {
    this.images.close();
    this.storage.close();
    this.unpin();
  }

  private foldOutput(event: OutputEvent): void {
    const image = this.images.of(event.data.db);
    const input = image.named(event.data.partition) as Store;
    const store = evolveOutput(input, event);
    if (event.type === "OlrCursorAdvanced") this.movedBytes += event.data.bytes;
    if (store === input) return;
    image.adopt([store]);
    this.replacedDataSets = true;
  }

  private async loadRoutines(): Promise<void> {
    if (this.options.databases.length > 0) await this.routines.load();
  }

  private setLandmark(): void {
    const { head, logBytes, state, images } = this;
    this.landmarks.push({ head, logBytes, state: structuredClone(state), images: images.save() });
  }

  private wants(db: string): boolean {
    const { databases } = this.options;
    return databases === "all" || databases.includes(db);
  }

  private replayUpdate(update: Update & Recorded) {
    try {
      this.images.of(update.data.db).apply(update);
    } catch (error) {
      const refused = error instanceof ReconlogError && error.exitCode === 8;
      if (!refused || error.code === "IO_ERROR" || isRoutineRefusal(error)) throw error;
      throw damage(
        "REPLAY_FAILED",
        `the update at @${update.position} does not apply: ${error.message}`,
      );
    }
  }
}

/**
 * Runs `work` on a view, and closes it. If a snapshot's blocks prove damaged, it runs again from an
 * earlier snapshot, and in the end from the log alone. So `work` must be safe to repeat.
 */
export async function withView<T>(
  opening: Promise<View>,
  work: (view: View) => T,
): Promise<Awaited<T>> {
  for (let view = await opening; ; view = await view.again()) {
    try {
      const result = await work(view);
      // Some work turns what it cannot read into findings.
      if (!view.metDamage) return result;
    } catch (error) {
      if (!view.metDamage) throw error;
    } finally {
      view.close();
    }
  }
}

/** For work that cannot be repeated, such as reading a user's input. */
export async function withViewOnce<T>(
  opening: Promise<View>,
  work: (view: View) => T,
): Promise<Awaited<T>> {
  const view = await opening;
  try {
    return await work(view);
  } finally {
    view.close();
  }
}
