import { psbNamed } from "../../../dli/pcb-choice.js";
import type { FileOptions } from "../../../formats/segments/source.js";
import type { Card } from "../../../formats/text/cards.js";
import { readLines } from "../../../formats/text/stream.js";
import type { DeferredResult } from "../../../haldb/selection/insert-deferred.js";
import type { KeyLocation, Locator, RangeRestriction } from "../../../haldb/selection/locate.js";
import type { ExitTrial } from "../../../haldb/selection/trial.js";
import type { TrialOptions } from "../../../haldb/selection/trial-partitions.js";
import { withView, withViewOnce } from "../../../home/view.js";
import type { DliResult } from "../../dli.js";
import { chunksOf, type Input, nameOf } from "../../input.js";
import type { ReadOptions } from "../../options.js";
import { imageIn, type Session } from "../../session.js";
import { readingIn, segmentsInFile } from "../../sources.js";
import { MethodGroup } from "../group.js";

export interface LoadProgramOptions {
  /** A name or a number. By default, the first PCB for the database with PROCOPT=L. */
  readonly pcb?: string | number;
  readonly encoding?: string;
}

async function locating<T>(
  session: Session,
  db: string,
  { at, encoding }: ReadOptions,
  work: (locator: Locator) => T,
): Promise<T> {
  const { Locator } = await import("../../../haldb/selection/locate.js");
  return withView(session.view(at, [db]), (view) =>
    work(new Locator(view.state, imageIn(view, db, at), encoding)),
  );
}

/** Which partition a key belongs in, and programs that load one partition. */
export class HaldbSelectionMethods extends MethodGroup {
  /** The partition that each root key belongs in. A key is its field's value, or `X'..'`. */
  locateKeys(
    db: string,
    keys: readonly string[],
    options: ReadOptions = {},
  ): Promise<KeyLocation[]> {
    return locating(this.session, db.toUpperCase(), options, (locator) =>
      keys.map((key) => locator.locate(key)),
    );
  }

  /** The DFSHALDB statement that confines a PCB to the partitions from one key to another. */
  partitionRestriction(
    db: string,
    low: string,
    high: string,
    { pcb = 1, ...options }: ReadOptions & { readonly pcb?: string | number } = {},
  ): Promise<RangeRestriction> {
    return locating(this.session, db.toUpperCase(), options, (locator) =>
      locator.restriction(pcb, low, high),
    );
  }

  /** How a selection exit would divide an unload of a database. It changes nothing. */
  async trySelectionExit(
    db: string,
    input: Input,
    { fileEncoding, decimal, ...options }: TrialOptions & FileOptions = {},
  ): Promise<ExitTrial> {
    const { trySelectionExit } = await import("../../../haldb/selection/trial.js");
    const name = db.toUpperCase();
    return withViewOnce(this.session.view(undefined, [name]), async (view) => {
      const { schema } = imageIn(view, name, undefined);
      const warnings: string[] = [];
      const read = () =>
        segmentsInFile(input, schema.dbd, {
          fileEncoding,
          decimal,
          ...readingIn(view, name, warnings),
        });
      const trial = await trySelectionExit(view.state.catalog, schema, read, options);
      return { ...trial, warnings: [...warnings, ...trial.warnings] };
    });
  }

  /** Runs a DFSDDLT0 deck that loads one partition. The others keep their content. */
  async runLoadProgram(
    db: string,
    partition: string,
    psb: string,
    deck: Input,
    { pcb, encoding }: LoadProgramOptions = {},
  ): Promise<DliResult> {
    const { loadPcbOf } = await import("../../../haldb/selection/load-pcb.js");
    const { runDeck } = await import("../../dli.js");
    const name = psb.toUpperCase();
    const number = await withView(this.session.view(undefined), ({ state }) =>
      loadPcbOf(psbNamed(state.catalog, name), db.toUpperCase(), pcb),
    );
    return runDeck(this.session, name, deck, { encoding, restrict: [{ pcb: number, partition }] });
  }

  /** Inserts the logical children that load programs deferred, from files of JSON Lines. */
  async insertDeferred(inputs: readonly Input[]): Promise<DeferredResult> {
    const { insertDeferred } = await import("../../../haldb/selection/insert-deferred.js");
    const cards: Card[] = [];
    for (const input of inputs) {
      const file = nameOf(input);
      for await (const lines of readLines(chunksOf(input), file)) {
        for (const line of lines) cards.push({ file, ...line });
      }
    }
    return this.session.writing((writer) =>
      insertDeferred(writer, cards, (job) => this.session.endUpdates(writer, job)),
    );
  }
}
