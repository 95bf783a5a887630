/** What the options of many methods have in common. */
import type { OnProgress } from "../home/progress.js";

export interface Watched {
  readonly onProgress?: OnProgress;
}

export interface AtMoment {
  /** `@123`, an ISO 8601 time, an IMS time stamp, `before:JOB` or `after:JOB`. By default, now. */
  readonly at?: string;
}

export interface ReadOptions extends AtMoment {
  /** The code page of text fields, in place of the DBD's. */
  readonly encoding?: string;
}
