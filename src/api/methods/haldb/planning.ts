import { findDbd, storedDbd } from "../../../catalog/lookup.js";
import type { FileOptions } from "../../../formats/segments/source.js";
import type {
  AnalysisOptions,
  DbdConversion,
  DbdSource,
  PartitionAnalysis,
} from "../../../haldb/planning/analyze.js";
import type { PsbUse } from "../../../haldb/planning/users.js";
import { decided } from "../../../home/decision.js";
import { type View, withView, withViewOnce } from "../../../home/view.js";
import type { Folder, Input } from "../../input.js";
import type { AtMoment } from "../../options.js";
import { readingIn, segmentsInFile } from "../../sources.js";
import { MethodGroup } from "../group.js";

async function* unloadsIn(
  input: Input | Folder,
  view: View,
  db: string,
  warnings: string[],
  reading: FileOptions,
) {
  for (const file of typeof input !== "string" && "files" in input ? input.files : [input]) {
    yield await segmentsInFile(file, storedDbd(view.state, db), {
      ...reading,
      ...readingIn(view, db, warnings),
    });
  }
}

/** Planning partitions. None of them changes anything. */
export class HaldbPlanningMethods extends MethodGroup {
  /** The partitions that a conversion or a repartitioning would give, and what each would hold. */
  async analyzePartitions(db: string, options: AnalysisOptions = {}): Promise<PartitionAnalysis> {
    const { analyze } = await import("../../../haldb/planning/analyze.js");
    const name = db.toUpperCase();
    return withView(this.session.familyView(options.at, name), (view) =>
      analyze(view, name, options),
    );
  }

  /** The same for the records of an unload file, or of several. The database need only be defined. */
  async analyzeUnload(
    db: string,
    input: Input | Folder,
    { fileEncoding, decimal, ...options }: AnalysisOptions & FileOptions = {},
  ): Promise<PartitionAnalysis> {
    const { analyze } = await import("../../../haldb/planning/analyze.js");
    const name = db.toUpperCase();
    return withViewOnce(this.session.view(options.at, [name]), async (view) => {
      const warnings: string[] = [];
      const unloads = unloadsIn(input, view, name, warnings, { fileEncoding, decimal });
      const analysis = await analyze(view, name, options, unloads);
      return { ...analysis, warnings: [...warnings, ...analysis.warnings] };
    });
  }

  /** The DBD source of a database and its secondary indexes as HALDBs. */
  async convertDbd(
    db: string,
    options: Pick<AnalysisOptions, "at" | "osam" | "oneGroup" | "related"> = {},
  ): Promise<DbdConversion> {
    const { convertSource } = await import("../../../haldb/planning/analyze.js");
    return withView(this.session.view(options.at), (view) =>
      convertSource(view, db.toUpperCase(), options),
    );
  }

  /** DBD source that is made afresh from the definition. */
  async dbdSource(db: string, { at }: AtMoment = {}): Promise<DbdSource> {
    const { writeDbd } = await import("../../../formats/generation/write-dbd.js");
    return withView(this.session.view(at), ({ state }) => {
      const dbd = decided(findDbd(state, db.toUpperCase()));
      return { db: dbd.name, source: writeDbd(dbd) };
    });
  }

  /** The PSBs that a change to a DBD affects. */
  async psbsUsing(
    db: string,
    { at }: AtMoment = {},
  ): Promise<{ readonly db: string; readonly psbs: readonly PsbUse[] }> {
    const { psbsUsing } = await import("../../../haldb/planning/users.js");
    return withView(this.session.view(at), ({ state }) => {
      const { name } = decided(findDbd(state, db.toUpperCase()));
      return { db: name, psbs: psbsUsing(state.catalog, name) };
    });
  }
}
