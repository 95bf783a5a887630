/** Segments on their way into a home and out of it. */
import { basename, join, parse } from "node:path";
import type { Dbd } from "../../events/definitions.js";
import { ReconlogError, refusal } from "../../events/errors.js";
import { DatabaseImage } from "../../projections/image/database-image.js";
import type { Mapping } from "../catalog/map.js";
import { keysFor } from "../formats/columns/encode.js";
import { type FieldsOf, fieldsOf, segmentNamed } from "../formats/columns/fields.js";
import { isDirectory, listCsvFiles, saveCsvFiles } from "../formats/csv/directory.js";
import { readCsvFiles, readSegments, type SourceOptions } from "../formats/segments/source.js";
import { memberText } from "../formats/text/cards.js";
import type { TextOptions } from "../formats/text/stream.js";
import { decodeText } from "../formats/text/text.js";
import type { Scope } from "../formats/unload/scope.js";
import type { OnProgress } from "../home/progress.js";
import { type LoadResult, load } from "../load/load.js";
import { namedPartitions, type PartitionChoice } from "../load/part.js";
import {
  recordOf,
  type Segment,
  segmentsOf,
  type UnloadFormat,
  unloadFile,
} from "../unload/unload.js";
import { changeResolver, type TypedChange } from "../updates/typed-change.js";
import { type Acknowledgement, startCommit } from "../updates/unit-of-work.js";
import { bytesOf, chunksOf, type Folder, type Input, nameOf } from "./input.js";
import type { Session } from "./session.js";

export interface ReadOptions {
  /** `@123`, an ISO 8601 time, an IMS time stamp, `before:JOB` or `after:JOB`. By default, now. */
  readonly at?: string;
  /** The code page of text fields, in place of the DBD's. */
  readonly encoding?: string;
}

export interface LoadOptions
  extends PartitionChoice,
    Pick<SourceOptions, "format" | "columns" | "encoding" | "fileEncoding" | "decimal"> {
  /** Whether to take an image copy. True by default. */
  readonly copy?: boolean;
  /** As NOILDS: RECON keeps the partitions from use until `rebuildIlds`. */
  readonly deferIlds?: boolean;
  readonly onProgress?: OnProgress;
}

export interface MapOptions {
  /** Which 01 level to use, where the copybook has several. */
  readonly record?: string;
  /** The code page of a copybook in EBCDIC. */
  readonly encoding?: string;
}

export interface UnloadOptions extends ReadOptions, PartitionChoice {
  readonly format?: UnloadFormat;
  /** The segment type that a CSV file holds, where the database has several. */
  readonly segment?: string;
}

function csvFilesOf(folder: Folder, dbd: Dbd) {
  const taken = new Map<string, string>();
  return folder.files.map((file) => {
    const name = join(folder.name, file.name);
    try {
      const segment = segmentNamed(dbd, parse(name).name.toUpperCase()).name;
      const rival = taken.get(segment);
      if (rival) throw refusal("BAD_CSV", `${rival} holds ${segment} too; remove one of them`);
      taken.set(segment, name);
      return { segment, name, chunks: () => chunksOf(file) };
    } catch (error) {
      throw error instanceof ReconlogError ? error.at(name) : error;
    }
  });
}

/** @internal */
export async function sourceOf(input: Input | Folder, dbd: Dbd, options: SourceOptions) {
  if (typeof input !== "string" && "files" in input) {
    if (input.files.length > 0) return readCsvFiles(csvFilesOf(input, dbd), dbd, options);
    const remedy = `put in one for each segment type, named like ${dbd.segments[0]?.name}.csv`;
    throw refusal("BAD_CSV", `${input.name}: the directory has no CSV files; ${remedy}`);
  }
  if (typeof input !== "string" || !(await isDirectory(input))) {
    return readSegments(chunksOf(input), nameOf(input), dbd, options);
  }
  const files = await listCsvFiles(input, dbd);
  const readable = files.map((file) => ({ ...file, chunks: () => chunksOf(file.name) }));
  return readCsvFiles(readable, dbd, options);
}

/** A home's methods for data. `Home` has the rest. */
export class HomeData {
  /** @internal */
  constructor(protected readonly session: Session) {}

  /** Gives a segment type the layout of a COBOL copybook, in the past too. */
  async map(
    db: string,
    segment: string,
    input: Input,
    { record, encoding }: MapOptions = {},
  ): Promise<Mapping & { readonly position: number }> {
    const { planMap } = await import("../catalog/map.js");
    const file = nameOf(input);
    const source = memberText(decodeText(await bytesOf(input), file, encoding), file);
    const copybook = { file, source, record };
    return this.session.writing(async (writer) => {
      const { events, ...mapping } = planMap(
        writer.state,
        db.toUpperCase(),
        segment.toUpperCase(),
        copybook,
      );
      const { position } = await writer.append(writer.newJob("map"), events);
      return { position, ...mapping };
    });
  }

  /** Leaves a segment type with only the DBD's fields. */
  unmap(db: string, segment: string): Promise<{ readonly position: number }> {
    return this.session.writing(async (writer) => {
      const { planUnmap } = await import("../catalog/map.js");
      const events = planUnmap(writer.state, db.toUpperCase(), segment.toUpperCase());
      return { position: (await writer.append(writer.newJob("map"), events)).position };
    });
  }

  /**
   * Replaces a database's content, or some partitions', with an HD unload, JSON Lines, a CSV file or a directory of them,
   * and takes an image copy.
   */
  load(
    db: string,
    input: Input | Folder,
    { copy = true, onProgress, partition, partitionCount, deferIlds, ...options }: LoadOptions = {},
  ): Promise<LoadResult & { readonly warnings: readonly string[] }> {
    return this.session.writing(async (writer) => {
      const warnings: string[] = [];
      const read = (dbd: Dbd) =>
        sourceOf(input, dbd, {
          ...options,
          maps: writer.state.maps[dbd.name],
          held: Object.entries(writer.view.images.of(dbd.name).counts).flatMap(([name, count]) =>
            count > 0 ? name : [],
          ),
          warn: (text) => void warnings.push(text),
          spill: () => writer.view.images.pool.storage.scratch(),
        });
      const request = { db: db.toUpperCase(), input: basename(nameOf(input)), read, copy };
      const result = await load(writer, {
        ...request,
        onProgress,
        partition,
        partitionCount,
        deferIlds,
      });
      return { ...result, warnings: [...warnings, ...result.warnings] };
    });
  }

  /** Commits changes as one unit of work. If one is refused, none is made. */
  update(
    db: string,
    changes: readonly TypedChange[],
    { encoding }: Pick<ReadOptions, "encoding"> = {},
  ): Promise<Acknowledgement> {
    return this.session.writing(async (writer) => {
      const job = this.session.jobForUpdates(writer);
      const resolve = changeResolver(writer, db.toUpperCase(), encoding);
      const { durable } = await startCommit(writer, job, db.toUpperCase(), (unit) => {
        for (const change of changes) unit.make(resolve(change));
      });
      return durable;
    });
  }

  /** Applies a change feed, yielding each commit once it is durable. */
  async *apply(
    db: string,
    input: Input,
    { encoding, fileEncoding }: Pick<ReadOptions, "encoding"> & TextOptions = {},
  ): AsyncIterable<Acknowledgement> {
    const { applyFeed } = await import("../updates/feed.js");
    const writer = await this.session.writer();
    const job = writer.newJob("apply");
    try {
      const feed = { name: nameOf(input), chunks: chunksOf(input), fileEncoding };
      yield* applyFeed(writer, job, db.toUpperCase(), feed, encoding);
    } finally {
      if (writer.intact && writer.state.jobs[job]) await this.session.endUpdates(writer, job);
    }
  }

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
    const { csvPieces, soleType } = await import("../unload/csv.js");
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
    const { csvPieces, storedTypes } = await import("../unload/csv.js");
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
          : await (await import("../catalog/map.js")).readingNow(this.session.site, name, encoding);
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
