import type {
  Request,
  RestructureOptions,
  RestructuringKind,
  RunOptions,
} from "../../../haldb/restructuring/options.js";
import type {
  RestructuringPreview,
  RestructuringResult,
} from "../../../haldb/restructuring/restructure.js";
import { withView } from "../../../home/view.js";
import type { ShadowBuilder } from "../../../reorg/build-shadow.js";
import type { Session } from "../../session.js";
import { MethodGroup } from "../group.js";

const engine = () => import("../../../haldb/restructuring/restructure.js");

const run = (session: Session, builder: ShadowBuilder, request: Request) =>
  session.writing(async (writer) =>
    (await engine()).restructure(writer, builder, { ...request, db: request.db.toUpperCase() }),
  );

/** Changing how a database is partitioned. */
export class HaldbRestructuringMethods extends MethodGroup {
  /** Makes a HALDB of an HDAM, HIDAM or HISAM database and its secondary indexes. */
  convert(db: string, options: RestructureOptions = {}): Promise<RestructuringResult> {
    return run(this.session, this.builder, { ...options, db, kind: "convert" });
  }

  /** Splits, merges or adds partitions of a HALDB. */
  maintain(db: string, options: RestructureOptions = {}): Promise<RestructuringResult> {
    return run(this.session, this.builder, { ...options, db, kind: "maintain" });
  }

  /** Gives a converted database its old DBD and registration back, with today's content. */
  undoConversion(db: string, options: RunOptions = {}): Promise<RestructuringResult> {
    return run(this.session, this.builder, { ...options, db, kind: "undo" });
  }

  /** What one of those would do, or why it would be refused. Nothing changes. */
  async planRestructuring(
    db: string,
    options: RestructureOptions & { readonly kind: RestructuringKind },
  ): Promise<RestructuringPreview> {
    const { previewRestructuring } = await engine();
    const request = { ...options, db: db.toUpperCase() };
    return withView(this.session.familyView(undefined, request.db), (view) =>
      previewRestructuring(view, request),
    );
  }
}
