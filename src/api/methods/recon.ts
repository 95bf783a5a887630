import {
  type DatabaseReconReport,
  type ReconReport,
  reportRecon,
  reportReconOf,
} from "../../dbrc/recon-state.js";
import { findRemoved, type RemovedRecord } from "../../dbrc/removed.js";
import { headAtMoment } from "../../home/moment.js";
import { withView } from "../../home/view.js";
import type { DeckOptions, DeckResult, ImportOptions, ImportResult } from "../dbrc.js";
import type { Input } from "../input.js";
import type { AtMoment } from "../options.js";
import { MethodGroup } from "./group.js";

/** RECON and DBRC. */
export class ReconMethods extends MethodGroup {
  /** All of RECON. */
  recon({ at }: AtMoment = {}): Promise<ReconReport> {
    return withView(this.session.view(at), ({ state, head }) => reportRecon(state, head.position));
  }

  /** What RECON holds of one database. */
  reconOf(db: string, { at }: AtMoment = {}): Promise<DatabaseReconReport> {
    return withView(this.session.view(at), ({ state, head }) =>
      reportReconOf(state, head.position, db.toUpperCase()),
    );
  }

  /** Runs a deck of DBRC commands. With `at`, its LIST and GENJCL commands against the past. */
  async dbrc(input: Input, options: DeckOptions = {}): Promise<DeckResult> {
    await this.session.catchUp();
    return (await import("../dbrc.js")).runDeck(this.session, input, options);
  }

  /** Adds the records of a LIST.RECON listing to RECON. */
  async importRecon(input: Input, options: ImportOptions = {}): Promise<ImportResult> {
    return (await import("../dbrc.js")).importListing(this.session, input, options);
  }

  /** The records that RECON no longer has, and what removed each. */
  async removedRecords({ db, at }: { db?: string; at?: string } = {}): Promise<RemovedRecord[]> {
    const { site } = this.session;
    return findRemoved(site.log, await headAtMoment(site, at), db?.toUpperCase());
  }
}
