import { appendFile, mkdir, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { join, parse } from "node:path";
import type { Dbd } from "../../../events/definitions.js";
import { ReconlogError, refusal } from "../../../events/errors.js";
import { fileIn } from "../../ports/file-in.js";
import { dismissJanitor, removeIfKilled } from "../../ports/janitor.js";
import { explainFileError } from "../../ports/node-file-system.js";
import { segmentNamed } from "../columns/fields.js";

/** A piece of one segment type's CSV file. */
export interface CsvPiece {
  readonly segment: string;
  readonly bytes: Uint8Array;
}

export const isDirectory = async (path: string): Promise<boolean> =>
  (await stat(path).catch(() => undefined))?.isDirectory() ?? false;

/** Spreadsheets and macOS leave files of their own beside one that is open or copied. */
export async function csvFileNames(directory: string): Promise<string[]> {
  const names = await readdir(directory).catch((error) => {
    throw explainFileError(directory, error);
  });
  return names.filter((name) => /^[^.~].*\.(csv|tsv|data)$/i.test(name)).sort();
}

/** Each file with its segment type. A misnamed file is refused, or its rows would be lost. */
export function bySegmentType<File extends { readonly name: string }>(
  directory: string,
  files: readonly File[],
  dbd: Dbd,
): { segment: string; name: string; file: File }[] {
  if (files.length === 0) {
    const remedy = `put in one for each segment type, named like ${dbd.segments[0]?.name}.csv`;
    throw refusal("BAD_CSV", `${directory}: the directory has no CSV files; ${remedy}`);
  }
  const taken = new Map<string, string>();
  return files.map((file) => {
    const name = join(directory, file.name);
    try {
      const segment = segmentNamed(dbd, parse(name).name.toUpperCase()).name;
      const rival = taken.get(segment);
      if (rival) throw refusal("BAD_CSV", `${rival} holds ${segment} too; remove one of them`);
      taken.set(segment, name);
      return { segment, name, file };
    } catch (error) {
      throw error instanceof ReconlogError ? error.at(name) : error;
    }
  });
}

export async function listCsvFiles(directory: string, dbd: Dbd) {
  const files = (await csvFileNames(directory)).map((name) => ({ name }));
  return bySegmentType(directory, files, dbd).map(({ segment, name }) => ({ segment, name }));
}

/** No file is replaced until all have been written. */
export async function saveCsvFiles(directory: string, pieces: AsyncIterable<CsvPiece>) {
  const sizes = new Map<string, number>();
  const partial = (file: string) => `${file}.${process.pid}.partial`;
  try {
    for await (const { segment, bytes } of pieces) {
      if (sizes.size === 0) await mkdir(directory, { recursive: true });
      const file = fileIn(directory, `${segment}.csv`);
      const before = sizes.get(file);
      sizes.set(file, (before ?? 0) + bytes.length);
      removeIfKilled(partial(file));
      await (before === undefined ? writeFile : appendFile)(partial(file), bytes);
    }
    for (const file of sizes.keys()) await rename(partial(file), file);
    return [...sizes].map(([file, bytes]) => ({ file, bytes }));
  } catch (error) {
    for (const file of sizes.keys()) await rm(partial(file), { force: true }).catch(() => {});
    throw explainFileError(directory, error);
  } finally {
    for (const file of sizes.keys()) dismissJanitor(partial(file));
  }
}
