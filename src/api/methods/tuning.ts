import type { DatabaseImage } from "../../../projections/image/database-image.js";
import type { FileOptions } from "../../formats/segments/source.js";
import { type View, withView, withViewOnce } from "../../home/view.js";
import type { ResetBitmapsOptions, ResetBitmapsResult } from "../../tuning/reset-bitmaps.js";
import type { SortPiece, SortUnloadOptions } from "../../tuning/sort-options.js";
import type { Threshold } from "../../tuning/thresholds.js";
import type { TuneOptions, TuneResult } from "../../tuning/tune.js";
import { type Input, nameOf } from "../input.js";
import { imageIn, type Session } from "../session.js";
import { readingIn, segmentsInFile } from "../sources.js";
import { MethodGroup } from "./group.js";

function sourceOf(
  view: View,
  { schema: { dbd } }: DatabaseImage,
  input: Input,
  { fileEncoding, decimal }: FileOptions,
) {
  return segmentsInFile(input, dbd, { ...readingIn(view, dbd.name), fileEncoding, decimal });
}

async function tuned(
  session: Session,
  db: string,
  input: Input | undefined,
  options: TuneOptions & FileOptions,
) {
  const { tune } = await import("../../tuning/tune.js");
  const { feedFromFile, feedFromImage } = await import("../../tuning/segment-feed.js");
  const using = input === undefined ? withView : withViewOnce;
  return using(session.familyView(options.at, db), (view) => {
    const image = imageIn(view, db, options.at);
    const feed =
      input === undefined
        ? feedFromImage(image)
        : feedFromFile(image.schema, () => sourceOf(view, image, input, options));
    return tune(view, image, feed, options);
  });
}

/** Dry loads, the sort for reload, and bitmaps. */
export class TuningMethods extends MethodGroup {
  /** Works bitmaps out again, against a threshold for each data set group in order. */
  async resetBitmaps(
    db: string,
    thresholds: readonly Threshold[],
    options: ResetBitmapsOptions = {},
  ): Promise<ResetBitmapsResult> {
    const { resetBitmaps } = await import("../../tuning/reset-bitmaps.js");
    return this.session.writing((writer) =>
      resetBitmaps(writer, db.toUpperCase(), thresholds, options),
    );
  }

  /** Predicts how the database would lie after a reload under other randomizer parameters. */
  async tune(db: string, options: TuneOptions = {}): Promise<TuneResult> {
    return tuned(this.session, db.toUpperCase(), undefined, options);
  }

  /** Like `tune`, for a load of this file. */
  async tuneUnload(
    db: string,
    input: Input,
    options: TuneOptions & FileOptions = {},
  ): Promise<TuneResult> {
    return tuned(this.session, db.toUpperCase(), input, options);
  }

  /** Sorts an unload into the order of the blocks that it will be loaded into. */
  async *sortUnload(
    db: string,
    input: Input,
    options: SortUnloadOptions & FileOptions = {},
  ): AsyncIterable<SortPiece> {
    const { sortUnload } = await import("../../tuning/sort-unload.js");
    const view = await this.session.familyView(options.at, db.toUpperCase());
    try {
      const image = imageIn(view, db.toUpperCase(), options.at);
      yield* sortUnload(
        view,
        image,
        await sourceOf(view, image, input, options),
        nameOf(input),
        options,
      );
    } finally {
      view.close();
    }
  }
}
