import { userInfo } from "node:os";
import type { ShadowBuilder } from "../reorg/build-shadow.js";
import { CatalogMethods } from "./methods/catalog.js";
import { joined } from "./methods/group.js";
import { HaldbLoadingMethods } from "./methods/haldb/loading.js";
import { HaldbPlanningMethods } from "./methods/haldb/planning.js";
import { HaldbRestructuringMethods } from "./methods/haldb/restructuring.js";
import { HaldbSelectionMethods } from "./methods/haldb/selection.js";
import { HaldbUpkeepMethods } from "./methods/haldb/upkeep.js";
import { HistoryMethods } from "./methods/history.js";
import { LogMethods } from "./methods/log.js";
import { PdfMethods } from "./methods/pdf.js";
import { PoolMethods } from "./methods/pools.js";
import { ProgramMethods } from "./methods/programs.js";
import { ReadingMethods } from "./methods/reading.js";
import { ReconMethods } from "./methods/recon.js";
import { RecoveryMethods } from "./methods/recovery.js";
import { ReloadingMethods } from "./methods/reloading.js";
import { ReorganizingMethods } from "./methods/reorganizing.js";
import { TuningMethods } from "./methods/tuning.js";
import { UpkeepMethods } from "./methods/upkeep.js";
import { WritingMethods } from "./methods/writing.js";
import { createSite, openSite, type SitePorts } from "./open-site.js";
import { Session } from "./session.js";
import { buildOnWorker } from "./threads.js";

export interface HomeOptions {
  /** Who the log says made each change. By default `$RECONLOG_ACTOR`, or else the OS user. */
  readonly actor?: string;
}

const AllMethods = joined([
  CatalogMethods,
  HaldbLoadingMethods,
  HaldbPlanningMethods,
  HaldbRestructuringMethods,
  HaldbSelectionMethods,
  HaldbUpkeepMethods,
  HistoryMethods,
  LogMethods,
  PdfMethods,
  PoolMethods,
  ProgramMethods,
  ReadingMethods,
  ReconMethods,
  RecoveryMethods,
  ReloadingMethods,
  ReorganizingMethods,
  TuningMethods,
  UpkeepMethods,
  WritingMethods,
]);

/**
 * A home: one event log, and the RECON and databases that follow from it. Reading needs no lock.
 * The first change takes the home's one writer lock, which `close` gives back.
 */
export class Home extends AllMethods {
  /** Waits for work in progress, closes the update log in RECON, and gives up the lock. */
  close(): Promise<void> {
    return this.session.close();
  }
}

/** @internal */
export function defaultActor(): string {
  try {
    return process.env.RECONLOG_ACTOR || userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `uid ${process.getuid?.()}`;
  }
}

/** @internal Opens a home on other ports than the real ones. */
export function openHomeOn(
  directory: string,
  {
    actor,
    builder = buildOnWorker,
    ...ports
  }: HomeOptions & SitePorts & { builder?: ShadowBuilder },
): Home {
  return new Home(new Session(openSite(directory, ports), actor || defaultActor()), builder);
}

export async function openHome(directory: string, { actor }: HomeOptions = {}): Promise<Home> {
  return openHomeOn(directory, { actor });
}

/** Creates a home and opens it. It has an empty log of its own, or shares the one at the URL `log`. */
export async function createHome(
  directory: string,
  { log, ...options }: HomeOptions & { readonly log?: string } = {},
): Promise<Home> {
  await createSite(directory, { url: log });
  return openHome(directory, options);
}
