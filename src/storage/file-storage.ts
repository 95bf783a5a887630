import type { ReconlogError } from "../../events/errors.js";
import type {
  BlockFile,
  BlockStorage,
  SavedFile,
  Scratch,
} from "../../projections/image/blocks/storage.js";
import { fileIn } from "../ports/file-in.js";
import type { FileSystem } from "../ports/file-system.js";
import { type FaultHandler, GuardedFile } from "./guarded-file.js";
import { Layer } from "./layer.js";
import { LayeredFile } from "./layered-file.js";
import { OpenFiles } from "./open-files.js";

/**
 * Where new layers go. `temporary` ones lie outside the home, so that reading the past leaves it as
 * it was. `synced` ones are durable once saved. `kept` ones are durable only after `sync`, which
 * spares the writer's thread the wait.
 */
export type Keeping = "temporary" | "kept" | "synced";

/** Block storage over a home's directory of layers. */
export class FileStorage implements BlockStorage {
  /** Without one, an I/O error is only thrown. */
  faultHandler: FaultHandler | undefined;
  /** Hears that a data set cannot be read, and which of its saved layers are to blame. */
  onDamage: ((layers: readonly string[]) => void) | undefined;
  private readonly openFiles: OpenFiles;
  private readonly opened = new Map<LayeredFile, GuardedFile>();
  private temporary: string | undefined;
  private readonly temporaryNames = new Set<string>();

  constructor(
    private readonly files: FileSystem,
    private readonly directory: string,
    private readonly keeping: Keeping,
    /** Another storage, whose temporary layers this one may read. */
    private readonly outer?: FileStorage,
  ) {
    this.openFiles = new OpenFiles(files);
  }

  open(name: string, blockSizeBytes: number, saved: SavedFile): BlockFile {
    const source = {
      durable: this.keeping !== "temporary",
      paced: this.keeping === "synced",
      open: (layer: string) => Layer.open(this.openFiles, this.pathOf(layer), blockSizeBytes),
      closed: () => this.opened.delete(file),
      create: () => Layer.create(this.openFiles, this.newPath(name, "blocks"), blockSizeBytes),
    };
    const file: LayeredFile = new LayeredFile(source, blockSizeBytes, saved);
    // A later file of the same name is a replacement that a job is building. Its faults are the job's.
    const inService = () => [...this.opened.values()].find((each) => each.name === name);
    const guarded: GuardedFile = new GuardedFile(
      name,
      file,
      () => (inService() === guarded ? this.faultHandler : undefined),
      (cause) => this.onDamage?.(saved.filter((layer) => cause.includes(layer))),
    );
    this.opened.set(file, guarded);
    return guarded;
  }

  /** The data sets that an I/O error has closed and nothing has replaced yet, by name. */
  closed(): Map<string, ReconlogError> {
    const closed = new Map<string, ReconlogError>();
    for (const { name, closedBy } of this.opened.values()) if (closedBy) closed.set(name, closedBy);
    return closed;
  }

  /** The layers of every data set that is open, saved or not. */
  layersInUse(): string[] {
    return [...this.opened.keys()].flatMap((file) => file.layerNames());
  }

  /** Makes saved layers durable, and their names. A failure is a fault of the layer's data set. */
  async sync(layers: readonly string[]): Promise<void> {
    for (const layer of layers) {
      await this.files.syncInBackground(this.pathOf(layer)).catch((error) => {
        const [, owner] =
          [...this.opened].find(([file]) => file.layerNames().includes(layer)) ?? [];
        owner?.fail("write", error);
        throw owner?.closedBy ?? error;
      });
    }
    if (layers.length > 0) await this.files.syncInBackground(this.directory);
  }

  scratch(): Scratch {
    const path = this.newPath("work", "scratch");
    const file = this.files.open(path, "create");
    return {
      write: (offset, from) => file.write(offset, from),
      read: (offset, into) => void file.read(offset, into),
      close: () => {
        file.close();
        this.files.remove(path);
      },
    };
  }

  close(): void {
    this.openFiles.closeAll();
    if (this.temporary) this.files.remove(this.temporary);
  }

  private pathOf(name: string): string {
    if (this.temporaryNames.has(name)) return fileIn(this.temporary as string, name);
    return this.outer?.pathOf(name) ?? fileIn(this.directory, name);
  }

  private newPath(stem: string, extension: string): string {
    const name = `${stem}.${this.files.uniqueName()}.${extension}`;
    if (this.keeping !== "temporary") {
      this.files.makeDirectory(this.directory);
    } else {
      this.temporary ??= this.files.makeTemporaryDirectory();
      this.temporaryNames.add(name);
    }
    return this.pathOf(name);
  }
}
