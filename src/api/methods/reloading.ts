import { basename } from "node:path";
import type { Dbd } from "../../../events/definitions.js";
import type { FileOptions } from "../../formats/segments/source.js";
import type { ReloadOptions, ReloadResult } from "../../load/reload/options.js";
import { chunksOf, type Input, nameOf } from "../input.js";
import { imageIn } from "../session.js";
import { loadingIn, segmentsIn } from "../sources.js";
import { MethodGroup } from "./group.js";

/** High Performance Load. */
export class ReloadingMethods extends MethodGroup {
  /** A load with High Performance Load's control over placement and bad input, and its statistics. */
  async reload(
    db: string,
    input: Input,
    { fileEncoding, decimal, ...options }: ReloadOptions & FileOptions = {},
  ): Promise<ReloadResult> {
    const { digestsOf, reload } = await import("../../load/reload/reload.js");
    const { readUserHeaders } = await import("../../formats/unload/user-header.js");
    const name = db.toUpperCase();
    const { unloadedAt, userHeader } = options;
    let unloaded: ReturnType<typeof digestsOf> | undefined;
    if (unloadedAt !== undefined) {
      const view = await this.session.view(unloadedAt, [name]);
      try {
        unloaded = digestsOf(imageIn(view, name, unloadedAt));
      } finally {
        view.close();
      }
    }
    return this.session.writing(async (writer) => {
      const warnings: string[] = [];
      const read = async (dbd: Dbd, onMissingTrailer?: () => void) =>
        userHeader
          ? readUserHeaders(chunksOf(input), nameOf(input), dbd, userHeader)
          : segmentsIn(input, dbd, {
              onMissingTrailer,
              fileEncoding,
              decimal,
              ...loadingIn(writer.view, name, warnings),
            });
      const request = { db: name, input: basename(nameOf(input)), read, unloaded };
      const result = await reload(writer, request, options);
      return { ...result, warnings: [...warnings, ...result.warnings] };
    });
  }
}
