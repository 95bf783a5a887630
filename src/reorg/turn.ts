import { refusal } from "../../events/errors.js";
import type { Micros } from "../../events/values.js";
import { formatIsoTime } from "../formats/ims-time.js";
import type { ReorganizationStatus } from "./control.js";
import type { Window } from "./window.js";

export const BEFORE_WINDOW = "Waiting for the window";
export const AFTER_WINDOW = "The window was missed";

export interface Wait {
  readonly waitingFor: NonNullable<ReorganizationStatus["waitingFor"]>;
  readonly phase: string;
  readonly opensAt?: string;
}

/** When a shadow that is ready may take over: within its window, or on the operator's word. */
export class Turn {
  private granted = false;

  constructor(
    private readonly job: string,
    private readonly needsReply = false,
    private readonly window?: Window,
  ) {}

  get awaitsReply(): boolean {
    return this.needsReply && !this.granted;
  }

  grant(): void {
    this.granted = true;
  }

  moveToNextDay(): void {
    if (!this.window) throw refusal("USAGE", `job ${this.job} has no takeover window to move`);
    this.window.moveToNextDay();
  }

  /** Undefined once the turn has come. */
  waitAt(now: Micros): Wait | undefined {
    const { window } = this;
    if (this.awaitsReply) return { waitingFor: "reply", phase: "Waiting for the operator" };
    if (!window || this.granted) return undefined;
    const { missed = "abend", begin, end } = window.stated;
    while (missed === "nextday" && now >= window.closes) window.moveToNextDay();
    if (now < window.opens) {
      const opensAt = formatIsoTime(window.opens);
      return { waitingFor: "window", phase: BEFORE_WINDOW, opensAt };
    }
    if (now < window.closes) return undefined;
    if (missed === "ask") return { waitingFor: "reply", phase: AFTER_WINDOW };
    const cause = `the takeover window from ${begin} to ${end} closed before the shadow was ready`;
    throw refusal("WINDOW_MISSED", `${cause}; the original is still the database`);
  }
}
