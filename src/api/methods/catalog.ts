import { decideDefine } from "../../catalog/define.js";
import type { Mapping } from "../../catalog/map.js";
import { memberText } from "../../formats/text/cards.js";
import { decodeText } from "../../formats/text/text.js";
import { decided } from "../../home/decision.js";
import { requireUnused } from "../../home/users.js";
import { withView } from "../../home/view.js";
import { rebuildOutdated } from "../../load/load.js";
import { withoutKnownRoutines } from "../../routines/in-force.js";
import type { RegisteredRoutine } from "../../routines/register.js";
import {
  type ListedRoutine,
  listRoutines,
  routineWithHash,
  trustRoutine,
} from "../../routines/review.js";
import type { Definitions } from "../definitions.js";
import { bytesOf, type Input, nameOf } from "../input.js";
import type { AtMoment } from "../options.js";
import { MethodGroup } from "./group.js";

export interface DefineOptions {
  /** Whether to register each database in RECON under default names. True by default. */
  readonly register?: boolean;
  /** In hex: a partition for each, and a last one for all higher keys. */
  readonly highKeys?: readonly string[];
  /** The code page of the source, where it cannot be told from the bytes. */
  readonly encoding?: string;
}

export interface MapOptions {
  /** Which 01 level to use, where the copybook has several. */
  readonly record?: string;
  /** The code page of a copybook in EBCDIC. */
  readonly encoding?: string;
}

/** Definitions, copybook layouts and routines. */
export class CatalogMethods extends MethodGroup {
  /** Adds DBDs and PSBs: all of them, or none. */
  async define(
    inputs: readonly Input[],
    { register = true, highKeys = [], encoding }: DefineOptions = {},
  ): Promise<Definitions & { readonly position: number }> {
    const { readSources } = await import("../definitions.js");
    const { sourced, definitions, warnings } = await readSources(inputs, encoding);
    return this.session.writing(async (writer) => {
      for (const { name } of definitions) writer.requireFree(name);
      const holdsData = (db: string) =>
        writer.view.images.has(db) && Object.values(writer.view.images.of(db).counts).some(Boolean);
      const command = { definitions: sourced, register, highKeys, holdsData };
      const events = decided(decideDefine(command, writer.state));
      for (const { type, data } of events) {
        if (type === "DatabaseDefined") writer.requireFree(data.db);
      }
      requireUnused(writer.state.catalog, writer.users, events);
      const job = writer.newJob("define");
      await writer.append(job, events);
      const built = await rebuildOutdated(
        writer,
        job,
        definitions.map(({ name }) => name),
      );
      const holding = withoutKnownRoutines(warnings, writer.state.catalog);
      return { position: built.position, definitions, warnings: [...holding, ...built.warnings] };
    });
  }

  /** Gives a segment type the layout of a COBOL copybook, in the past too. */
  async map(
    db: string,
    segment: string,
    input: Input,
    { record, encoding }: MapOptions = {},
  ): Promise<Mapping & { readonly position: number }> {
    const { planMap } = await import("../../catalog/map.js");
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
      const { planUnmap } = await import("../../catalog/map.js");
      const events = planUnmap(writer.state, db.toUpperCase(), segment.toUpperCase());
      return { position: (await writer.append(writer.newJob("map"), events)).position };
    });
  }

  /** Records an ES module as the routine of this name, and trusts it. This runs the module. */
  async registerRoutine(name: string, input: Input): Promise<RegisteredRoutine> {
    const { readRoutine, registerRoutine } = await import("../../routines/register.js");
    const routine = await readRoutine(name.toUpperCase(), nameOf(input), await bytesOf(input));
    return this.session.writing((writer) => registerRoutine(writer, routine));
  }

  /** Every version of every routine in the log, oldest first. None of them runs. */
  routines({ at }: AtMoment = {}): Promise<ListedRoutine[]> {
    return withView(this.session.view(at), ({ site, state }) => listRoutines(site, state.catalog));
  }

  /** The version with this SHA-256. It does not run. */
  routine(hash: string): Promise<ListedRoutine> {
    return withView(this.session.view(undefined), ({ site, state }) =>
      routineWithHash(site, state.catalog, hash),
    );
  }

  /** Lets a version that somebody else registered run in this home, with this process's rights. */
  trustRoutine(hash: string): Promise<ListedRoutine> {
    return withView(this.session.view(undefined), ({ site, state }) =>
      trustRoutine(site, state.catalog, hash),
    );
  }
}
