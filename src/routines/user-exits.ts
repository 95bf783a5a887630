/** The chains of user exits that a process has defined. They are no part of the log. */

import type { RoutineFunctions } from "../../projections/image/routines.js";
import { placeOn } from "../formats/text/cards.js";
import { refusalAt } from "../formats/text/place.js";
import type { Site } from "../home/site.js";
import type { Writer } from "../home/writer.js";
import type { ExitDefinition, ExitType } from "./exitdef.js";
import { routineNamed } from "./in-force.js";
import { TrustedRoutines } from "./trusted-routines.js";

export interface LoadedExit {
  readonly type: ExitType;
  readonly name: string;
  readonly hash: string;
  readonly functions: RoutineFunctions["exit"];
  readonly loadedAt: number;
  calls: number;
  elapsedMicros: number;
  /** What it last threw. */
  failure?: string;
}

const bySite = new WeakMap<Site, UserExits>();

export const exitsOf = (site: Site): UserExits | undefined => bySite.get(site);

/** Takes the newest version of each routine. Only registered and trusted ones will do. */
async function load({ site, state }: Writer, definitions: readonly ExitDefinition[]) {
  const routines = new TrustedRoutines(site, state.catalog);
  await routines.load();
  return definitions.flatMap(({ type, names, card }) =>
    names.map((name): LoadedExit => {
      const routine = routineNamed(state.catalog, name);
      if (routine?.kind !== "exit") {
        const cause = routine ? `is a ${routine.kind} routine` : "is not registered";
        const reason = `${name} ${cause}; "reconlog routine NAME FILE" registers an exit`;
        throw refusalAt(placeOn(card, 1), "BAD_EXIT_DEFINITION", reason);
      }
      const functions = routines.functionsOf("exit", routine);
      const loadedAt = site.clock.now();
      return { type, name, hash: routine.hash, functions, loadedAt, calls: 0, elapsedMicros: 0 };
    }),
  );
}

/** Defines all of the chains, or none. The first time, it runs those of a start. Gives warnings. */
export async function defineExits(
  writer: Writer,
  definitions: readonly ExitDefinition[],
): Promise<string[]> {
  if (definitions.length === 0) return [];
  const started = bySite.has(writer.site);
  const exits = new UserExits(writer.site, definitions, await load(writer, definitions));
  bySite.set(writer.site, exits);
  const idle = definitions
    .filter(({ type }) => type.startsWith("ICQS"))
    .map(({ type, card }) => `${card.file}:${card.line}: there is no CQS, so ${type} never runs`);
  if (started) return idle;
  return [
    ...idle,
    ...exits.run("INITTERM", "initialization"),
    ...exits.run("PPUE", "initialization"),
    ...exits.run("RESTART", writer.emergencyRestart ? "emergency" : "normal"),
  ];
}

export class UserExits {
  constructor(
    private readonly site: Site,
    private readonly definitions: readonly ExitDefinition[],
    public loaded: readonly LoadedExit[],
  ) {}

  /** Runs a chain. A routine that throws does not stop it, and is among the warnings. */
  run(type: ExitType, occasion: string): string[] {
    const { clock, paths } = this.site;
    const warnings: string[] = [];
    for (const each of this.loaded.filter((exit) => exit.type === type)) {
      const began = clock.now();
      each.calls++;
      try {
        const answer = each.functions.exit({ type, occasion, home: paths.home });
        if (answer === false) break;
        if (!(answer instanceof Promise)) continue;
        answer.catch(() => {});
        throw new Error("it returned a promise, but an exit is synchronous");
      } catch (error) {
        each.failure = error instanceof Error ? error.message : String(error);
        warnings.push(`${type} exit ${each.name} failed: ${each.failure}`);
      } finally {
        each.elapsedMicros += clock.now() - began;
      }
    }
    return warnings;
  }

  /** Loads the routines of some types again: all of them, or none. */
  async refresh(writer: Writer, types: readonly ExitType[]): Promise<void> {
    const chosen = ({ type }: { type: ExitType }) => types.includes(type);
    const fresh = await load(writer, this.definitions.filter(chosen));
    this.loaded = [...this.loaded.filter((exit) => !chosen(exit)), ...fresh];
  }
}
