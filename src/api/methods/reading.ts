import { DatabaseImage } from "../../../projections/image/database-image.js";
import { keysFor } from "../../formats/columns/encode.js";
import { type FieldsOf, fieldsOf } from "../../formats/columns/fields.js";
import { saveCsvFiles } from "../../formats/csv/directory.js";
import type { Scope } from "../../formats/unload/scope.js";
import { namedPartitions, type PartitionChoice } from "../../load/part.js";
import {
  recordOf,
  type Segment,
  segmentsOf,
  type UnloadFormat,
  unloadFile,
} from "../../unload/unload.js";
import type { ReadOptions } from "../options.js";
import { MethodGroup } from "./group.js";

export interface UnloadOptions extends ReadOptions, PartitionChoice {
  readonly format?: UnloadFormat;
  /** The segment type that a CSV file holds, where the database has several. */
  readonly segment?: string;
}

/** Segments on their way out of a home. */
export class ReadingMethods extends MethodGroup {
  /** Every segment in hierarchic order. */
  segments(db: string, options: ReadOptions = {}): AsyncIterable<Segment> {
    return this.readingFields(db, options, segmentsOf);
  }

  /** The segments of the record with this root key, as bytes or as a value; none if there is none. */
  async record(
    db: string,
    key: Uint8Array | string,
    options: ReadOptions = {},
  ): Promise<Segment[]> {
    const segments: Segment[] = [];
    const found = this.readingFields(db, options, (image, fields) => {
      const keys = key instanceof Uint8Array ? [key] : keysFor(fields(image.schema.root.name), key);
      return keys.flatMap((each) => recordOf(image, each, fields));
    });
    for await (const segment of found) segments.push(segment);
    return segments;
  }

  /** The bytes of an unload file. JSON Lines by default. */
  async *unload(db: string, options: UnloadOptions = {}): AsyncIterable<Uint8Array> {
    const { format = "jsonl", segment } = options;
    if (format !== "csv") {
      yield* this.readingFields(db, options, (image, fields, scope) =>
        unloadFile(image, format, fields, scope),
      );
      return;
    }
    const { csvPieces, soleType } = await import("../../unload/csv.js");
    const pieces = this.readingFields(db, options, (image, fields) =>
      csvPieces(image, [soleType(image, segment)], fields),
    );
    for await (const { bytes } of pieces) yield bytes;
  }

  /** Writes SEGMENT.csv for each segment type. `load` takes the directory back. */
  async unloadCsv(
    db: string,
    directory: string,
    options: ReadOptions & PartitionChoice = {},
  ): Promise<{ readonly files: readonly { readonly file: string; readonly bytes: number }[] }> {
    const { csvPieces, storedTypes } = await import("../../unload/csv.js");
    const pieces = this.readingFields(db, options, (image, fields) =>
      csvPieces(image, storedTypes(image), fields),
    );
    return { files: await saveCsvFiles(directory, pieces) };
  }

  private readingFields<T>(
    db: string,
    { at, encoding, ...choice }: ReadOptions & PartitionChoice,
    read: (image: DatabaseImage, fields: FieldsOf, scope?: Scope) => Iterable<T>,
  ): AsyncGenerator<T> {
    const name = db.toUpperCase();
    return this.session.reading(name, at, async (image, view) => {
      const reading =
        at === undefined
          ? { maps: view.state.maps[name], encoding }
          : await (await import("../../catalog/map.js")).readingNow(
              this.session.site,
              name,
              encoding,
            );
      const { schema, stores } = image;
      const names = namedPartitions(view.state, schema.dbd, choice);
      const chosen =
        names &&
        new DatabaseImage(
          schema,
          stores.filter(({ name }) => names.includes(name)),
        );
      return read(
        chosen ?? image,
        fieldsOf(schema.dbd, reading),
        names && { kind: "partitions", names },
      );
    });
  }
}
