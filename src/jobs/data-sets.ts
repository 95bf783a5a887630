import { createReadStream, createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { chunksOf, type Input } from "../api/input.js";
import { explainFileError, nodeFileSystem } from "../ports/node-file-system.js";
import { saveFile } from "../ports/save-file.js";

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface Name {
  readonly dsn: string;
  readonly member?: string;
}

const isGeneration = ({ member = "" }: Name) => /^[-+]?\d+$/.test(member);

/** What steps write for later ones. The files are numbered, so that no name in a job becomes a path. */
export class DataSets {
  private readonly held = new Map<string, { member?: string; path: string }[]>();
  private directory: string | undefined;
  private files = 0;

  /** Writes a scratch file first, so that a step that fails leaves a bound file as it was. */
  async write(
    chunks: Chunks,
    to: { name?: Name; appends?: boolean; file?: string },
  ): Promise<void> {
    this.directory ??= nodeFileSystem.makeTemporaryDirectory();
    const path = join(this.directory, String(++this.files));
    await save(chunks, path, false);
    const { name, appends = false, file } = to;
    if (file !== undefined) {
      const written = createReadStream(path);
      await (appends ? save(written, file, true) : saveFile(file, written));
    }
    if (!name) return;
    const member = isGeneration(name) ? undefined : name.member;
    const kept = (this.held.get(name.dsn) ?? []).filter((each) =>
      member ? each.member !== member : appends,
    );
    this.held.set(name.dsn, [...kept, { member, path }]);
  }

  /** Of a library, every member unless one is named. Of a generation group, the newest. */
  read(name: Name): Input[] {
    return (this.held.get(name.dsn) ?? [])
      .filter(({ member }) => !name.member || isGeneration(name) || member === name.member)
      .map(({ path }) => ({ name: name.dsn.replace(/^&\d+:/, "&&"), content: chunksOf(path) }));
  }

  async discard(): Promise<void> {
    if (this.directory) nodeFileSystem.remove(this.directory);
  }
}

async function save(chunks: Chunks, path: string, appends: boolean): Promise<void> {
  try {
    await pipeline(chunks, createWriteStream(path, { flags: appends ? "a" : "w" }));
  } catch (error) {
    throw explainFileError(path, error);
  }
}
