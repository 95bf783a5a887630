import { dirname, resolve } from "node:path";
import { match } from "ts-pattern";
import { ReconlogError, refusal } from "../../events/errors.js";
import { decodeYaml } from "../formats/text/yaml-text.js";
import { cloneHome } from "../home/clone.js";
import type { OnProgress } from "../home/progress.js";
import { nodeFileSystem as files } from "../ports/node-file-system.js";
import { recover } from "../recovery/recover.js";
import { unmet } from "../simulation/expectations.js";
import { parseScenario, type Step } from "../simulation/scenario-file.js";
import { Sandbox, type Simulation } from "../simulation/simulate.js";
import { Home } from "./home.js";
import { bytesOf, type Input, nameOf } from "./input.js";
import { createSite, openSite } from "./open-site.js";
import { Session } from "./session.js";
import { buildOnWorker } from "./threads.js";

export interface ScenarioResult {
  /** Every simulate step met its expectations. */
  readonly ok: boolean;
  readonly name: string;
  readonly simulations: readonly (Simulation & {
    readonly line: number;
    readonly unmet: readonly string[];
  })[];
}

/**
 * Plays a YAML scenario in a temporary home: an empty one if it says so, and otherwise a copy of
 * `home`, which is only read.
 */
export async function runScenario(
  input: Input,
  { home = ".reconlog", onProgress }: { home?: string; onProgress?: OnProgress } = {},
): Promise<ScenarioResult> {
  const file = nameOf(input);
  const { name, database, steps, startsEmpty } = parseScenario(
    decodeYaml(await bytesOf(input), file),
    file,
  );
  const directory = files.makeTemporaryDirectory();
  try {
    await createSite(directory);
    const session = new Session(openSite(directory), "scenario");
    try {
      if (!startsEmpty) await copyInto(session, home);
      const play = new Play(session, database, typeof input === "string" ? dirname(input) : ".");
      for (const [done, step] of steps.entries()) {
        onProgress?.({ phase: "Scenario", done, total: steps.length, unit: "steps" });
        await play.step(step).catch((error) => {
          throw error instanceof ReconlogError
            ? play.withMarks(error).at(`${file}:${step.line}`)
            : error;
        });
      }
      const { simulations } = play;
      return { ok: simulations.every((each) => each.unmet.length === 0), name, simulations };
    } finally {
      await session.close();
    }
  } finally {
    files.remove(directory);
  }
}

async function copyInto(session: Session, home: string): Promise<void> {
  const source = openSite(home);
  await cloneHome(source, session.site).finally(() => source.log.close());
}

class Play {
  readonly simulations: ScenarioResult["simulations"][number][] = [];
  private readonly home: Home;
  private readonly marks = new Map<string, string>();
  private readonly mishaps = { lose: [] as string[], corrupt: [] as string[] };
  private workloads = 0;

  constructor(
    private readonly session: Session,
    private readonly db: string,
    /** Files are named relative to the scenario. */
    private readonly folder: string,
  ) {
    this.home = new Home(session, buildOnWorker);
  }

  async step(step: Step): Promise<void> {
    const { home, db, session } = this;
    const path = (file: string) => resolve(this.folder, file);
    await match(step)
      .returnType<Promise<unknown>>()
      .with({ action: "define" }, (step) => home.define(step.with.map(path)))
      .with({ action: "load" }, ({ with: { file, copy } }) =>
        home.load(db, file ? path(file) : { name: "nothing", content: "" }, { copy }),
      )
      .with({ action: "apply" }, async (step) => {
        for await (const _ of home.apply(db, path(step.with)));
      })
      .with({ action: "workload" }, (step) => this.workload(step.with))
      .with({ action: "copy" }, () => home.copy(db))
      .with({ action: "accumulate" }, () => home.accumulate(db))
      .with({ action: "reorganize" }, ({ with: { workload: updates, partition } }) =>
        home.reorganize(db, {
          partition,
          meanwhile: updates ? () => this.workload({ updates }) : undefined,
        }),
      )
      .with({ action: "reload" }, (step) =>
        home.load(db, { name: "unload", content: home.unload(db, { format: "hd" }) }, step.with),
      )
      .with({ action: "dbrc" }, (step) => this.dbrc(step.with))
      .with({ action: "mark" }, async (step) =>
        this.marks.set(step.with, `@${(await session.site.log.head()).position}`),
      )
      .with({ action: "lose" }, { action: "corrupt" }, ({ action, with: selectors }) =>
        Sandbox.use(session.site, [db], {}, async (sandbox) => {
          this.mishaps[action].push(...sandbox.resolve({ [action]: selectors })[action]);
        }),
      )
      .with({ action: "recover" }, (step) =>
        session.writing((writer) =>
          recover(writer, [db], { ...this.target(step.with), ...this.mishaps }),
        ),
      )
      .with({ action: "simulate" }, async ({ line, with: { expect = {}, ...target } }) => {
        const simulation = await Sandbox.use(session.site, [db], this.target(target), (sandbox) =>
          sandbox.simulate(this.mishaps),
        );
        this.simulations.push({ line, ...simulation, unmet: unmet(expect, simulation) });
      })
      .exhaustive();
  }

  /** A moment that is not understood may be a misspelt mark. */
  withMarks(error: ReconlogError): ReconlogError {
    if (error.code !== "UNKNOWN_MOMENT" || this.marks.size === 0) return error;
    const marks = [...this.marks.keys()].join(", ");
    return refusal(error.code, `${error.message}. The marks so far are: ${marks}`);
  }

  private workload(options: { updates?: number; seed?: number }) {
    return this.home.workload(this.db, { seed: ++this.workloads, ...options });
  }

  private async dbrc(deck: string): Promise<void> {
    const { commands } = await this.home.dbrc({ name: "deck", content: deck });
    const failed = commands.find(({ code }) => code > 4);
    if (failed)
      throw refusal("DECK_FAILED", `${failed.command} ended with ${failed.code}: ${failed.reason}`);
  }

  private target({ to, pitr }: { to?: string; pitr?: boolean }) {
    return { to: to === undefined ? undefined : (this.marks.get(to) ?? to), pitr };
  }
}
