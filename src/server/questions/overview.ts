import { z } from "zod";
import { eventChoices, eventData, eventPage } from "../../explore/events.js";
import { overview, overviewPartitions } from "../../explore/overview.js";
import { overviewHealth } from "../../explore/overview-health.js";
import { overviewSizes } from "../../explore/overview-sizes.js";
import { reconPage, reconRecord } from "../../explore/recon.js";
import { RECORD_KINDS } from "../../explore/recon-records.js";
import { moment as at, count, db, name } from "../operations/schemas.js";
import { question } from "./question.js";

const text = name.optional();
const shared = { thread: "overview" };

export const OVERVIEW = {
  overview: question({ at, name: text, page: count }, overview, shared),
  overviewPartitions: question({ at, db, page: count }, overviewPartitions, shared),
  // These two can take seconds, which the tables must not wait for.
  overviewSizes: question({ at, db: text, name: text, page: count }, overviewSizes, {
    thread: "sizes",
  }),
  overviewHealth: question({}, overviewHealth),

  reconPage: question(
    { at, db: text, kind: z.enum(RECORD_KINDS).optional(), page: count },
    reconPage,
    shared,
  ),
  reconRecord: question({ at, id: name }, reconRecord, shared),

  eventPage: question(
    { at, before: count, after: count, db: text, type: text, job: text, actor: text },
    (site, query) => eventPage(site, query),
    shared,
  ),
  eventData: question({ position: z.int().positive() }, eventData, shared),
  eventChoices: question({ at }, eventChoices, shared),
};
