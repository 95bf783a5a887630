/** An input as the segments that it holds. */
import type { Dbd } from "../../events/definitions.js";
import { bySegmentType, isDirectory, listCsvFiles } from "../formats/csv/directory.js";
import { readCsvFiles, readSegments, type SourceOptions } from "../formats/segments/source.js";
import type { View } from "../home/view.js";
import { chunksOf, type Folder, type Input, nameOf } from "./input.js";

/** What a reader needs of the home. */
export const readingIn = (view: View, db: string, warnings: string[] = []): SourceOptions => ({
  maps: view.state.maps[db],
  warn: (text) => void warnings.push(text),
  spill: () => view.storage.scratch(),
});

/** The same for an input that replaces the database's content. */
export const loadingIn = (view: View, db: string, warnings: string[]): SourceOptions => ({
  ...readingIn(view, db, warnings),
  held: Object.entries(view.images.of(db).counts).flatMap(([name, count]) =>
    count > 0 ? name : [],
  ),
});

export const segmentsInFile = (input: Input, dbd: Dbd, options: SourceOptions) =>
  readSegments(chunksOf(input), nameOf(input), dbd, options);

/** Takes a directory of CSV files too. */
export async function segmentsIn(input: Input | Folder, dbd: Dbd, options: SourceOptions) {
  if (typeof input !== "string" && "files" in input) {
    const files = bySegmentType(input.name, input.files, dbd);
    const readable = files.map(({ file, ...rest }) => ({ ...rest, chunks: () => chunksOf(file) }));
    return readCsvFiles(readable, dbd, options);
  }
  if (typeof input !== "string" || !(await isDirectory(input))) {
    return segmentsInFile(input, dbd, options);
  }
  const files = await listCsvFiles(input, dbd);
  const readable = files.map((file) => ({ ...file, chunks: () => chunksOf(file.name) }));
  return readCsvFiles(readable, dbd, options);
}
