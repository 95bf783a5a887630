import { basename } from "node:path";
import type { Dbd } from "../../../events/definitions.js";
import type { SourceOptions } from "../../formats/segments/source.js";
import type { TextOptions } from "../../formats/text/stream.js";
import type { OnProgress } from "../../home/progress.js";
import { type LoadResult, load } from "../../load/load.js";
import type { PartitionChoice } from "../../load/part.js";
import { changeResolver, type TypedChange } from "../../updates/typed-change.js";
import { type Acknowledgement, startCommit } from "../../updates/unit-of-work.js";
import { chunksOf, type Folder, type Input, nameOf } from "../input.js";
import type { ReadOptions } from "../options.js";
import { loadingIn, segmentsIn } from "../sources.js";
import { MethodGroup } from "./group.js";

export interface LoadOptions
  extends PartitionChoice,
    Pick<SourceOptions, "format" | "columns" | "encoding" | "fileEncoding" | "decimal"> {
  /** Whether to take an image copy. True by default. */
  readonly copy?: boolean;
  /** As NOILDS: RECON keeps the partitions from use until `rebuildIlds`. */
  readonly deferIlds?: boolean;
  readonly onProgress?: OnProgress;
}

/** Segments on their way into a home. */
export class WritingMethods extends MethodGroup {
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
        segmentsIn(input, dbd, {
          ...options,
          ...loadingIn(writer.view, dbd.name, warnings),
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
    const { applyFeed } = await import("../../updates/feed.js");
    const writer = await this.session.writer();
    const job = writer.newJob("apply");
    try {
      const feed = { name: nameOf(input), chunks: chunksOf(input), fileEncoding };
      yield* applyFeed(writer, job, db.toUpperCase(), feed, encoding);
    } finally {
      if (writer.intact && writer.state.jobs[job]) await this.session.endUpdates(writer, job);
    }
  }
}
