import { type CheckResult, checkImage } from "../../check/check.js";
import { withView } from "../../home/view.js";
import { type IndexResult, rebuildIndexes } from "../../load/load.js";
import type { AtMoment, Watched } from "../options.js";
import { imageIn } from "../session.js";
import { otherCores } from "../threads.js";
import { MethodGroup } from "./group.js";

/** Checking data sets, and making them again. */
export class UpkeepMethods extends MethodGroup {
  /** Checks every pointer, and gives the space statistics and both digests. */
  check(db: string, { at, onProgress }: Watched & AtMoment = {}): Promise<CheckResult> {
    const name = db.toUpperCase();
    return withView(this.session.familyView(at, name, { asStored: true }), (view) =>
      checkImage(imageIn(view, name, at), view, onProgress, otherCores(view.site, "inspectStores")),
    );
  }

  /** Builds a secondary index again from its database, or all of a database's. */
  rebuildIndexes(
    db: string,
    { copy, onProgress }: Watched & { copy?: boolean } = {},
  ): Promise<IndexResult> {
    return this.session.writing((writer) =>
      rebuildIndexes(writer, db.toUpperCase(), { copy, onProgress }),
    );
  }

  /** Drops every projection and replays the log. */
  async rebuild({ onProgress }: Watched = {}): Promise<{ readonly position: number }> {
    const { rebuilding } = await import("../../home/rebuild.js");
    await this.session.releaseWriter();
    const writer = await this.session.writer(rebuilding(this.session.site, onProgress));
    const { position } = await writer.settled();
    await this.session.releaseWriter();
    return { position };
  }
}
