import { withView } from "../../home/view.js";
import type { HighKeysOptions, HighKeysReport } from "../../pdf/high-keys.js";
import { MethodGroup } from "./group.js";

/** NEON PDF. */
export class PdfMethods extends MethodGroup {
  /** The high keys that would divide a database into PDF partitions. It changes nothing. */
  async pdfHighKeys(db: string, options: HighKeysOptions = {}): Promise<HighKeysReport> {
    const { highKeys } = await import("../../pdf/high-keys.js");
    const name = db.toUpperCase();
    return withView(this.session.view(options.at, [name]), (view) => highKeys(view, name, options));
  }
}
